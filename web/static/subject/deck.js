// Plays decoded sounds with sample-accurate switching and looping.
//
// A switch is a raised-cosine fade out and then a fade in, never a cross-fade (BS.1534-3).
// Everything is scheduled on the audio clock, in frames; no timer is involved.

import { channelsOf, urgeCollection } from "./sound.js";

/** @typedef {import("./player.js").Deck} Deck */
/** @typedef {import("./player.js").Playback} Playback */
/** @typedef {import("./sound.js").Sound} Sound */

/**
 * One run of one sound.
 * @typedef {object} Voice
 * @property {string} slot
 * @property {AudioBufferSourceNode[]} sources The sound, and the envelope that fades the region's ends.
 * @property {GainNode} fadeOut
 * @property {number} start The clock's frame at which it starts.
 * @property {number} offset The sound's frame at which it starts.
 * @property {number} from
 * @property {number} to
 */

const RENDER_QUANTUM = 128;
const UNPACK_EVERY_MS = 80;
const TIDY_AFTER_MS = 50;

/** @implements {Deck} */
export class BufferDeck {
  onended = () => {};
  /** @type {Deck["onavailable"]} */
  onavailable = () => {};

  #context;
  #output;
  #sounds;
  #playback;
  #fade;
  #region = { from: 0, to: Infinity };
  /** @type {Voice | null} */
  #voice = null;
  /** The first frame at which no fade is under way. */
  #settled = 0;
  /** @type {AudioBuffer | null} */
  #envelope = null;

  /**
   * @param {AudioNode} output
   * @param {Map<string, Sound>} sounds By slot.
   * @param {Playback} playback
   */
  constructor(output, sounds, playback) {
    this.#context = output.context;
    this.#output = output;
    this.#sounds = sounds;
    this.#playback = playback;
    this.#fade = this.#frames(playback.fade_ms / 1000);
    if (playback.switching === "keep" || playback.waveform) {
      // Sounds that share a position get one length, so that none loops before the others.
      const longest = Math.max(...[...sounds.values()].map((sound) => sound.length));
      for (const sound of sounds.values()) sound.length = longest;
    }
  }

