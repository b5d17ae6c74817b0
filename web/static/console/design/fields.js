// The controls for single values, built from the description of the experiment file.

import { call, library } from "./api.js";
import { el, options } from "./dom.js";
import { draft } from "./draft.js";

/**
 * @typedef {object} Shape
 * @property {string} key
 * @property {string} label
 * @property {string} type
 * @property {string} [unit]
 * @property {string} [doc]
 * @property {any} [default]
 * @property {number} [min]
 * @property {number} [max]
 * @property {string[]} [enum]
 * @property {boolean} [required]
 * @property {boolean} [common]
 * @property {boolean} [long]
 * @property {string} [names]
 * @property {string} [group]
 * @property {Shape[]} [fields]
 * @property {Shape} [item]
 * @property {string} [family]
 */

/** @type {{root: Shape, source: Shape, families: Record<string, Shape[]>}} */
export const shapes = await call("GET", "/api/v1/forms");

export const uploads = { files: await library() };

/** The attribute by which findings and the focus find a place again. @param {string[]} path */
export const at = (path) => ({ "data-path": JSON.stringify(path) });

/** @param {Shape} shape */
export const isSingle = (shape) => ["text", "number", "integer", "boolean", "free"].includes(shape.type);

const languages = new Intl.DisplayNames(["en"], { type: "language" });

/**
 * The values that a text can have, with their labels, if there is a list of them.
 * @param {Shape} shape
 * @returns {string[][] | undefined}
 */
export function known(shape) {
  if (shape.enum) return shape.enum.map((value) => [value, (shape.key === "language" && languages.of(value)) || value[0].toUpperCase() + value.slice(1).replaceAll("_", " ")]);
  const names = {
    material: [...draft.keys(["materials"]), ...draft.keys(["scenes"])],
    condition: [...new Set(["reference", ...draft.keys(["conditions"])])],
    loudspeaker: draft.keys(["loudspeakers"]),
  }[shape.names ?? ""];
  return names?.map((name) => [name, name === "reference" && !draft.at(["conditions", name]) && shape.names === "condition" ? "The material itself" : name]);
}

/**
 * Adds what the file gives to a list that lacks it, so that a mistake stays visible.
 * @param {string[][]} pairs
 * @param {string[]} given
 */
export function including(pairs, ...given) {
  return [...pairs, ...given.filter((value) => !pairs.some(([listed]) => listed === value)).map((value) => [value, value || "—"])];
}

/**
 * The experiment's files and the rest of the library, as "file:NAME".
 * @param {string} chosen
 */
export function fileOptions(chosen) {
  const own = [...new Set([...Object.keys(draft.state.files), chosen].filter(Boolean))].sort();
  const others = [...new Set(uploads.files.map((file) => file.name))].filter((name) => !own.includes(name));
  const group = (/** @type {string} */ label, /** @type {string[]} */ names) => names.length > 0 && el("optgroup", { label }, ...options(names.map((name) => [`file:${name}`, name]), `file:${chosen}`));
  return [group("This experiment’s files", own), group("Your library", others)];
}

/**
 * The library file to attach so that the draft can read a name.
 * @param {string} name
 */
export function attachment(name) {
  return name in draft.state.files ? [] : uploads.files.filter((file) => file.name === name).slice(0, 1).map((file) => file.id);
}

/**
 * @param {Shape} shape
 * @param {string[]} path
 */
function typed(shape, path) {
  const text = draft.at(path)?.text ?? "";
  const digits = { number: /^-?\d+(\.\d+)?$/, integer: /^-?\d+$/ }[shape.type];
  const attributes = { class: "field", placeholder: shape.default };
  // A number is typed as text, so that the server can say what is wrong with "3,5".
  const input = shape.long || shape.type === "free" || text.includes("\n") ? el("textarea", { ...attributes, rows: 3 }, text) : el("input", { ...attributes, value: text });
  input.addEventListener("input", () => {
    const value = digits?.test(input.value.trim()) ? Number(input.value) : input.value;
    if (input.value === "" && shape.key) draft.type({ op: "remove", path });
    else draft.type(shape.type === "free" ? { op: "set", path, text: input.value } : { op: "set", path, value });
  });
  return input;
}

/**
 * The bare control of a single value.
 * @param {Shape} shape
 * @param {string[]} path
 */
export function control(shape, path) {
  const text = draft.at(path)?.text ?? String(shape.default ?? "");
  if (shape.type === "boolean") {
    const box = el("input", { type: "checkbox", checked: /^(true|yes|on)$/i.test(text), onchange: () => draft.type({ op: "set", path, value: box.checked }) });
    return box;
  }
  if (shape.names === "file" && !shape.key) {
    const select = el("select", { class: "field" }, !text && el("option", {}, "—"), ...fileOptions(text));
    select.addEventListener("change", () => draft.restructure({ attach: attachment(select.value.slice(5)), changes: [{ op: "set", path, value: select.value.slice(5) }] }));
    return select;
  }
  const pairs = known(shape);
  if (!pairs) return typed(shape, path);
  const select = el("select", { class: "field" }, ...options(including(shape.default || !shape.key ? pairs : [["", shape.required ? "Choose…" : "Default"], ...pairs], text), text));
  select.addEventListener("change", () => draft.type(select.value ? { op: "set", path, value: select.value } : { op: "remove", path }));
  return select;
}

let hints = 0;

/**
 * A single value with its label and its explanation.
 * @param {Shape} shape
 * @param {string[]} path
 * @param {boolean} [brief] leaves the explanation to a tooltip
 */
export function single(shape, path, brief) {
  const input = control(shape, path);
  const hint = !brief && el("small", { id: `hint-${++hints}` }, shape.doc);
  if (hint) input.setAttribute("aria-describedby", hint.id);
  else input.title = shape.doc ?? "";
  const name = el("span", {}, shape.label, shape.unit && el("small", {}, ` ${shape.unit}`));
  const label = shape.type === "boolean" ? el("label", { class: "check" }, input, name) : el("label", { class: "control" }, name, input);
  return el("div", { class: input instanceof HTMLTextAreaElement ? "setting wide" : "setting", ...at(path) }, label, hint);
}

/**
 * A list that is chosen from known values.
 * @param {Shape} shape
 * @param {string[]} path
 * @param {string[][]} pairs
 */
export function ticks(shape, path, pairs) {
  const given = draft.at(path)?.children?.map((child) => child.text ?? "") ?? shape.default ?? [];
  // The ticked boxes stand in the file's order, which a fixed order of trials or sounds goes by.
  const offered = including(pairs, ...given);
  const ticked = offered.filter(([value]) => given.includes(value)).sort(([a], [b]) => given.indexOf(a) - given.indexOf(b));
  const listed = offered.map((pair) => (given.includes(pair[0]) ? (ticked.shift() ?? pair) : pair));
  const boxes = listed.map(([value]) => el("input", { type: "checkbox", value, checked: given.includes(value) }));
  const every = /Default: all/.test(shape.doc ?? "") && el("input", { type: "checkbox", checked: given.length === 0 });
  const onchange = (/** @type {Event} */ event) => {
    if (event.target === every) for (const box of boxes) box.checked = false;
    const value = boxes.filter((box) => box.checked).map((box) => box.value);
    if (every) every.checked = value.length === 0;
    draft.type(value.length > 0 || shape.default ? { op: "set", path, value } : { op: "remove", path });
  };
  return el("div", { class: "ticks", onchange }, every && el("label", {}, every, "All"), ...boxes.map((box, i) => el("label", {}, box, listed[i][1])));
}
