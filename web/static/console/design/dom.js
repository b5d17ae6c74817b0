// Builders of elements. Text is always set as text.

export { one, all, drag, clamp } from "../../subject/dom.js";

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Keys that start with "on" are listeners. Others are attributes, which false and undefined leave out.
 * @template {Element} T
 * @param {T} element
 * @param {Record<string, any>} attributes
 * @param {Child[]} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, any>} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Record<string, any>} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {string} [classes]
 */
export function button(text, onclick, classes = "button small") {
  return el("button", { type: "button", class: classes, onclick: () => onclick() }, text);
}

const icons = {
  grip: "M6 4h.01M10 4h.01M6 8h.01M10 8h.01M6 12h.01M10 12h.01",
  remove: "M4 4l8 8M12 4l-8 8",
  copy: "M6 6h7v7H6zM3 10V3h7",
  open: "M6 4l4 4-4 4",
  play: "M5 3.5v9l7.5-4.5z",
  stop: "M4.5 4.5h7v7h-7z",
};

/** @param {keyof icons} name */
export function icon(name) {
  return svg("svg", { class: `icon icon-${name}`, viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: icons[name] }));
}

/**
 * @param {keyof icons} name
 * @param {string} label
 * @param {() => unknown} onclick
 */
export function iconButton(name, label, onclick) {
  return el("button", { type: "button", class: `tool ${name}`, "aria-label": label, title: label, onclick: () => onclick() }, icon(name));
}

/**
 * @param {string[][]} pairs of value and label
 * @param {string} chosen
 */
export function options(pairs, chosen) {
  return pairs.map(([value, label]) => el("option", { value, selected: value === chosen }, label ?? value));
}

/** @param {string} text */
export function sentence(text) {
  return /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}

/**
 * @param {number} n
 * @param {string} noun
 */
export function count(n, noun) {
  return `${n} ${noun}${n === 1 ? "" : "s"}`;
}

/**
 * @param {string} text
 * @param {number} [share] from 0 to 1, if it is known
 */
export function progress(text, share) {
  return el("div", { class: "progress" }, el("progress", { value: share, "aria-label": "Progress" }), el("small", {}, text));
}

/** @param {unknown} error */
export function refusal(error) {
  return el("p", { class: "message bad" }, sentence(/** @type {Error} */ (error).message).replaceAll("\n  fix: ", "\nTo fix it: "));
}
