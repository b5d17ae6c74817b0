// Talks to the server, over a network that may come and go.

/** An answer from the server that asking again would not change. */
export class Refusal extends Error {
  /** @param {number} status */
  constructor(status) {
    super(`the server answered ${status}`);
    this.status = status;
  }
}

/** The server has stopped a page, because it cannot send its sounds as they were published. */
export class SoundsStopped extends Error {}

export const CONFLICT = 409;

/** The statuses with which Auricle itself says no. Any other failure may be a proxy's, and pass. */
const FINAL = [400, CONFLICT, 410, 413, 422];

/** A request that has had no reply for this long is given up, and can be tried again. */
const REPLY_TIMEOUT_MS = 20_000;

/**
 * @param {string} url
 * @param {RequestInit} [options]
 */
export async function request(url, options) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), REPLY_TIMEOUT_MS);
  try {
    const response = await fetch(url, { ...options, cache: "no-store", signal: abort.signal });
    if (FINAL.includes(response.status)) throw new Refusal(response.status);
    if (response.headers.get("X-Auricle-Trouble") === "sounds") throw new SoundsStopped();
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return response;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Tries something until it works, or fails for good.
 * @template T
 * @param {() => Promise<T>} attempt
 * @param {(error: unknown) => boolean} shouldRetry Told of each failure.
 * @returns {Promise<T>}
 */
export async function persist(attempt, shouldRetry) {
  for (let delay = 250; ; delay = Math.min(2 * delay, 4000)) {
    try {
      return await attempt();
    } catch (error) {
      if (error instanceof Refusal || !shouldRetry(error)) throw error;
    }
    // The jitter keeps a room full of tablets from retrying in step.
    await new Promise((resolve) => setTimeout(resolve, delay * (0.5 + Math.random())));
  }
}
