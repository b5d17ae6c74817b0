// The player that runs in the browser. It needs no AudioWorklet, so it works over plain HTTP.

import { request } from "./api.js";
import { unbundle } from "./bundle.js";
import { BufferDeck } from "./deck.js";
import { UnplayableError } from "./player.js";
import { Sound, urgeCollection } from "./sound.js";

/** @typedef {import("./player.js").Player} Player */

/** A decoder needs several times the memory of its result, so only the first page runs more than one. */
const FIRST_DECODERS = 3;

/** @implements {Player} */
export class WebAudioPlayer {
  loadsAhead = true;

  #decoder;
  /** @type {{context: AudioContext, output: GainNode} | null} */
  #device = null;
  #gain = 1;
  #loads = 0;
  #deviceRate = 0;

  /** @param {number} sampleRate The stimuli's rate. Running at it keeps decoding from resampling them. */
  constructor(sampleRate) {
    this.#decoder = new OfflineAudioContext(1, 1, sampleRate);
    if ("audioSession" in navigator) {
      // Without this an iPhone's silent switch mutes the test.
      Object.assign(/** @type {object} */ (navigator.audioSession), { type: "playback" });
    }
  }

  /** Opening the device holds the page up, so it is left until there are sounds to decode meanwhile. */
  #open() {
    if (!this.#device) {
      const context = new AudioContext({ sampleRate: this.#decoder.sampleRate });
      this.#device = { context, output: new GainNode(context, { gain: this.#gain }) };
      this.#device.output.connect(context.destination);
    }
    return this.#device;
  }

  /** @type {Player["load"]} */
  async load(url, slots, playback) {
    const ahead = this.#loads++ > 0;
    /** @type {Promise<Sound | null>[]} */
    const decoding = [];
    for await (const file of unbundle(await request(`${url}/sounds`))) {
      await decoding.at(ahead ? -1 : -FIRST_DECODERS);
      decoding.push(typeof file === "number" ? decoding[file] : this.#decode(file, ahead));
      if (decoding.length === FIRST_DECODERS) this.#open();
    }
    const { output } = this.#open();
    const sounds = (await Promise.all(decoding)).filter((sound) => sound !== null);
    setTimeout(urgeCollection, 100);
    if (sounds.length !== slots.length) throw new UnplayableError("a sound could not be decoded");
    this.#openChannels(Math.max(...sounds.map((sound) => sound.channels)));
    return new BufferDeck(output, new Map(slots.map((slot, i) => [slot, sounds[i]])), playback);
  }

  /**
   * @param {ArrayBuffer} file
   * @param {boolean} ahead Whether the sound has to wait, beside those of another page.
   */
  async #decode(file, ahead) {
    if (ahead) urgeCollection();
    const buffer = await this.#decoder.decodeAudioData(file).catch(() => null);
    const sound = buffer && new Sound(buffer);
    if (ahead) sound?.pack();
    return sound;
  }

  /**
   * Refuses to mix a sound down without anyone knowing.
   * @param {number} count
   */
  #openChannels(count) {
    const { destination } = this.#open().context;
    if (count <= Math.max(destination.channelCount, 2)) return;
    if (count > destination.maxChannelCount) throw new UnplayableError(`the sounds need ${count} outputs`);
    destination.channelCount = count;
  }

  /** @param {number} db */
  setVolume(db) {
    this.#gain = 10 ** (db / 20);
    if (!this.#device) return;
    const { gain } = this.#device.output;
    const now = this.#device.context.currentTime;
    const from = gain.value;
    gain.cancelScheduledValues(now);
    gain.setValueAtTime(from, now);
    // A linear ramp ends exactly on its target, so 0 dB leaves samples untouched.
    gain.linearRampToValueAtTime(this.#gain, now + 0.01);
  }

  wake() {
    const { context } = this.#open();
    if (context.state !== "running") void context.resume();
  }

  rates() {
    if (this.#deviceRate === 0) {
      // Asked only now, since opening the device a second time would hold up the first page.
      const probe = new AudioContext();
      this.#deviceRate = probe.sampleRate;
      void probe.close();
    }
    return { sample_rate: this.#decoder.sampleRate, device_rate: this.#deviceRate };
  }
}
