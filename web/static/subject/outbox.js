// Keeps an answer in the browser until the server has committed it, through reloads and closed tabs.

import { Refusal, persist, request } from "./api.js";

/** @typedef {import("./page.js").Answer} Answer */
/** @typedef {import("./session.js").Receipt} Receipt */
/** @typedef {{page: number, answer: Answer}} Letter */

export class Outbox {
  #url;
  #key;

  /** @param {string} url The session's address in the API. */
  constructor(url) {
    this.#url = url;
    this.#key = `auricle-outbox:${url}`;
  }

  /**
   * The answer that an earlier visit could not deliver, if any.
   * @returns {Letter | null}
   */
  waiting() {
    return withStorage((storage) => JSON.parse(storage.getItem(this.#key) ?? "null"));
  }

  /**
   * Resolves once the answer is committed, and rejects only if the server refuses it.
   * @param {Letter} letter
   * @param {() => void} onDelay Called each time the answer has to wait.
   * @returns {Promise<Receipt>}
   */
  async send(letter, onDelay) {
    withStorage((storage) => storage.setItem(this.#key, JSON.stringify(letter)));
    const options = { method: "PUT", headers: { "Content-Type": "application/json" }, body: JSON.stringify(letter.answer) };
    const deliver = async () => {
      const receipt = await (await request(`${this.#url}/pages/${letter.page}/answer`, options)).json();
      // A captive portal can answer 200 too.
      if (!(receipt.position > letter.page)) throw new Error("that was not a receipt");
      return receipt;
    };
    try {
      const receipt = await persist(deliver, () => {
        onDelay();
        return true;
      });
      this.#forget(letter);
      return receipt;
    } catch (error) {
      if (error instanceof Refusal) this.#forget(letter);
      throw error;
    }
  }

  /** @param {Letter} letter */
  #forget(letter) {
    // Another tab may have left a later answer here.
    if (this.waiting()?.page === letter.page) withStorage((storage) => storage.removeItem(this.#key));
  }
}

/**
 * Storage can be turned off or full. The answer then waits in memory alone.
 * @template T
 * @param {(storage: Storage) => T} use
 */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}
