// The player that runs in the browser. It needs no AudioWorklet, so it works over plain HTTP.

import { request } from "./api.js";
import { unbundle } from "./bundle.js";
import { BufferDeck } from "./deck.js";
import { UnplayableError } from "./player.js";

/** @typedef {import("./player.js").Player} Player */

/** @implements {Player} */
export class WebAudioPlayer {
  loadsAhead = true;

  #context;
  #output;
  #deviceRate = 0;

  /** @param {number} sampleRate The stimuli's rate. Running at it keeps decoding from resampling them. */
  constructor(sampleRate) {
    this.#context = new AudioContext({ sampleRate });
    this.#output = new GainNode(this.#context);
    this.#output.connect(this.#context.destination);
    if ("audioSession" in navigator) {
      // Without this an iPhone's silent switch mutes the test.
      Object.assign(/** @type {object} */ (navigator.audioSession), { type: "playback" });
    }
  }

  /** @type {Player["load"]} */
  async load(url, slots, playback) {
    /** @type {Promise<AudioBuffer | null>[]} */
    const decoding = [];
    for await (const file of unbundle(await request(`${url}/sounds`))) {
      // Two at a time, since a decoder needs several times the memory of its result.
      await decoding.at(-2);
      if (decoding.length % 3 === 0) urgeCollection();
      decoding.push(typeof file === "number" ? decoding[file] : this.#context.decodeAudioData(file).catch(() => null));
    }
    const buffers = (await Promise.all(decoding)).filter((buffer) => buffer !== null);
    setTimeout(urgeCollection, 100);
    if (buffers.length !== slots.length) throw new UnplayableError("a sound could not be decoded");
    this.#openChannels(Math.max(...buffers.map((buffer) => buffer.numberOfChannels)));
    return new BufferDeck(this.#output, new Map(slots.map((slot, i) => [slot, buffers[i]])), playback);
  }

  /**
   * Refuses to mix a sound down without anyone knowing.
   * @param {number} count
   */
  #openChannels(count) {
    const { destination } = this.#context;
    if (count <= Math.max(destination.channelCount, 2)) return;
    if (count > destination.maxChannelCount) throw new UnplayableError(`the sounds need ${count} outputs`);
    destination.channelCount = count;
  }

  /** @param {number} db */
  setVolume(db) {
    const { gain } = this.#output;
    const now = this.#context.currentTime;
    const from = gain.value;
    gain.cancelScheduledValues(now);
    gain.setValueAtTime(from, now);
    // A linear ramp ends exactly on its target, so 0 dB leaves samples untouched.
    gain.linearRampToValueAtTime(10 ** (db / 20), now + 0.01);
  }

  wake() {
    if (this.#context.state !== "running") void this.#context.resume();
  }

  rates() {
    if (this.#deviceRate === 0) {
      // Asked only now, since opening the device a second time would hold up the first page.
      const probe = new AudioContext();
      this.#deviceRate = probe.sampleRate;
      void probe.close();
    }
    return { sample_rate: this.#context.sampleRate, device_rate: this.#deviceRate };
  }
}

/**
 * Left alone, the garbage collector lets hundreds of megabytes of spent audio pile up. Asking for
 * a large buffer makes it run. The buffer is never touched, so it takes no real memory.
 */
function urgeCollection() {
  try {
    return new ArrayBuffer(256 << 20);
  } catch {
    return null; // a device that is this short of memory collects by itself
  }
}
