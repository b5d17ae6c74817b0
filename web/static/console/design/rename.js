// Renaming an entry. It takes effect on leaving the field and rebuilds the forms, just as the
// focus or a click is on its way to the next control. Both are passed on to that control's successor.

import { all, el } from "./dom.js";
import { draft } from "./draft.js";

const controls = () => all(document, "#form :is(input, select, textarea, button, summary)");

/** The control that a mouse button is down on. @type {HTMLElement | null} */
let pressed = null;
let renaming = false;

document.addEventListener("mousedown", (event) => (pressed = /** @type {Element} */ (event.target).closest("#form :is(button, summary)")));
document.addEventListener("mouseup", () => (pressed = null));
document.addEventListener("click", (event) => {
  if (!renaming || !(/** @type {Element} */ (event.target).closest("#form"))) return;
  event.preventDefault();
  event.stopPropagation();
}, { capture: true });

/**
 * @param {string[]} path
 * @param {(parent: string[], rekey: (key: string) => string) => void} follow is told of the new key
 */
export function nameInput(path, follow) {
  const [parent, key] = [path.slice(0, -1), path[path.length - 1]];
  const input = el("input", { class: "field name", value: key, "aria-label": "Name" });
  input.addEventListener("change", async () => {
    const name = input.value.trim();
    if (name === key) return;
    renaming = true;
    const clicked = pressed ? controls().indexOf(pressed) : -1;
    if (pressed) await new Promise((resolve) => document.addEventListener("mouseup", resolve, { once: true }));
    await new Promise((resolve) => setTimeout(resolve));
    const focused = controls().indexOf(/** @type {HTMLElement} */ (document.activeElement));
    if (name && !draft.at([...parent, name])) follow(parent, (old) => (old === key ? name : old));
    const renamed = await draft.change({ op: "rename", path, text: name });
    renaming = false;
    controls()[focused]?.focus();
    if (renamed) controls()[clicked]?.click();
  });
  return input;
}
