// A rating slider. A native range input serves the keyboard and screen readers; the pointer is
// handled here, since a native one cannot be set by touching its track on every system.

import { clamp, drag, one } from "./dom.js";
import { say } from "./words.js";

export class Slider {
  #root;
  #input;
  #isSet;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
    this.#input = /** @type {HTMLInputElement} */ (one(root, "input"));
    this.#isSet = root.hasAttribute("data-preset");
    this.#input.addEventListener("input", () => {
      this.#isSet = true;
      this.#show();
    });
    const track = one(root, ".slider-track");
    const area = one(root, ".slider-area");
    area.addEventListener("pointerdown", (press) => {
      if (this.#input.disabled || press.button !== 0) return;
      const move = (/** @type {PointerEvent} */ event) => this.#point(track, event);
      move(press);
      drag(area, press, move, () => this.focus());
    });
    this.#show();
  }

  /** The rating, or "" until it is set. */
  get value() {
    return this.#isSet ? this.#input.value : "";
  }

  /** @param {boolean} locked */
  set locked(locked) {
    this.#input.disabled = locked;
    this.#root.classList.toggle("locked", locked);
  }

  focus() {
    this.#input.focus({ preventScroll: true });
  }

  /**
   * @param {HTMLElement} track
   * @param {PointerEvent} event
   */
  #point(track, { clientX, clientY }) {
    if (this.#input.disabled) return; // a key switched sounds during the drag
    const box = track.getBoundingClientRect();
    const fraction = box.height > box.width ? (box.bottom - clientY) / box.height : (clientX - box.left) / box.width;
    const [min, max] = [Number(this.#input.min), Number(this.#input.max)];
    this.#input.valueAsNumber = min + clamp(fraction, 0, 1) * (max - min);
    this.#input.dispatchEvent(new Event("input", { bubbles: true }));
  }

  #show() {
    const { min, max, step, valueAsNumber } = this.#input;
    const fraction = (valueAsNumber - Number(min)) / (Number(max) - Number(min));
    const number = valueAsNumber.toFixed(step.split(".")[1]?.length ?? 0);
    this.#root.classList.toggle("set", this.#isSet);
    this.#root.style.setProperty("--at", String(this.#isSet ? fraction : 0));
    one(this.#root, ".slider-value").textContent = this.#isSet ? number : "–";
    this.#input.setAttribute("aria-valuetext", this.#isSet ? `${number} ${this.#label(fraction)}`.trim() : say("not_rated"));
  }

  /**
   * The scale's word at a place, for those who cannot see it.
   * @param {number} fraction
   */
  #label(fraction) {
    /** @type {string[]} */
    const labels = JSON.parse(this.#root.dataset.labels ?? "null") ?? [];
    if (this.#root.hasAttribute("data-banded")) return labels[Math.min(Math.floor(fraction * labels.length), labels.length - 1)] ?? "";
    const place = fraction * (labels.length - 1);
    return Math.abs(place - Math.round(place)) < 0.01 ? (labels[Math.round(place)] ?? "") : "";
  }
}
