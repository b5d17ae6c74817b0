// The forms of objects, sources, lists and steps.

import { audition } from "./audition.js";
import { button, el, fill, one, options } from "./dom.js";
import { draft } from "./draft.js";
import { entry, fold, goTo, summary } from "./entries.js";
import { at, attachment, control, fileOptions, isSingle, known, shapes, single, ticks } from "./fields.js";

/** @typedef {import("./fields.js").Shape} Shape */

/**
 * One setting of any shape, with its label.
 * @param {Shape} shape
 * @param {string[]} path
 * @returns {HTMLElement}
 */
export function setting(shape, path) {
  if (isSingle(shape)) return single(shape, path);
  return el("fieldset", { class: "setting wide", ...at(path) }, el("legend", {}, shape.label), path.length > 1 || !shape.common ? el("small", {}, shape.doc) : null, content(shape, path));
}

/**
 * @param {Shape} shape
 * @param {string[]} path
 * @returns {HTMLElement}
 */
export function content(shape, path) {
  if (shape.type === "source") return source(shape, path);
  if (!shape.item) return settings(shape.fields ?? [], path);
  const pairs = shape.type === "list" && known(shape.item);
  return pairs ? ticks(shape, path, pairs) : collection(shape, shape.item, path);
}

/**
 * Keeps controls of one size together: what is required, then fields, then tick boxes, then the wide ones.
 * @param {Shape} field
 */
function rank(field) {
  if (field.required) return 0;
  if (field.long || field.type === "free" || !isSingle(field)) return 3;
  return field.type === "boolean" ? 2 : 1;
}

/**
 * The common settings and those that the file gives, and then the rest, folded away.
 * @param {Shape[]} fields
 * @param {string[]} path
 */
export function settings(fields, path) {
  const given = (/** @type {string} */ key) => path.length > 0 && draft.at([...path, key]);
  // A condition that is made by processing seldom has ready-made files too.
  const isShown = (/** @type {Shape} */ field) => given(field.key) || (field.common && !(field.key === "files" && given("chain")));
  const layOut = (/** @type {Shape[]} */ some) => some.length > 0 && el("div", { class: "settings" }, ...some.sort((a, b) => rank(a) - rank(b)).map((field) => setting(field, [...path, field.key])));
  const rest = fields.filter((field) => !isShown(field));
  return el("div", { class: "stack" }, layOut(fields.filter(isShown)), rest.length > 0 && fold("More settings", path, () => layOut(rest)));
}

/**
 * @param {Shape} shape
 * @param {string[]} path
 */
function source(shape, path) {
  const generators = shapes.families.generator;
  const origins = draft.keys(path).filter((key) => key === "file" || key === "subject" || generators.some((kind) => kind.key === key));
  const generator = generators.find((kind) => kind.key === origins[0]);
  const select = el(
    "select",
    { class: "field", "aria-label": shape.label ?? "Audio" },
    ...options([["", shape.key && !shape.required ? "Default" : "Choose…"]], ""),
    ...fileOptions(draft.at([...path, "file"])?.text ?? ""),
    el("optgroup", { label: "Made by Auricle" }, ...options(generators.map((kind) => [kind.key, kind.label]), origins[0])),
    !shape.fields && el("optgroup", { label: "Measured in the lab" }, ...options([["subject", "The subject’s own response"]], origins[0])),
  );
  select.addEventListener("change", () => {
    const file = select.value.startsWith("file:") ? select.value.slice(5) : "";
    const removals = [...origins, "fallback"].map((key) => ({ op: "remove", path: [...path, key] }));
    const origin = { op: "set", path: [...path, file ? "file" : select.value], value: file || (select.value === "subject" ? "hptf" : null) };
    const none = shape.key ? [{ op: "remove", path }] : removals;
    void draft.restructure({ attach: attachment(file), changes: select.value ? [...removals, origin] : none });
  });
  const directional = generator?.key === "modelled_room" || /\.sofa$/i.test(draft.at([...path, "file"])?.text ?? "");
  const applies = (/** @type {Shape} */ { key }) => key !== "file" && (draft.at([...path, key]) || (key === "subject" || key === "fallback" ? origins[0] === "subject" : directional));
  const own = [...(shapes.source.fields ?? []).filter(applies), ...(shape.fields ?? [])].map((field) => ({ ...field, common: true }));
  return el("div", { class: "stack" }, select, generator && content(generator, [...path, generator.key]), own.length > 0 && settings(own, path));
}

