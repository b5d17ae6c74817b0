// Keeps decoded audio in little memory.

const FULL_SCALE = 32768;

/** A decoded sound. Until it is needed, one of 16 bits can wait in half the memory. */
export class Sound {
  /** @type {AudioBuffer | Int16Array<ArrayBuffer>[]} */
  #samples;
  #sampleRate;

  /** @param {AudioBuffer} buffer */
  constructor(buffer) {
    this.#samples = buffer;
    this.#sampleRate = buffer.sampleRate;
    this.channels = buffer.numberOfChannels;
    this.length = buffer.length;
  }

  /** Does nothing unless every sample stays the same. */
  pack() {
    const packed = channelsOf(this.buffer()).map(narrow);
    if (packed.every((codes) => codes !== null)) this.#samples = packed;
  }

  /** The sound, followed by silence if its length has been raised. */
  buffer() {
    if (this.#samples instanceof AudioBuffer && this.#samples.length === this.length) return this.#samples;
    const sources = this.#samples instanceof AudioBuffer ? channelsOf(this.#samples) : this.#samples;
    this.#samples = new AudioBuffer({ numberOfChannels: this.channels, sampleRate: this.#sampleRate, length: this.length });
    for (const [c, output] of channelsOf(this.#samples).entries()) {
      const source = sources[c];
      if (source instanceof Int16Array) widen(source, output);
      else output.set(source);
    }
    return this.#samples;
  }
}

/** @param {AudioBuffer} buffer */
export function channelsOf(buffer) {
  return Array.from({ length: buffer.numberOfChannels }, (_, c) => buffer.getChannelData(c));
}

/** @param {Float32Array} samples */
function narrow(samples) {
  const codes = new Int16Array(samples.length);
  for (let n = 0; n < samples.length; n++) {
    codes[n] = samples[n] * FULL_SCALE;
    if (codes[n] !== samples[n] * FULL_SCALE) return null;
  }
  return codes;
}

/**
 * @param {Int16Array<ArrayBuffer>} codes Given up at once, in browsers that can.
 * @param {Float32Array} output
 */
function widen(codes, output) {
  for (let n = 0; n < codes.length; n++) output[n] = codes[n] / FULL_SCALE;
  codes.buffer.transfer?.(0);
}

/**
 * Left alone, Chromium's garbage collector lets hundreds of megabytes of spent audio pile up. Asking
 * for a large buffer makes it run. The buffer is never touched, so it takes no real memory there.
 */
export function urgeCollection() {
  if (!("memory" in performance)) return null; // another engine might fill the buffer
  try {
    return new ArrayBuffer(256 << 20);
  } catch {
    return null; // a device that is this short of memory collects by itself
  }
}
