// Splits the one response that holds a page's sounds.

const PIECE_BYTES = 256 << 10;

/**
 * Yields each audio file as soon as it has arrived, so that decoding overlaps the download.
 * Each has its length and its padding's length before it, as big-endian 32-bit numbers.
 * A length of 0 stands for an earlier sound, whose index follows and is yielded.
 * @param {Response} response
 * @returns {AsyncGenerator<ArrayBuffer | number>}
 */
export async function* unbundle(response) {
  const nextPiece = piecesOf(/** @type {ReadableStream<Uint8Array>} */ (response.body));
  /** @type {Uint8Array} */
  let rest = new Uint8Array(0);

  /** Whether there are more bytes, which are then in rest. */
  async function more() {
    while (rest.length === 0) {
      const piece = await nextPiece();
      if (!piece) return false;
      rest = piece;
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

/**
 * Where the browser can, each piece arrives in the memory of the one before.
 * @param {ReadableStream<Uint8Array>} stream
 * @returns {() => Promise<Uint8Array | undefined>} Gives nothing at the end.
 */
function piecesOf(stream) {
  try {
    const reader = stream.getReader({ mode: "byob" });
    let memory = new ArrayBuffer(PIECE_BYTES);
    return async () => {
      const { done, value } = await reader.read(new Uint8Array(memory));
      if (done) return undefined;
      memory = value.buffer;
      return value;
    };
  } catch {
    const reader = stream.getReader();
    return async () => (await reader.read()).value;
  }
}
