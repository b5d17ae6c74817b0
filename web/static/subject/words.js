// The words that scripts put on the page, in the experiment's language.

import { one } from "./dom.js";

/** @type {Record<string, string>} */
const words = JSON.parse(one(document, "#words").textContent ?? "");

/**
 * @param {string} key
 * @param {Record<string, string | number>} [values] What to put in place of each {name}.
 */
export function say(key, values = {}) {
  return words[key].replace(/\{(\w+)\}/g, (whole, name) => String(values[name] ?? whole));
}
