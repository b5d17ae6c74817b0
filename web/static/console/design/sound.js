// Hearing a sound, and seeing its waveform and spectrum.

import { clamp, el, fill, icon, svg } from "./dom.js";

/**
 * @typedef {object} Portrait
 * @property {number} seconds
 * @property {number} channels
 * @property {number} sample_rate
 * @property {number | null} loudness_lufs
 * @property {number[]} peaks
 * @property {number[]} frequencies_hz
 * @property {number[][]} spectrum_db
 * @property {(number | null)[][]} [response_db]
 * @property {string[]} [notes]
 */

const player = new Audio();
let stop = () => {};
for (const type of ["ended", "error"]) player.addEventListener(type, () => stop());

/**
 * One sound plays at a time.
 * @param {string} name
 * @param {() => string} url
 * @param {boolean} [worded] shows the name beside the symbol
 */
export function playButton(name, url, worded) {
  const button = el("button", { type: "button", class: worded ? "button small hear" : "tool hear", "aria-label": `Play ${name}` });
  const show = (/** @type {boolean} */ playing) => {
    button.ariaPressed = String(playing);
    fill(button, icon(playing ? "stop" : "play"), worded && name);
  };
  button.addEventListener("click", () => {
    const wasPlaying = button.ariaPressed === "true";
    stop();
    if (wasPlaying) return;
    stop = () => {
      player.pause();
      show(false);
    };
    show(true);
    player.src = url();
    player.play().catch(() => {}); // the error event reports it
  });
  show(false);
  return button;
}

/** @param {{seconds: number, channels: number, sample_rate: number, loudness_lufs?: number | null}} facts */
export function describe({ seconds, channels, sample_rate: rateHz, loudness_lufs: lufs }) {
  const length = seconds < 1 ? `${(1000 * seconds).toFixed(0)} ms` : `${seconds.toFixed(1)} s`;
  const loudness = typeof lufs === "number" && `${lufs.toFixed(1).replace("-", "−")} LUFS`;
  return [length, ["mono", "stereo"][channels - 1] ?? `${channels} channels`, `${rateHz / 1000} kHz`, loudness].filter(Boolean).join(" · ");
}

const [width, height, left, bottom] = [340, 150, 32, 20];

/**
 * @param {string} caption
 * @param {Element[]} parts
 */
function figure(caption, ...parts) {
  return el("figure", {}, el("figcaption", {}, caption), svg("svg", { class: "plot", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": caption }, ...parts));
}

/**
 * @param {number} x
 * @param {number} y
 * @param {string} anchor
 * @param {string} text
 */
const label = (x, y, anchor, text) => svg("text", { x, y, "text-anchor": anchor }, text.replace("-", "−"));

/** @param {Portrait} p */
function waveform({ peaks, seconds }) {
  const [middle, top] = [(height - bottom) / 2, Math.max(...peaks, 1e-9)];
  const edge = (/** @type {number} */ sign) => peaks.map((peak, i) => `${(i * width) / Math.max(peaks.length - 1, 1)},${middle + sign * (0.3 + ((middle - 4) * peak) / top)}`);
  const outline = svg("polygon", { class: "wave", points: [...edge(1), ...edge(-1).reverse()].join(" ") });
  const caption = `Waveform, peak ${(20 * Math.log10(top)).toFixed(1).replace("-", "−")} dBFS`;
  return figure(caption, outline, label(0, height - 4, "start", "0"), label(width, height - 4, "end", `${seconds.toPrecision(3)} s`));
}

/**
 * @param {string} caption
 * @param {number[]} frequenciesHz
 * @param {(number | null)[][]} curves in decibels
 */
function levels(caption, frequenciesHz, curves) {
  const known = curves.flat().filter((level) => level !== null);
  const [highest, lowest] = [Math.max(...known, -0.5), Math.min(...known, 0)];
  const step = [3, 6, 10, 20].find((size) => highest - lowest < 3 * size) ?? 20;
  const top = step * Math.ceil((highest + 0.5) / step);
  const lastHz = frequenciesHz[frequenciesHz.length - 1];
  const x = (/** @type {number} */ hz) => left + ((width - left) * Math.log(hz / 20)) / Math.log(lastHz / 20);
  const y = (/** @type {number} */ db) => 6 + (height - bottom - 6) * clamp((top - db) / (4 * step), 0, 1);
  const parts = [];
  for (let db = top; db >= top - 4 * step; db -= step) {
    parts.push(svg("path", { class: "rule", d: `M${left} ${y(db)}H${width}` }), label(left - 5, y(db) + 4, "end", String(db)));
  }
  for (const hz of [100, 1000, 10000].filter((tick) => tick < lastHz)) {
    parts.push(svg("path", { class: "rule", d: `M${x(hz)} 6V${height - bottom}` }), label(x(hz), height - 4, "middle", hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`));
  }
  for (const [c, curve] of curves.entries()) {
    const d = curve.map((db, i) => (db === null ? "" : `${typeof curve[i - 1] === "number" ? "L" : "M"}${x(frequenciesHz[i])} ${y(db)}`)).join("");
    parts.push(svg("path", { class: `curve channel-${c}`, d }));
  }
  return figure(caption + (curves.length > 1 ? " (right ear dashed)" : ""), ...parts);
}

/** @param {Portrait} p */
export function plots(p) {
  const peak = Math.max(...p.spectrum_db.flat());
  const spectrum = p.response_db
    ? levels("Change from the material, dB", p.frequencies_hz, p.response_db)
    : levels("Spectrum, dB below its peak", p.frequencies_hz, p.spectrum_db.map((curve) => curve.map((db) => db - peak - 0.5)));
  return el("div", { class: "plots" }, waveform(p), spectrum);
}
