// Keeps the form for an uploaded table in step with its file and its layout. The file stays in the
// browser, and goes to the server with each request.

const form = /** @type {HTMLFormElement} */ (document.querySelector("#upload"));
const columns = /** @type {HTMLElement} */ (form.querySelector("#columns"));
const refusal = /** @type {HTMLElement} */ (form.querySelector("[role=alert]"));
let latest = new AbortController();

/** @param {string} text */
function refuse(text) {
  refusal.textContent = text.charAt(0).toUpperCase() + text.slice(1);
  refusal.hidden = false;
}

/** @param {string} html */
function show(html) {
  const { name, value, type } = /** @type {HTMLInputElement} */ (document.activeElement);
  columns.innerHTML = html;
  const controls = /** @type {NodeListOf<HTMLInputElement>} */ (columns.querySelectorAll("[name]"));
  [...controls].find((c) => c.name === name && (type !== "checkbox" || c.value === value))?.focus();
}

/** @param {string[]} stale the fields that no longer apply */
async function refresh(stale) {
  latest.abort();
  const { signal } = (latest = new AbortController());
  const body = new FormData(form);
  for (const name of stale) body.delete(name);
  refusal.hidden = true;
  form.ariaBusy = "true";
  try {
    const response = await fetch("/console/analyse/columns", { method: "POST", body, signal, headers: { "X-Auricle-Form": "1" } });
    if (response.ok) show(await response.text());
    else refuse((await response.json()).error);
  } catch {
    if (!signal.aborted) refuse("The file could not be sent. If it has changed, or is over 100 MB, choose it again or use auricle analyze.");
  } finally {
    if (!signal.aborted) form.ariaBusy = null;
  }
}

const parts = ["subject", "trial", "condition", "score", "versus"];

form.addEventListener("change", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.name === "table") columns.replaceChildren();
  else if (!control.closest("[data-layout]")) return;
  for (const box of /** @type {NodeListOf<HTMLInputElement>} */ (form.querySelectorAll("[name=scores]"))) {
    if (parts.includes(control.name) && box.value === control.value) box.checked = false;
  }
  if (control.name === "sheet" || control.name === "encoding") void refresh([...parts, "wide", "scores"]);
  else if (control.name === "wide") void refresh(["score", "scores", ...parts.filter((part) => control.value.includes(`{${part}}`))]);
  else void refresh([]);
});

// The choices on show belong to the layout before the one that is being read.
form.addEventListener("submit", (event) => {
  if (form.ariaBusy) event.preventDefault();
});
