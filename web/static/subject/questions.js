// Reads a page's answers, and says what is still missing.

import { all } from "./dom.js";
import { Slider } from "./slider.js";
import { say } from "./words.js";

/** @typedef {import("./page.js").View} View */

/**
 * @typedef {object} Question
 * @property {string} id
 * @property {"slider" | "choice" | "number" | "text" | "long_text"} input
 * @property {string} [slot]
 * @property {boolean} [optional]
 * @property {number} [max]
 */

/** @typedef {{question: Question, slider?: Slider, inputs: HTMLInputElement[]}} Field */

export class Questions {
  #view;
  /** @type {Field[]} */
  #fields;

  /**
   * @param {HTMLElement} root
   * @param {View} view
   */
  constructor(root, view) {
    this.#view = view;
    this.#fields = (view.questions ?? []).map((question, i) => {
      const [slider] = all(root, `[data-question="${i}"] .slider`);
      return { question, slider: slider && new Slider(slider), inputs: all(root, `[data-question="${i}"] :is(input, textarea)`) };
    });
    if (view.distinct) root.addEventListener("input", ({ target }) => this.#keepDistinct(/** @type {HTMLInputElement} */ (target)));
  }

  /** @returns {Record<string, string>} */
  values() {
    return Object.fromEntries(this.#fields.map((field) => [field.question.id, valueOf(field)]).filter(([, value]) => value !== ""));
  }

  /**
   * Lets only one sound's slider move.
   * @param {string} slot
   */
  select(slot) {
    for (const { question, slider } of this.#fields) {
      if (slider && question.slot) slider.locked = question.slot !== slot;
    }
  }

  /** @param {string} slot */
  focus(slot) {
    this.#fields.find(({ question }) => question.slot === slot)?.slider?.focus();
  }

  /** What must still be answered, in words, or "". */
  missing() {
    if (this.#fields.some(({ question, inputs }) => question.input === "number" && !inputs[0].validity.valid)) return say("need_number");
    const open = this.#fields.filter((field) => !field.question.optional && valueOf(field).trim() === "").map(({ question }) => question);
    if (open.some(({ slot }) => !slot)) return say("need_answer");
    if (open.length > 0) return say("need_rating", { sounds: open.map(({ slot }) => slot).join(", ") });
    const sliders = this.#fields.filter(({ slider }) => slider);
    if (this.#view.needs_top && !sliders.some((field) => Number(valueOf(field)) === field.question.max)) {
      return say("need_top", { top: sliders[0].question.max ?? "" });
    }
    return "";
  }

  /**
   * Takes a rank away from the sound that had it.
   * @param {HTMLInputElement} chosen
   */
  #keepDistinct(chosen) {
    for (const input of this.#fields.flatMap(({ inputs }) => inputs)) {
      if (chosen.type === "radio" && input !== chosen && input.value === chosen.value) input.checked = false;
    }
  }
}

/** @param {Field} field */
function valueOf({ question, slider, inputs }) {
  if (slider) return slider.value;
  if (question.input === "choice") return inputs.find((input) => input.checked)?.value ?? "";
  return inputs[0].value;
}
