// The reference's waveform, with the play position and the region to repeat.

import { all, clamp, drag, one } from "./dom.js";
import { say } from "./words.js";

/** BS.1534-3 asks for loops of at least half a second. */
const SHORTEST_LOOP_S = 0.5;
const BARS = 240;
/** How near to an edge a press takes hold of it, in pixels. */
const GRIP = 16;

export class Waveform {
  #root;
  #cursor;
  #duration;
  #edges;
  #shortest;
  #from = 0;
  #to;

  /**
   * @param {HTMLElement} root
   * @param {import("./player.js").Deck} deck
   * @param {string} slot
   * @param {(from: number, to: number) => void} onRegion
   */
  constructor(root, deck, slot, onRegion) {
    this.#root = root;
    this.#cursor = one(root, ".waveform-cursor");
    this.#to = this.#duration = deck.duration(slot);
    this.#shortest = Math.min(SHORTEST_LOOP_S, this.#duration);
    this.#edges = /** @type {HTMLInputElement[]} */ (all(root, "input"));
    const commit = () => onRegion(this.#from, this.#to);
    // Drawing can wait until the page is up and playable.
    requestAnimationFrame(() => setTimeout(() => root.isConnected && draw(one(root, "path"), deck.peaks(slot, BARS))));

    const area = one(root, ".waveform-area");
    area.addEventListener("pointerdown", (press) => this.#select(area, press, commit));
    this.#edges.forEach((edge, i) => {
      edge.max = String(Math.ceil(this.#duration * 10) / 10);
      edge.addEventListener("input", () => {
        this.#span(i === 0 ? this.#to : this.#from, edge.valueAsNumber, i === 0);
        commit();
      });
    });
    one(root, "button").addEventListener("click", () => {
      this.#span(0, this.#duration, false);
      commit();
    });
    this.#span(0, this.#duration, false);
  }

  /** @param {number | null} seconds Null while nothing plays. */
  showPosition(seconds) {
    this.#root.classList.toggle("running", seconds !== null);
    this.#cursor.style.setProperty("--position", String((seconds ?? 0) / this.#duration));
  }

  /**
   * Moves the edge under the pointer, or else draws a new region.
   * @param {HTMLElement} area
   * @param {PointerEvent} press
   * @param {() => void} commit
   */
  #select(area, press, commit) {
    const box = area.getBoundingClientRect();
    const timeAt = (/** @type {PointerEvent} */ event) => ((event.clientX - box.left) / box.width) * this.#duration;
    const near = (/** @type {number} */ edge) => (Math.abs(timeAt(press) - edge) / this.#duration) * box.width < GRIP;
    let fixed = clamp(timeAt(press), 0, this.#duration);
    if (near(this.#from)) fixed = this.#to;
    else if (near(this.#to)) fixed = this.#from;
    let moved = false;
    const move = (/** @type {PointerEvent} */ event) => {
      moved ||= Math.abs(event.clientX - press.clientX) > 4;
      if (moved) this.#span(fixed, timeAt(event), timeAt(event) < fixed);
    };
    drag(area, press, move, () => moved && commit());
  }

  /**
   * @param {number} fixed The edge that stays.
   * @param {number} moving
   * @param {boolean} movingStart
   */
  #span(fixed, moving, movingStart) {
    if (movingStart) {
      this.#to = Math.max(fixed, this.#shortest);
      this.#from = clamp(moving, 0, this.#to - this.#shortest);
    } else {
      this.#from = Math.min(fixed, this.#duration - this.#shortest);
      this.#to = clamp(moving, this.#from + this.#shortest, this.#duration);
    }
    [this.#from, this.#to].forEach((seconds, i) => {
      this.#edges[i].valueAsNumber = seconds;
      this.#edges[i].setAttribute("aria-valuetext", say("seconds", { n: seconds.toFixed(1) }));
      this.#root.style.setProperty(i === 0 ? "--from" : "--to", String(seconds / this.#duration));
    });
    this.#root.classList.toggle("narrowed", this.#from > 0 || this.#to < this.#duration);
  }
}

/**
 * @param {Element} path In a box as wide as there are peaks, from -1 to 1 in height.
 * @param {number[]} peaks
 */
function draw(path, peaks) {
  const scale = 0.92 / (Math.max(...peaks) || 1);
  const bars = peaks.map((peak, x) => {
    const height = Math.max(peak * scale, 0.015).toFixed(3);
    return `M${x + 0.15} -${height}h.7V${height}h-.7z`;
  });
  path.setAttribute("d", bars.join(""));
}
