// Splits the one response that holds a page's sounds.

/**
 * Yields each audio file as soon as it has arrived, so that decoding overlaps the download.
 * Each has its length and its padding's length before it, as big-endian 32-bit numbers.
 * A length of 0 stands for an earlier sound, whose index follows and is yielded.
 * @param {Response} response
 * @returns {AsyncGenerator<ArrayBuffer | number>}
 */
export async function* unbundle(response) {
  const reader = /** @type {ReadableStream<Uint8Array>} */ (response.body).getReader();
  /** @type {Uint8Array} */
  let rest = new Uint8Array(0);

  /** Whether there are more bytes, which are then in rest. */
  async function more() {
    while (rest.length === 0) {
      const { done, value } = await reader.read();
      if (done) return false;
      rest = value;
    }
    return true;
  }

  /** @param {number} length */
  async function take(length) {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      if (!(await more())) throw new Error("the sounds arrived cut short");
      const piece = rest.subarray(0, length - filled);
      bytes.set(piece, filled);
      filled += piece.length;
      rest = rest.subarray(piece.length);
    }
    return bytes.buffer;
  }

  while (await more()) {
    const header = new DataView(await take(8));
    const [length, second] = [header.getUint32(0), header.getUint32(4)];
    if (length === 0) {
      yield second;
    } else {
      yield await take(length);
      await take(second);
    }
  }
}
