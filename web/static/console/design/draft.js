// The draft as the browser has it, and the saving of edits, one at a time and in order.

import { call } from "./api.js";
import { one } from "./dom.js";

/** @typedef {import("./api.js").Refused} Refused */
/** @typedef {{key: string, text?: string, children?: Value[], shared?: boolean}} Value */
/** @typedef {{severity: string, line: number, path: string[] | null, cause: string, fix?: string, repair?: string}} Finding */
/** @typedef {{op: string, path: string[], value?: unknown, text?: string, to?: number}} Change */
/** @typedef {{changes?: Change[], source?: string, attach?: number[], grid?: object, repair?: string, restore?: number}} Edit */
/** @typedef {{revision: number, version: number, author: string, source: string, files: Record<string, string>, values: Value | null, findings: Finding[]}} State */

export const experimentURL = one(document, ".editor").dataset.api ?? "";
export const draftURL = `${experimentURL}/draft`;

const typingPauseMS = 450;
const retryMS = 3000;

/**
 * Its events are: saving; saved; replaced, after which forms must be rebuilt; refused; and conflict.
 */
class Draft extends EventTarget {
  /** Earlier revisions of this visit, for undoing. @type {number[]} */
  past = [];
  /** Why the last save failed. @type {Refused | null} */
  refused = null;
  /** What was typed and not yet sent. @type {Edit | null} */
  #typed = null;
  #timer = 0;
  #queue = Promise.resolve(true);
  #waiting = 0;
  #restructuring = false;

  /** @param {State} state */
  constructor(state) {
    super();
    this.state = state;
  }

  get unsaved() {
    return this.#typed !== null || this.#waiting > 0;
  }

  /** @param {string[]} path */
  at(path) {
    /** @type {Value | undefined} */
    let value = this.state.values ?? undefined;
    for (const key of path) value = value?.children?.find((child) => child.key === key);
    return value;
  }

  /** @param {string[]} path */
  keys(path) {
    return this.at(path)?.children?.map((child) => child.key) ?? [];
  }

  /**
   * Saves a new text or a changed value after a pause. The page already shows it.
   * @param {string | Change} typed
   */
  type(typed) {
    if (typeof typed === "string") this.#typed = { source: typed };
    else this.#typed = { changes: [...(this.#typed?.changes ?? []).filter((change) => String(change.path) !== String(typed.path)), typed] };
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.flush(), typingPauseMS);
    this.#tell("saving");
  }

  /** Resolves, once all is sent, to whether the last save worked. */
  flush() {
    clearTimeout(this.#timer);
    const typed = this.#typed;
    this.#typed = null;
    return typed ? this.#enqueue(typed) : this.#queue;
  }

  /**
   * Saves an edit that changes the forms. A second one meanwhile would count places in forms that are out of date, and is dropped.
   * @param {Edit} edit
   */
  async restructure(edit) {
    if (this.#restructuring) return false;
    this.#restructuring = true;
    void this.flush();
    const saved = await this.#enqueue(edit);
    this.#restructuring = false;
    if (!this.#conflicted) this.#tell("replaced");
    return saved;
  }

  /** @param {Change[]} changes */
  change(...changes) {
    return this.restructure({ changes });
  }

  async undo() {
    await this.flush();
    const kept = this.past.slice(0, -1);
    if (this.past.length > 0 && (await this.restructure({ restore: this.past.at(-1) }))) this.past = kept;
    this.#tell("saved");
  }

  /**
   * Ends a conflict.
   * @param {boolean} keepMine
   */
  async resolve(keepMine) {
    await this.flush();
    const mine = this.refused?.body.kept_as;
    this.state = await call("GET", draftURL);
    this.refused = null;
    this.past = [];
    if (keepMine) await this.restructure({ restore: mine });
    else for (const event of ["saved", "replaced"]) this.#tell(event);
  }

  get #conflicted() {
    return this.refused?.status === 409;
  }

  /** @param {Edit} edit */
  #enqueue(edit) {
    this.#waiting++;
    this.#tell("saving");
    return (this.#queue = this.#queue.then(() => this.#send(edit)));
  }

  /**
   * @param {Edit} edit
   * @returns {Promise<boolean>}
   */
  async #send(edit) {
    // After a conflict, further edits build on the text that was set aside, and are set aside too.
    const base = this.#conflicted ? this.refused?.body.kept_as : this.state.revision;
    try {
      const state = await call("PATCH", draftURL, { revision: base, ...edit });
      if (state.revision !== base) this.past.push(base);
      [this.state, this.refused] = [state, null];
    } catch (error) {
      const refused = /** @type {Refused} */ (error);
      if (!this.#conflicted || refused.status === 409) this.refused = refused;
      if (refused.status === 0 || refused.status >= 500 || refused.status === 401) {
        this.#tell("refused");
        await new Promise((resolve) => setTimeout(resolve, retryMS));
        return this.#send(edit);
      }
    }
    this.#waiting--;
    this.#tell(this.#conflicted ? "conflict" : this.refused ? "refused" : "saved");
    return !this.refused;
  }

  /** @param {string} event */
  #tell(event) {
    this.dispatchEvent(new Event(event));
  }
}

export const draft = new Draft(await call("GET", draftURL));
