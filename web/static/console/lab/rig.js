// The bar that shows a rig's state and stops it, and the calls that the lab's pages share.

import { call } from "../design/api.js";

/** @typedef {{name: string, frequency_hz: number[], db: number[]}} Curve */

/**
 * @typedef {object} Telemetry
 * @property {Record<string, number>} peak_db
 * @property {Curve[]} [spectrum]
 * @property {number[]} [error_db]
 * @property {boolean} [held]
 * @property {number[]} [head_deg]
 * @property {number} dropouts
 * @property {number} limited_frames
 */

/**
 * @typedef {object} RigState
 * @property {boolean} revoked
 * @property {boolean} handed_over
 * @property {{muted?: string, deck?: string} | null} status
 * @property {string} [progress]
 * @property {string} [muted_because]
 * @property {Telemetry} [telemetry]
 */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const bar = /** @type {HTMLElement | null} */ (document.querySelector("[data-rig]"));
export const rigUrl = bar?.dataset.rig ?? "";

/** @type {((state: RigState | null) => void)[]} Each is told of every new state, or of null if there is none. */
export const watchers = [];

/** @param {string} text */
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * Runs something, and shows why if it is refused.
 * @param {() => Promise<unknown>} work
 */
export async function attempt(work) {
  const refusal = byId("refusal");
  try {
    await work();
    refusal.hidden = true;
    return true;
  } catch (error) {
    refusal.textContent = capital(/** @type {Error} */ (error).message);
    refusal.hidden = false;
    refusal.scrollIntoView({ block: "center" });
    return false;
  }
}

/**
 * A form's named fields as the API takes them. Empty ones are left to their defaults.
 * @param {ParentNode} form
 * @returns {Record<string, any>}
 */
export function fields(form) {
  const inputs = /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll("input[name], select[name]")]);
  const typed = (/** @type {HTMLInputElement} */ input) =>
    input.type === "checkbox" ? input.checked : ["number", "range"].includes(input.type) ? input.valueAsNumber : input.value;
  return Object.fromEntries(inputs.filter((input) => input.value !== "").map((input) => [input.name, typed(input)]));
}

/**
 * @param {RigState | null} state
 * @returns {[tone: string, tag: string, news: string]}
 */
function describe(state) {
  if (!state) return ["bad", "Unknown", "The server cannot be reached. Enter at the agent's terminal stops the rig."];
  if (state.revoked) return ["bad", "Revoked", "Pair it again to go on."];
  if (!state.status) return ["warn", "Not connected", "Start auricle-agent run on the lab computer."];
  if (state.status.muted) return ["bad", "Stopped", capital(state.muted_because ?? "").split("\n")[0]];
  if (state.status.deck === "live") return ["info", "Live", ""];
  return ["good", "Connected", state.progress ?? (state.handed_over ? "A subject has the rig. Any sound from here pauses their session." : "")];
}

/** @param {boolean} meters */
async function follow(meters) {
  for (;;) {
    /** @type {RigState | null} */
    const state = await call("GET", rigUrl + (meters ? "?telemetry" : ""), undefined, AbortSignal.timeout(10_000)).catch(() => null);
    const [tone, tag, news] = describe(state);
    Object.assign(byId("rig-tag"), { className: `tag ${tone}`, textContent: tag });
    if (byId("rig-news").textContent !== news) byId("rig-news").textContent = news;
    byId("resume").hidden = !state?.status?.muted;
    for (const watcher of watchers) watcher(state);
    await new Promise((resolve) => setTimeout(resolve, meters && !document.hidden ? 200 : 700));
  }
}

if (bar) {
  const stop = () => void attempt(() => call("POST", `${rigUrl}/stop`));
  byId("stop").addEventListener("click", stop);
  addEventListener("keydown", (event) => event.key === "Escape" && !document.querySelector("dialog[open]") && stop());
  byId("resume").addEventListener("click", () => void attempt(() => call("POST", `${rigUrl}/resume`)));
  void follow(bar.hasAttribute("data-meters"));
}
