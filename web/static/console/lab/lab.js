// The lab's buttons, each of which calls the API and then shows the page afresh.

import { Refused, call } from "../design/api.js";
import { attempt, byId, fields } from "./rig.js";

/**
 * Sends the form once for each of the button's bodies, and stops at a take that fails.
 * @param {HTMLFormElement} form
 * @param {HTMLElement} button
 * @param {() => void} onSent
 */
async function send(form, button, onSent) {
  const [method, url] = (button.dataset.call ?? "").split(" ");
  for (const body of JSON.parse(button.dataset.bodies ?? "null") ?? [{}]) {
    /** @type {{findings?: {fatal: boolean}[]} | null} */
    const reply = await call(method, url, { ...fields(form), ...body });
    onSent();
    if (reply?.findings?.some(({ fatal }) => fatal)) return;
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {() => void} onSent
 */
async function upload(form, onSent) {
  const data = new FormData(form);
  const files = /** @type {File[]} */ (data.getAll("files"));
  if (data.get("name") && files.length > 1) throw new Error("several files cannot all be one response");
  for (const file of files) {
    const name = String(data.get("name")) || file.name.replace(/\.[^.]*$/, "");
    const response = await fetch(form.dataset.upload + encodeURIComponent(name), { method: "PUT", body: file });
    if (!response.ok) throw new Refused(response.status, await response.json().catch(() => null));
    onSent();
  }
}

// Saving one reading must not cost those that are typed beside it.
const unsaved = /** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll("[data-unsaved]"));
for (const input of unsaved) {
  const key = `lab unsaved ${input.dataset.unsaved}`;
  input.value = sessionStorage.getItem(key) ?? "";
  sessionStorage.removeItem(key);
}

document.addEventListener("submit", async (event) => {
  const [form, button] = [/** @type {HTMLFormElement} */ (event.target), event.submitter];
  if (!button || !(button.dataset.call || form.dataset.upload)) return;
  event.preventDefault();
  if (button.ariaBusy) return;
  button.ariaBusy = "true";
  byId("refusal").hidden = true; // it was about something earlier, and this may take a while
  let sent = false;
  const onSent = () => void (sent = true);
  const worked = await attempt(() => (form.dataset.upload ? upload(form, onSent) : send(form, button, onSent)));
  if (sent && !form.hasAttribute("data-stay")) {
    // What went before a refusal must show too.
    if (!worked) sessionStorage.setItem("lab refusal", byId("refusal").textContent ?? "");
    for (const input of unsaved) {
      if (input.form !== form) sessionStorage.setItem(`lab unsaved ${input.dataset.unsaved}`, input.value);
    }
    location.reload();
  } else {
    button.ariaBusy = null;
  }
});

const refusal = sessionStorage.getItem("lab refusal");
sessionStorage.removeItem("lab refusal");
if (refusal) void attempt(() => Promise.reject(new Error(refusal)));

// A lab uses the same sweeps for one subject after another.
for (const input of /** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll("[data-keep]"))) {
  const key = `lab ${input.dataset.keep}`;
  input.value = sessionStorage.getItem(key) ?? input.value;
  input.addEventListener("input", () => sessionStorage.setItem(key, input.value));
  if (input.value !== input.defaultValue) input.closest("details")?.setAttribute("open", "");
}

/** @param {Element} shown Replaced whenever the server would render it differently. */
async function keepFresh(shown) {
  for (let last = shown.innerHTML; ; ) {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    if (document.hidden || document.querySelector("[aria-busy]")) continue;
    const html = await fetch(location.href).then((response) => response.text(), () => "");
    const fresh = new DOMParser().parseFromString(html, "text/html").querySelector("[data-fresh]");
    if (fresh && fresh.innerHTML !== last && !document.querySelector("[aria-busy]")) {
      const chosen = fields(shown);
      shown.innerHTML = last = fresh.innerHTML;
      for (const select of shown.querySelectorAll("select")) {
        if ([...select.options].some(({ value }) => value === chosen[select.name])) select.value = chosen[select.name];
      }
    }
  }
}

const fresh = document.querySelector("[data-fresh]");
if (fresh) void keepFresh(fresh);
document.querySelector(".steps [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
