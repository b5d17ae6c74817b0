// What every console page does: forms that keep their text when refused, dialogs, and copying.

/**
 * @param {HTMLFormElement} form
 * @param {string} text
 */
function showRefusal(form, text) {
  let alert = /** @type {HTMLElement | null} */ (form.querySelector("[role=alert]") ?? document.querySelector("#refusal"));
  if (!alert) {
    alert = Object.assign(document.createElement("p"), { id: "refusal", className: "message bad", role: "alert" });
    document.querySelector("main")?.prepend(alert);
  }
  alert.textContent = text.charAt(0).toUpperCase() + text.slice(1);
  alert.hidden = false;
  alert.scrollIntoView({ block: "nearest" });
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} submitter
 */
async function send(form, submitter) {
  const data = new FormData(form, submitter);
  const body = form.enctype === "multipart/form-data" ? data : new URLSearchParams([...data].map(([name, value]) => [name, String(value)]));
  form.ariaBusy = "true";
  try {
    const response = await fetch(form.getAttribute("action") ?? "", { method: "POST", body, headers: { "X-Auricle-Form": "1" } });
    const reply = await response.json();
    if (response.ok) location.assign(reply.location);
    else showRefusal(form, reply.error);
  } catch {
    showRefusal(form, "The server could not be reached. Please try again.");
  } finally {
    form.ariaBusy = null;
  }
}

document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (!form.matches("[data-form]") || event.defaultPrevented) return;
  event.preventDefault();
  if (!form.ariaBusy) void send(form, event.submitter);
});

/** @param {HTMLElement} button */
async function copy(button) {
  const text = /** @type {Element} */ (button.previousElementSibling);
  getSelection()?.selectAllChildren(text);
  // Plain HTTP has no clipboard API.
  if (isSecureContext) await navigator.clipboard.writeText(text.textContent ?? "");
  else document.execCommand("copy");
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = "Copy"), 2000);
}

document.addEventListener("click", (event) => {
  const button = /** @type {Element} */ (event.target).closest("button");
  if (button?.dataset.dialog) /** @type {HTMLDialogElement} */ (document.getElementById(button.dataset.dialog)).showModal();
  if (button?.matches("[data-copy]")) void copy(button);
});