  /** Unpacks the sounds one by one, once the page before is out of memory. One that is played sooner is unpacked then. */
  open() {
    const unpacking = [...this.#sounds.keys()].map((slot) => () => this.#sounds.get(slot)?.buffer());
    // One collection alone can leave the spent audio in place.
    [urgeCollection, urgeCollection, ...unpacking].forEach((step, i) => setTimeout(step, UNPACK_EVERY_MS * i));
  }

  /** @param {string} slot */
  play(slot) {
    return this.#switchTo(slot, this.#playback.switching === "keep");
  }

  stop() {
    this.#release();
  }

  /** @type {Deck["setRegion"]} */
  setRegion(from, to) {
    this.#region = { from: this.#frames(from), to: this.#frames(to) };
    if (this.#voice) this.#switchTo(this.#voice.slot, true);
  }

  position() {
    const frame = this.#voice ? this.#positionAt(this.#voice, this.#frames(this.#context.currentTime)) : this.#region.from;
    return this.#seconds(frame);
  }

  /** @param {string} slot */
  duration(slot) {
    return this.#seconds(this.#sound(slot).length);
  }

  /** @type {Deck["peaks"]} */
  peaks(slot, count) {
    const channels = channelsOf(this.#sound(slot).buffer());
    const edge = (/** @type {number} */ bin) => Math.ceil((bin * channels[0].length) / count);
    return Array.from({ length: count }, (_, bin) => Math.max(...channels.map((samples) => peak(samples.subarray(edge(bin), edge(bin + 1))))));
  }

  close() {
    this.#release();
    this.#sounds.clear();
    this.#envelope = null;
  }

  /**
   * @param {string} slot
   * @param {boolean} keepPosition
   */
  #switchTo(slot, keepPosition) {
    const buffer = this.#sound(slot).buffer();
    const from = this.#region.from;
    const to = Math.min(this.#region.to, buffer.length);
    const envelope = this.#envelopeOf(to - from); // slow the first time, so before the clock is read
    const previous = this.#voice;
    const start = this.#release();
    const kept = previous && keepPosition ? this.#positionAt(previous, start) : from;
    const offset = kept >= from && kept < to ? kept : from;

    const context = this.#context;
    const { loop } = this.#playback;
    const sound = new AudioBufferSourceNode(context, { buffer, loop, loopStart: this.#seconds(from), loopEnd: this.#seconds(to) });
    const ends = new AudioBufferSourceNode(context, { buffer: envelope, loop });
    const [shaped, fadeIn, fadeOut] = [0, 1, 1].map((gain) => new GainNode(context, { gain }));
    ends.connect(shaped.gain);
    sound.connect(shaped).connect(fadeIn).connect(fadeOut).connect(this.#output);
    // At the region's start the envelope already fades in.
    if (offset !== from) this.#ramp(fadeIn.gain, start, rise(this.#fade));
    sound.start(this.#seconds(start), this.#seconds(offset));
    ends.start(this.#seconds(start), this.#seconds(offset - from));
    if (!loop) sound.stop(this.#seconds(start + to - offset));

    const voice = { slot, sources: [sound, ends], fadeOut, start, offset, from, to };
    sound.onended = () => {
      // The event can come while the last samples are still being rendered.
      setTimeout(() => {
        fadeOut.disconnect();
        sound.buffer = ends.buffer = null; // or the spent nodes would keep them alive
      }, TIDY_AFTER_MS);
      if (this.#voice !== voice) return;
      this.#voice = null;
      this.onended();
    };
    this.#voice = voice;
    this.#settled = start + this.#fade;
    return this.#seconds(offset);
  }

  /** Fades out whatever plays, and returns the first frame of silence. */
  #release() {
    // The clock moves in steps of one hardware buffer, so that much may be rendered before this takes effect.
    const lead = this.#frames(this.#context instanceof AudioContext ? this.#context.baseLatency : 0) + RENDER_QUANTUM;
    const at = Math.max(this.#frames(this.#context.currentTime) + lead, this.#settled);
    if (!this.#voice) return at;
    this.#ramp(this.#voice.fadeOut.gain, at, rise(this.#fade).reverse());
    this.#settled = at + this.#fade;
    for (const source of this.#voice.sources) source.stop(this.#seconds(this.#settled));
    this.#voice = null;
    return this.#settled;
  }

  /**
   * @param {AudioParam} gain
   * @param {number} frame
   * @param {Float32Array} curve One value for each frame, and one to end on.
   */
  #ramp(gain, frame, curve) {
    if (curve.length < 2) return;
    gain.value = curve[0];
    gain.setValueCurveAtTime(curve, this.#seconds(frame), this.#seconds(curve.length - 1));
  }

  /**
   * Ones, with a fade at each end. Looped beside a sound, it fades every repeat.
   * @param {number} length
   */
  #envelopeOf(length) {
    if (this.#envelope?.length !== length) {
      const fade = rise(Math.min(this.#fade, Math.floor(length / 2)));
      this.#envelope = new AudioBuffer({ length, sampleRate: this.#context.sampleRate });
      const gains = this.#envelope.getChannelData(0).fill(1);
      gains.set(fade.subarray(0, -1));
      gains.set(fade.reverse().subarray(0, -1), length - fade.length + 1);
    }
    return this.#envelope;
  }

  /**
   * @param {Voice} voice
   * @param {number} frame
   */
  #positionAt({ start, offset, from, to }, frame) {
    const position = offset + Math.max(frame - start, 0);
    return this.#playback.loop ? from + ((position - from) % (to - from)) : Math.min(position, to);
  }

  /** @param {string} slot */
  #sound(slot) {
    return /** @type {Sound} */ (this.#sounds.get(slot));
  }

  /** @param {number} seconds */
  #frames(seconds) {
    return Math.round(seconds * this.#context.sampleRate);
  }

  /** @param {number} frames */
  #seconds(frames) {
    return frames / this.#context.sampleRate;
  }
}

/**
 * A raised cosine from 0 to 1 over a number of frames, both ends included.
 * @param {number} frames
 */
function rise(frames) {
  return Float32Array.from({ length: frames + 1 }, (_, n) => 0.5 - 0.5 * Math.cos((Math.PI * n) / frames));
}

/** @param {Float32Array} samples */
function peak(samples) {
  let largest = 0;
  for (let n = 0; n < samples.length; n++) if (Math.abs(samples[n]) > largest) largest = Math.abs(samples[n]);
  return largest;
}
