// The entries of lists and maps: opening, naming, reordering and removing them.

import { all, button, count, drag, el, fill, icon, iconButton, one } from "./dom.js";
import { draft } from "./draft.js";
import { at, shapes } from "./fields.js";
import { nameInput } from "./rename.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {import("./fields.js").Shape} Shape */

/** The paths of what is open, as JSON. It outlasts the rebuilding of the forms. @type {Set<string>} */
let opened = new Set();

/** Its events are: rebuild, which asks for new forms; and unfolded, when more of them shows. */
export const forms = new EventTarget();

/** @param {string[]} path */
export function elementAt(path) {
  return /** @type {HTMLElement | null} */ (document.querySelector(`[data-path="${CSS.escape(JSON.stringify(path))}"]`));
}

/**
 * The element of a path, or of the nearest thing that holds it.
 * @param {string[]} path
 * @returns {HTMLElement | null}
 */
export function nearest(path) {
  return elementAt(path) ?? (path.length > 1 ? nearest(path.slice(0, -1)) : null);
}

/**
 * Opens all that leads to a place, and puts the focus there.
 * @param {string[]} path
 * @param {boolean} [fresh] selects its text, for typing over
 */
export function goTo(path, fresh) {
  for (let n = 1; n <= path.length; n++) opened.add(JSON.stringify(path.slice(0, n)));
  forms.dispatchEvent(new Event("rebuild"));
  if (!elementAt(path.slice(0, 1))) opened.add(JSON.stringify(["…"]));
  forms.dispatchEvent(new Event("rebuild"));
  const place = nearest(path);
  const input = /** @type {HTMLElement | null | undefined} */ (place?.querySelector("input, select, textarea") ?? place?.querySelector("button"));
  input?.focus();
  place?.scrollIntoView({ block: "nearest" });
  if (fresh && input instanceof HTMLInputElement) input.select();
}

/**
 * Keeps the same entries open when their keys change.
 * @param {string[]} parent
 * @param {(key: string) => string} rekey
 */
function follow(parent, rekey) {
  const moved = (/** @type {string[]} */ path) => path.map((key, i) => (i === parent.length && parent.every((part, j) => path[j] === part) ? rekey(key) : key));
  opened = new Set([...opened].map((path) => JSON.stringify(moved(JSON.parse(path)))));
}

/**
 * Settings that are built when they are first shown.
 * @param {string} label
 * @param {string[]} path
 * @param {() => Child} build
 */
export function fold(label, path, build) {
  const key = JSON.stringify([...path, "…"]);
  const details = el("details", { open: opened.has(key) }, el("summary", {}, label), opened.has(key) && build());
  details.addEventListener("toggle", () => {
    if (details.open) opened.add(key);
    else opened.delete(key);
    if (details.children.length === 1) details.append(build() || "");
    forms.dispatchEvent(new Event("unfolded"));
  });
  return details;
}

/**
 * A line about what the file gives at a path.
 * @param {string[]} path
 * @param {Shape | undefined} shape
 * @returns {string}
 */
