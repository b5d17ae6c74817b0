// A page's play buttons, and the record of what was heard.

import { all } from "./dom.js";
import { Waveform } from "./waveform.js";
import { say } from "./words.js";

/** @typedef {import("./page.js").View} View */
/** @typedef {{at_ms: number, action: string, slot?: string, from_s: number, to_s?: number}} LogEvent */

/** The log stops growing here, so that an answer is never too large to send. */
const MAX_EVENTS = 5000;

export class Listening {
  /** The sound that plays, or last played. */
  selected = "";

  #view;
  #deck;
  #onChange;
  #buttons;
  #waveform;
  #openedAt = performance.now();
  /** @type {{slot: string, since: number} | null} */
  #run = null;
  /** @type {Record<string, number>} */
  #plays = {};
  /** @type {Record<string, number>} */
  #listenedMs = {};
  /** @type {Set<string>} */
  #heardWhole = new Set();
  /** @type {LogEvent[]} */
  #events = [];
  #frame = 0;
  #available = true;

  /**
   * @param {HTMLElement} root
   * @param {View} view
   * @param {import("./player.js").Deck} deck
   * @param {() => void} onChange
   */
  constructor(root, view, deck, onChange) {
    this.#view = view;
    this.#deck = deck;
    this.#onChange = onChange;
    this.#buttons = new Map(/** @type {HTMLButtonElement[]} */ (all(root, "button[data-slot]")).map((b) => [b.dataset.slot ?? "", b]));
    for (const [slot, button] of this.#buttons) button.addEventListener("click", () => this.toggle(slot));
    deck.onended = () => {
      if (this.#run && view.playback.switching === "restart") this.#heardWhole.add(this.#run.slot);
      this.#endRun();
      this.#show();
    };
    deck.onavailable = (available, unplayed) => {
      // Nobody knows how much of the last run was heard, so it does not count.
      this.#run = null;
      for (const slot of unplayed) {
        if (--this.#plays[slot] === 0) delete this.#plays[slot];
        if (!(slot in this.#plays)) this.#heardWhole.delete(slot);
      }
      this.#available = available;
      this.#show();
    };
    const [waveform] = all(root, ".waveform");
    this.#waveform = waveform && new Waveform(waveform, deck, this.#sounds[0].slot, (from, to) => {
      deck.setRegion(from, to);
      this.#log("loop", from, { to_s: to });
    });
    this.#showButtons();
  }

  get #sounds() {
    return this.#view.sounds ?? [];
  }

  /**
   * Plays a sound, or stops it if it is playing.
   * @param {string} slot
   */
  toggle(slot) {
    if (this.#buttons.get(slot)?.disabled !== false) return;
    if (this.#run?.slot === slot) {
      this.stop();
      return;
    }
    const position = this.#deck.play(slot);
    this.#endRun();
    this.#run = { slot, since: performance.now() };
    this.selected = slot;
    this.#plays[slot] = (this.#plays[slot] ?? 0) + 1;
    this.#log("play", position, { slot });
    this.#show();
  }

  stop() {
    if (!this.#run) return;
    this.#log("stop", this.#deck.position(), { slot: this.#run.slot });
    this.#deck.stop();
    this.#endRun();
    this.#show();
  }

  /** What must still be heard, in words, or "". */
  missing() {
    const { listen } = this.#view.playback;
    const unheard = listen === "optional" ? [] : this.#sounds.filter(({ slot }) => !this.#heard(slot));
    if (unheard.length === 0) return "";
    return say(listen === "start" ? "need_listen" : "need_whole", { sounds: unheard.map(({ label }) => label).join(", ") });
  }

  record() {
    const rounded = Object.entries(this.#listenedMs).map(([slot, ms]) => [slot, Math.round(ms)]);
    return { plays: this.#plays, listened_ms: Object.fromEntries(rounded), events: this.#events };
  }

  /** @param {string} slot */
  #heard(slot) {
    const { listen } = this.#view.playback;
    return listen === "whole" || listen === "in_order" ? this.#heardWhole.has(slot) : slot in this.#plays;
  }

  #endRun() {
    if (!this.#run) return;
    const { slot, since } = this.#run;
    this.#noteWhole();
    this.#listenedMs[slot] = (this.#listenedMs[slot] ?? 0) + performance.now() - since;
    this.#run = null;
  }

  /** Where switching keeps the position, a sound's runs add up. Returns whether this made it whole. */
  #noteWhole() {
    if (!this.#run || this.#heardWhole.has(this.#run.slot)) return false;
    const { slot, since } = this.#run;
    const earlier = this.#view.playback.switching === "keep" ? (this.#listenedMs[slot] ?? 0) : 0;
    const whole = earlier + performance.now() - since >= 1000 * this.#deck.duration(slot);
    if (whole) this.#heardWhole.add(slot);
    return whole;
  }

  /**
   * @param {string} action
   * @param {number} position
   * @param {Partial<LogEvent>} details
   */
  #log(action, position, details) {
    if (this.#events.length >= MAX_EVENTS) return;
    this.#events.push({ at_ms: Math.round(performance.now() - this.#openedAt), action, from_s: Number(position.toFixed(3)), ...details });
  }

  #show() {
    this.#showButtons();
    this.#follow();
    this.#onChange();
  }

  #showButtons() {
    let locked = !this.#available;
    for (const { slot, label } of this.#sounds) {
      const button = /** @type {HTMLButtonElement} */ (this.#buttons.get(slot));
      button.disabled = locked;
      button.setAttribute("aria-pressed", String(this.#run?.slot === slot));
      if (label === say("play")) {
        // A button that is named for its action changes with it.
        button.ariaLabel = button.textContent = say(this.#run?.slot === slot ? "stop" : "play");
      }
      button.classList.toggle("heard", this.#heard(slot));
      locked ||= this.#view.playback.listen === "in_order" && !this.#heard(slot);
    }
  }

  /** Moves the play position on each frame for as long as something plays. */
  #follow() {
    cancelAnimationFrame(this.#frame);
    if (!this.#run) {
      this.#waveform?.showPosition(null);
      return;
    }
    const position = this.#deck.position();
    this.#waveform?.showPosition(position);
    if (!this.#waveform) this.#buttons.get(this.#run.slot)?.style.setProperty("--position", String(position / this.#deck.duration(this.#run.slot)));
    this.#frame = requestAnimationFrame(() => (this.#noteWhole() ? this.#show() : this.#follow()));
  }
}