/**
 * @param {Shape} item
 * @param {string[]} path
 * @param {boolean} named
 */
function member(item, path, named) {
  const key = path[path.length - 1];
  if (item.type === "choice") {
    const name = draft.keys(path)[0] ?? "";
    const kind = shapes.families[item.family ?? ""].find((candidate) => candidate.key === name);
    const body = () => [el("p", { class: "muted" }, kind?.doc ?? "There is no such step. Remove it, or correct it in the file."), kind && content(kind, [...path, name])];
    return entry(path, { title: kind?.label ?? name, body, about: () => summary([...path, name], kind) });
  }
  const title = named ? key : `Entry ${Number(key) + 1}`;
  if (isSingle(item)) return entry(path, { title, named, row: [Object.assign(control(item, path), { ariaLabel: title })] });
  if (item.type === "object" && item.fields && item.fields.length <= 2 && item.fields.every(isSingle)) {
    return entry(path, { title, named, row: item.fields.map((field) => single(field, [...path, field.key], true)) });
  }
  const audible = path.length === 2 && ["materials", "conditions", "scenes"].includes(path[0]);
  return entry(path, { title, named, body: () => [content(item, path), audible && audition(path[0] === "conditions", key)], about: () => summary(path, item) });
}

/**
 * @param {Shape} shape
 * @param {Shape} item
 * @param {string[]} path
 */
function collection(shape, item, path) {
  const named = shape.type === "named";
  const keys = draft.keys(path);
  /** @param {unknown} value */
  const add = async (value, key = String(keys.length)) => {
    if (await draft.change(named ? { op: "set", path: [...path, key], value } : { op: "add", path, value })) goTo([...path, key], true);
  };
  let adder;
  if (item.type === "choice") {
    adder = button(item.family === "flow" ? "Add a step" : "Add processing", () => chooseKind(shapes.families[item.family ?? ""], add));
  } else if (shape.names) {
    const missing = (known(shape) ?? []).filter(([name]) => !keys.includes(name));
    adder = missing.length > 0 && el("span", { class: "actions" }, ...missing.map(([name]) => button(`Add ${name}`, () => add(null, name))));
  } else {
    const noun = { materials: "material", conditions: "condition", questions: "question", scales: "scale", attributes: "attribute", factors: "factor", groups: "group", sounds: "sound", options: "option", points: "point" }[shape.key];
    const free = Array.from({ length: keys.length + 1 }, (_, i) => `${noun ?? "name"}_${keys.length + 1 + i}`).find((name) => !keys.includes(name));
    adder = button(`Add ${noun ?? "an entry"}`, () => add(item.type === "text" ? "" : null, named ? free : undefined));
  }
  return el("div", { class: "collection" }, keys.length > 0 && el("ul", { class: "entries" }, ...keys.map((key) => member(item, [...path, key], named))), adder && el("p", { class: "adder" }, adder));
}

/**
 * @param {Shape[]} kinds
 * @param {(value: unknown) => unknown} add
 */
function chooseKind(kinds, add) {
  const dialog = /** @type {HTMLDialogElement} */ (one(document, "#kinds"));
  const choice = (/** @type {Shape} */ kind) => {
    const onclick = () => {
      dialog.close();
      add(kind.key);
    };
    return el("button", { type: "button", class: "choice", "data-kind": kind.key, onclick }, el("strong", {}, kind.label), el("small", {}, kind.doc));
  };
  const groups = [...new Set(kinds.map((kind) => kind.group))].sort((a, b) => Number(a === "Effects") - Number(b === "Effects"));
  fill(one(dialog, "#kind-list"), ...groups.flatMap((group) => [group && el("h3", {}, group), el("div", { class: "choices" }, ...kinds.filter((kind) => kind.group === group).map(choice))]));
  dialog.showModal();
}