export function summary(path, shape) {
  const value = draft.at(path);
  if (!shape || !value?.children) return (value?.text ?? "").replace(/[*#_]{2,}|^#+/g, "");
  if (shape.type === "choice") return shapes.families[shape.family ?? ""].find((kind) => kind.key === value.children?.[0].key)?.label ?? "";
  if (shape.item?.names === "file") return count(value.children.length, "file");
  if (shape.type === "named") return draft.keys(path).join(", ");
  if (shape.item) return value.children.map(({ key }) => summary([...path, key], shape.item)).join(shape.item.type === "choice" ? " → " : ", ");
  const parts = value.children.map(({ key }) => {
    const field = [...(shape.fields ?? []), ...(shape.type === "source" ? (shapes.source.fields ?? []) : [])].find((candidate) => candidate.key === key);
    const text = summary([...path, key], field);
    if (!field) return shapes.families.generator.find((kind) => kind.key === key)?.label;
    if (field.unit) return `${text} ${field.unit}`;
    if (field.type === "boolean") return /^(true|yes|on)$/i.test(text) && field.label;
    return field.long || ["file", "files", "chain", "steps", "response", "title", "question"].includes(key) ? text : text && `${field.label}: ${text}`;
  });
  return parts.filter(Boolean).join(" · ");
}

/**
 * @param {string[]} path
 * @param {number} to
 */
async function move(path, to) {
  const [parent, key] = [path.slice(0, -1), path[path.length - 1]];
  const keys = draft.keys(parent);
  if (to < 0 || to >= keys.length || keys[to] === key) return;
  const order = keys.filter((other) => other !== key);
  order.splice(to, 0, key);
  const numbered = !elementAt(path)?.classList.contains("named");
  if (numbered) follow(parent, (old) => String(order.indexOf(old)));
  if (!(await draft.change({ op: "move", path, to }))) return;
  elementAt([...parent, numbered ? String(to) : key])?.querySelector("button")?.focus();
  one(document, "#saved").textContent = `Saved: now ${to + 1} of ${keys.length}`;
}

/**
 * The handle that moves an entry, by dragging or with the arrow keys.
 * @param {string[]} path
 * @param {string} title
 */
function grip(path, title) {
  const index = draft.keys(path.slice(0, -1)).indexOf(path[path.length - 1]);
  const handle = iconButton("grip", `Move ${title}: drag, or press the up and down arrows`, () => {});
  handle.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    void move(path, index + step);
  });
  handle.addEventListener("pointerdown", (press) => {
    const item = /** @type {HTMLElement} */ (handle.closest("li"));
    const others = all(/** @type {HTMLElement} */ (item.parentElement), ":scope > li").filter((other) => other !== item);
    const middles = others.map((other) => scrollY + other.getBoundingClientRect().top + other.offsetHeight / 2);
    let to = index;
    const show = (/** @type {number} */ pixels) => {
      item.classList.toggle("lifted", pixels !== 0);
      item.style.translate = pixels ? `0 ${pixels}px` : "";
      for (const [i, other] of others.entries()) {
        const shift = Number(i >= to && i < index) - Number(i < to && i >= index);
        other.style.translate = pixels && shift ? `0 ${shift * item.offsetHeight}px` : "";
      }
    };
    const dragged = (/** @type {PointerEvent} */ event) => {
      to = middles.filter((middle) => middle < event.pageY).length;
      show(event.pageY - press.pageY);
    };
    drag(handle, press, dragged, () => move(path, to).then(() => show(0)));
  });
  return handle;
}

/**
 * An entry is one row of controls, or a heading that opens a body.
 * @param {string[]} path
 * @param {{title: string, named?: boolean, row?: Child[], body?: () => Child[], about?: () => string}} parts
 */
export function entry(path, { title, named, row, body, about }) {
  const [id, parent, key] = [JSON.stringify(path), path.slice(0, -1), path[path.length - 1]];
  const shiftKeys = (/** @type {number} */ by) => named || follow(parent, (old) => (Number(old) > Number(key) ? String(Number(old) + by) : old));
  const remove = iconButton("remove", `Remove ${title}`, () => {
    opened.delete(id);
    shiftKeys(-1);
    return draft.change({ op: "remove", path });
  });
  const attributes = { class: named ? "entry named" : "entry", ...at(path) };
  if (!body) return el("li", attributes, el("div", { class: "row" }, named ? nameInput(path, follow) : grip(path, title), ...(row ?? []), remove));

  const inside = el("div", { class: "body" });
  const line = el("small", { onrefresh: () => (line.textContent = about?.() ?? "") }, about?.());
  const toggle = el("button", { type: "button", class: "toggle" }, icon("open"), el("strong", {}, title), line);
  const show = () => {
    inside.hidden = !opened.has(id);
    toggle.ariaExpanded = String(opened.has(id));
    const unlink = draft.at(path)?.shared && el("p", { class: "message info" }, "This is shared: a change here shows wherever it is used. ", button("Make it separate", () => draft.change({ op: "unlink", path })));
    fill(inside, ...(opened.has(id) ? [unlink, named && el("label", { class: "control narrow" }, el("span", {}, "Name"), nameInput(path, follow)), ...body()] : []));
  };
  toggle.addEventListener("click", async () => {
    if (!opened.delete(id)) opened.add(id);
    await draft.flush();
    show();
    forms.dispatchEvent(new Event("unfolded"));
  });
  show();
  const copy = iconButton("copy", `Duplicate ${title}`, () => {
    shiftKeys(1);
    return draft.change({ op: "copy", path, text: `${key}_copy` });
  });
  return el("li", attributes, el("div", { class: "head" }, grip(path, title), toggle, copy, remove), inside);
}
