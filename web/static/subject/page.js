// Brings one server-rendered page to life, until the subject has answered it.

import { one, setText } from "./dom.js";
import { Listening } from "./listening.js";
import { Questions } from "./questions.js";
import { say } from "./words.js";

/**
 * The part of the server's view that scripts use.
 * @typedef {object} View
 * @property {string} task
 * @property {{slot: string, label: string}[]} [sounds]
 * @property {import("./player.js").Playback} playback
 * @property {import("./questions.js").Question[]} [questions]
 * @property {boolean} [needs_top]
 * @property {boolean} [distinct]
 * @property {number} [wait_seconds]
 */

/** @typedef {{values: Record<string, string>, duration_ms: number, load_ms: number}} Answer */

const REFERENCE_SLOT = "open";

export class Page {
  /** Called whenever an answer changes. */
  onInput = () => {};

  #form;
  #view;
  #questions;
  /** @type {Listening | null} */
  #listening = null;
  #openedAt = performance.now();
  #loadMs = 0;
  #waitUntil;
  #timer;

  /**
   * @param {HTMLFormElement} form
   * @param {View} view
   * @param {number} waitedSeconds How much of a timed break has already passed.
   */
  constructor(form, view, waitedSeconds) {
    this.#form = form;
    this.#view = view;
    this.#questions = new Questions(form, view);
    this.#waitUntil = Date.now() + 1000 * ((view.wait_seconds ?? 0) - waitedSeconds);
    this.#timer = view.wait_seconds ? setInterval(() => this.#update(), 250) : undefined;
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("input", () => {
      this.#update();
      this.onInput();
    });
    form.addEventListener("keydown", (event) => this.#shortcut(event));
    form.addEventListener("pointerdown", ({ target }) => {
      if (this.#listening && target instanceof Element && target.closest(".slider.locked")) this.#tell(say("play_first"), true);
    });
    this.#update();
  }

  /** @param {import("./player.js").Deck} deck */
  attach(deck) {
    this.#loadMs = Math.round(performance.now() - this.#openedAt);
    this.#listening = new Listening(this.#form, this.#view, deck, () => this.#update());
    this.#update();
  }

  values() {
    return this.#questions.values();
  }

  /**
   * Waits until the subject goes on with everything done, and then holds the page still.
   * @returns {Promise<Answer>}
   */
  async answer() {
    const fields = /** @type {HTMLFieldSetElement} */ (one(this.#form, ".fields"));
    fields.disabled = false;
    for (;;) {
      await this.#submitted();
      if (!this.#missing()) break;
      this.#tell(this.#missing(), true);
    }
    this.#listening?.stop();
    const answer = {
      values: this.values(),
      duration_ms: Math.round(performance.now() - this.#openedAt) - this.#loadMs,
      load_ms: this.#loadMs,
      ...this.#listening?.record(),
    };
    fields.disabled = true;
    return answer;
  }

  /**
   * Shows whether an answer was right, until the subject goes on.
   * @param {string} text
   */
  async showFeedback(text) {
    this.#tell(text, false);
    one(this.#form, ".need").classList.add("feedback");
    await this.#submitted();
  }

  close() {
    clearInterval(this.#timer);
  }

  #submitted() {
    return new Promise((resolve) => this.#form.addEventListener("submit", resolve, { once: true }));
  }

  #missing() {
    const seconds = Math.ceil((this.#waitUntil - Date.now()) / 1000);
    if (seconds > 0) return say("need_wait", { time: `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}` });
    if (this.#view.sounds && !this.#listening) return say("loading");
    return this.#listening?.missing() || this.#questions.missing();
  }

  #update() {
    const missing = this.#missing();
    this.#questions.select(this.#listening?.selected ?? "");
    // An alert stays until what it asks for changes, so that a sound ending cannot cut it off.
    if (one(this.#form, ".need").textContent !== missing) this.#tell(missing, false);
    one(this.#form, "button[type=submit]").classList.toggle("waiting", missing !== "");
  }

  /**
   * The note beside the button changes all the time, so a screen reader hears it only when urgent.
   * @param {string} text
   * @param {boolean} urgent
   */
  #tell(text, urgent) {
    const need = one(this.#form, ".need");
    setText(need, text);
    need.classList.toggle("urgent", urgent);
    one(this.#form, "[role=alert]").textContent = urgent ? text : "";
  }

  /** @param {KeyboardEvent} event */
  #shortcut(event) {
    const typing = event.target instanceof Element && event.target.matches("textarea, input[type=text], input[type=number]");
    if (typing || event.repeat || event.ctrlKey || event.metaKey || event.altKey || one(this.#form, ".fields").matches(":disabled")) return;
    const hidden = this.#view.sounds?.filter(({ slot }) => slot !== REFERENCE_SLOT) ?? [];
    const slot = event.key.toLowerCase() === "r" ? REFERENCE_SLOT : hidden[Number.parseInt(event.key, 10) - 1]?.slot;
    if (!slot) return;
    event.preventDefault();
    this.#listening?.toggle(slot);
    this.#questions.focus(slot);
    // The slider that had the focus may now be locked, and a locked control swallows keys.
    if (document.activeElement?.matches(":disabled, body")) one(this.#form, "h1").focus({ preventScroll: true });
  }
}
