// The player for a session in the lab. The rig makes the sound; this sends it orders, and gets no audio.

import { Refusal, request } from "./api.js";

/** @typedef {import("./player.js").Player} Player */
/** @typedef {import("./player.js").Deck} Deck */
/** @typedef {{ready: boolean, slot?: string, position_s: number, durations_s?: Record<string, number>, peaks?: number[]}} Reply */

const ASK_WHILE_PLAYING_MS = 200;
const ASK_WHILE_SILENT_MS = 1000;

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @implements {Player} */
export class RigPlayer {
  /** A rig holds one page at a time. The server has it fetch the next. */
  loadsAhead = false;

  #sampleRate;
  #onWaiting;
  #volumeDb = 0;
  /** @type {RigDeck | null} */
  #deck = null;

  /**
   * @param {number} sampleRate
   * @param {(waiting: boolean) => void} onWaiting Told when the rig goes away, and when it is back.
   */
  constructor(sampleRate, onWaiting) {
    this.#sampleRate = sampleRate;
    this.#onWaiting = onWaiting;
    addEventListener("pagehide", () => this.#deck?.leave());
  }

  /** @type {Player["load"]} */
  async load(url, _slots, playback) {
    const deck = new RigDeck(`${url}/rig`, playback, this.#volumeDb, this.#onWaiting);
    await deck.open();
    return (this.#deck = deck);
  }

  /** @param {number} db */
  setVolume(db) {
    this.#volumeDb = db;
    this.#deck?.setVolume(db);
  }

  wake() {}

  rates() {
    return { sample_rate: this.#sampleRate, device_rate: this.#sampleRate };
  }
}

/**
 * Answers at once, from where it expects the rig to be, and corrects itself by the rig's replies.
 * @implements {Deck}
 */
class RigDeck {
  onended = () => {};
  /** @type {Deck["onavailable"]} */
  onavailable = () => {};

  #url;
  #playback;
  #onWaiting;
  #volumeDb;
  #loadedDb = NaN;
  /** @type {Reply} */
  #loaded = { ready: false, position_s: 0 };
  /** @type {{from_s: number, to_s: number} | null} */
  #region = null;
  /** The sound that plays, and where it was at a moment. */
  #run = { slot: "", position: 0, at: 0 };
  /** @type {string[]} The sounds asked for that the rig has not yet started. */
  #unconfirmed = [];
  /** @type {Promise<void>} Orders go one at a time, so that they arrive in order. */
  #queue = Promise.resolve();
  #orders = 0;
  #available = true;
  #closed = false;
  #timer = 0;

  /**
   * @param {string} url
   * @param {import("./player.js").Playback} playback
   * @param {number} volumeDb
   * @param {(waiting: boolean) => void} onWaiting
   */
  constructor(url, playback, volumeDb, onWaiting) {
    this.#url = url;
    this.#playback = playback;
    this.#volumeDb = volumeDb;
    this.#onWaiting = onWaiting;
  }

  /** Loads the page on the rig, however long that takes. */
  async open() {
    while (!this.#closed && !(await this.#load())) {
      if (!this.#closed) this.#onWaiting(true);
      await pause(ASK_WHILE_SILENT_MS);
    }
    if (this.#closed) return;
    this.#onWaiting(false);
    this.#askLater();
  }

  /** @param {string} slot */
  play(slot) {
    const position = this.#run.slot && this.#playback.switching === "keep" ? this.position() : (this.#region?.from_s ?? 0);
    this.#run = { slot, position, at: performance.now() };
    this.#unconfirmed.push(slot);
    this.#order(async () => {
      const reply = await this.#send({ action: "play", slot });
      if (reply.ready) this.#unconfirmed.shift();
      return reply;
    });
    return position;
  }

  stop() {
    this.#run.slot = "";
    this.#order(() => this.#send({ action: "stop" }));
  }

  /** @type {Deck["setRegion"]} */
  setRegion(from, to) {
    const region = (this.#region = { from_s: from, to_s: to });
    this.#order(() => this.#send({ action: "region", ...region }));
  }

  /**
   * A rig's gain is fixed when it loads, so the sound starts again at the new one.
   * @param {number} db
   */
  setVolume(db) {
    this.#volumeDb = db;
    this.#order(async () => {
      if (this.#volumeDb === this.#loadedDb) return this.#send({ action: "position" });
      if (!(await this.#load())) return { ready: false, position_s: 0 };
      return this.#send(this.#run.slot ? { action: "play", slot: this.#run.slot } : { action: "position" });
    });
  }

  position() {
    const from = this.#region?.from_s ?? 0;
    const { slot, position, at } = this.#run;
    if (!slot) return from;
    const to = Math.min(this.#region?.to_s ?? Infinity, this.duration(slot));
    const now = Math.max(from, position + (performance.now() - at) / 1000);
    return this.#playback.loop ? from + ((now - from) % (to - from)) : Math.min(now, to);
  }

  /** @param {string} slot */
  duration(slot) {
    return this.#loaded.durations_s?.[slot] ?? 0;
  }

  peaks() {
    return this.#loaded.peaks ?? [];
  }

  /** The server silences a page when it is answered. */
  close() {
    this.#closed = true;
    clearTimeout(this.#timer);
    if (!this.#available) this.#onWaiting(false);
  }

  /** Keeps a loop from playing on after its page has gone. */
  leave() {
    if (!this.#closed) navigator.sendBeacon(this.#url, JSON.stringify({ action: "stop" }));
  }

  async #load() {
    const db = this.#volumeDb;
    const reply = await this.#send({ action: "load", volume_db: db });
    if (!reply.ready) return false;
    [this.#loaded, this.#loadedDb] = [reply, db];
    return !this.#region || (await this.#send({ action: "region", ...this.#region })).ready;
  }

  /**
   * @param {object} order
   * @returns {Promise<Reply>}
   */
  async #send(order) {
    try {
      return await (await request(this.#url, { method: "POST", body: JSON.stringify(order) })).json();
    } catch (error) {
      if (error instanceof Refusal) throw error;
      return { ready: false, position_s: 0 };
    }
  }

  /** @param {() => Promise<Reply>} send */
  #order(send) {
    if (this.#closed || !this.#available) return;
    clearTimeout(this.#timer);
    const number = ++this.#orders;
    this.#queue = this.#queue.then(async () => {
      if (this.#closed || !this.#available) return;
      try {
        const reply = await send();
        if (this.#closed) return;
        if (!reply.ready) void this.#recover();
        else if (number === this.#orders) this.#follow(reply);
      } catch {
        this.close(); // the page has been answered, here or in another window
      }
    });
  }

  /** @param {Reply} reply */
  #follow({ slot, position_s }) {
    if (this.#run.slot && !slot) {
      this.#run.slot = "";
      this.onended();
    } else if (this.#run.slot === slot) {
      this.#run = { slot, position: position_s, at: performance.now() };
    }
    this.#askLater();
  }

  #askLater() {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#order(() => this.#send({ action: "position" })), this.#run.slot ? ASK_WHILE_PLAYING_MS : ASK_WHILE_SILENT_MS);
  }

  async #recover() {
    this.#available = false;
    this.#run.slot = "";
    this.onavailable(false, this.#unconfirmed.splice(0));
    try {
      await this.open();
    } catch {
      this.close(); // the page has been answered, here or in another window
    }
    this.#available = true;
    if (!this.#closed) this.onavailable(true, []);
  }
}
