// The live page: starts a mode, tunes it, and shows what the rig hears.

import { call } from "../design/api.js";
import { attempt, byId, fields, rigUrl, watchers } from "./rig.js";
import { FREQUENCY, draw } from "./trace.js";

/** @typedef {import("./rig.js").Curve} Curve */

const HISTORY_S = 30;
const [mode, tuningForm] = /** @type {HTMLFormElement[]} */ ([byId("mode"), byId("tuning")]);
/** @type {Record<string, Record<string, number>>} */
const effects = JSON.parse(byId("effects").textContent ?? "");

let running = false;
/** @type {Curve | undefined} */
let comb;
/** @type {{atS: number, db: number[]}[]} */
let history = [];
/** @type {Promise<unknown>} */
let tuned = Promise.resolve();
let tuningWaits = false;

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} name
 * @param {object} properties
 * @param {...Node} children
 */
function make(name, properties, ...children) {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

function tuning() {
  const { effect, source_db, ambient_db } = fields(tuningForm);
  return { effect, source_db, ambient_db, parameters: fields(byId("parameters")) };
}

/** Sends one change at a time, and of those that pile up only the last. */
function tune() {
  if (!running || tuningWaits) return;
  tuningWaits = true;
  tuned = tuned.then(() => {
    tuningWaits = false;
    return attempt(() => call("PUT", `${rigUrl}/live/tuning`, tuning()));
  });
}

/** @param {string} effect */
function showParameters(effect) {
  const controls = Object.entries(effects[effect] ?? {}).map(([name, value]) =>
    make("label", { className: "control" }, make("span", { textContent: name }), make("input", { className: "field", type: "number", step: "any", name, value: Number(value.toPrecision(6)) })),
  );
  byId("parameters").replaceChildren(...controls);
  byId("parameters").hidden = controls.length === 0;
}

tuningForm.addEventListener("submit", (event) => event.preventDefault());
tuningForm.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || target.type !== "range") return;
  /** @type {Element} */ (target.nextElementSibling).textContent = `${target.value.replace("-", "−")} dB`;
  tune();
});
// A number counts only once it is typed whole.
tuningForm.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLSelectElement) showParameters(target.value);
  tune();
});

function showSettings() {
  for (const part of /** @type {NodeListOf<HTMLElement>} */ (mode.querySelectorAll("[data-modes]"))) {
    part.hidden = !part.dataset.modes?.split(" ").includes(fields(mode).mode);
  }
}

mode.addEventListener("change", showSettings);
// A browser may have restored the choices of an earlier visit.
showSettings();
showParameters(fields(tuningForm).effect);

mode.addEventListener("submit", async (event) => {
  event.preventDefault();
  const button = /** @type {HTMLElement} */ (mode.querySelector("[data-start]"));
  button.ariaBusy = "true";
  await attempt(async () => {
    /** @type {{comb?: Curve, too_late?: boolean, notes?: string[]}} */
    const report = await call("POST", `${rigUrl}/live`, { ...fields(mode), tuning: tuning() });
    [running, comb, history] = [true, report.comb, []];
    const notes = (report.notes ?? []).map((text, i) => make("p", { className: `message ${report.too_late && i === 0 ? "warn" : "info"}`, textContent: text }));
    byId("notes").replaceChildren(...notes);
  });
  button.ariaBusy = null;
});

byId("end").addEventListener("click", () => void attempt(() => call("DELETE", `${rigUrl}/live`)));

/** @param {Record<string, number>} peaks */
function showMeters(peaks) {
  const rows = Object.entries(peaks).map(([name, db]) =>
    make("div", {}, make("span", { textContent: name }), make("progress", { max: 80, value: db + 80, className: db > -6 ? "hot" : "", ariaLabel: name }), make("span", { textContent: db > -100 ? db.toFixed(0).replace("-", "−") : "–" })),
  );
  byId("meters").replaceChildren(...rows);
}

/** @param {Curve} curve */
const traceOf = ({ name, frequency_hz, db }) => ({ name, x: frequency_hz, y: db });

/** @param {number[] | undefined} errorDb */
function showConvergence(errorDb) {
  const nowS = performance.now() / 1000;
  history = history.filter(({ atS }) => atS > nowS - HISTORY_S);
  if (errorDb) history.push({ atS: nowS, db: errorDb });
  byId("convergence").hidden = history.length === 0;
  const traces = ["Left", "Right"].map((ear, i) => ({
    name: errorDb ? `${ear}: ${errorDb[i].toFixed(1).replace("-", "−")} dB` : ear,
    x: history.map(({ atS }) => atS - nowS),
    y: history.map(({ db }) => db[i]),
  }));
  draw(byId("convergence"), { min: -HISTORY_S, max: 0, step: 10, unit: "s" }, { min: -60, max: 0, step: 20, unit: "dB" }, traces);
}

watchers.push((state) => {
  running = state?.status?.deck === "live";
  byId("end").hidden = !running;
  const t = state?.telemetry;
  showMeters(t?.peak_db ?? {});
  const counts = t ? [`Dropouts: ${t.dropouts}`, `Samples limited: ${t.limited_frames}`] : ["Waiting for the rig."];
  if (t?.head_deg) counts.push(`Head: ${t.head_deg.map((deg) => `${deg.toFixed(0)}°`).join(", ")}`);
  if (t?.held) counts.push("A dropout has frozen the adaptation: start the mode again");
  byId("counts").textContent = counts.join(" · ");
  draw(byId("spectrum"), FREQUENCY, { min: -100, max: 0, step: 20, unit: "dB" }, (t?.spectrum ?? []).map(traceOf));
  showConvergence(t?.error_db);
  byId("comb").hidden = !comb;
  if (comb) draw(byId("comb"), FREQUENCY, { min: -30, max: 10, step: 10, unit: "dB" }, [traceOf(comb)]);
});
