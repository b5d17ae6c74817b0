// Draws curves that change several times a second.

/** @typedef {{min: number, max: number, step?: number, unit: string}} Axis Without a step, it is a logarithmic axis of frequency. */
/** @typedef {{name: string, x: number[], y: number[]}} Trace */

/** @type {Axis} */
export const FREQUENCY = { min: 20, max: 20000, unit: "Hz" };

const MARGIN = { left: 58, right: 12, top: 10, bottom: 24 };

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function shape(name, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.textContent = text;
  return element;
}

/** @param {Axis} axis */
function ticks({ min, max, step }) {
  return step ? Array.from({ length: (max - min) / step + 1 }, (_, i) => min + i * step) : [100, 1000, 10000];
}

/**
 * @param {Axis} axis
 * @param {number} from
 * @param {number} to
 */
function scale({ min, max, step }, from, to) {
  const warp = step ? (/** @type {number} */ v) => v : Math.log;
  return (/** @type {number} */ v) => from + ((to - from) * (warp(Math.min(Math.max(v, min), max)) - warp(min))) / (warp(max) - warp(min));
}

/**
 * @param {HTMLElement} panel Holds an svg and a legend.
 * @param {Axis} x
 * @param {Axis} y
 * @param {Trace[]} traces
 */
export function draw(panel, x, y, traces) {
  const svg = /** @type {SVGSVGElement} */ (panel.querySelector("svg"));
  const [right, bottom] = [svg.clientWidth - MARGIN.right, svg.clientHeight - MARGIN.bottom];
  const [across, up] = [scale(x, MARGIN.left, right), scale(y, bottom, MARGIN.top)];
  const label = (/** @type {number} */ v, /** @type {Axis} */ { unit }) => (v >= 1000 ? `${v / 1000} k${unit}` : `${v} ${unit}`).replace("-", "−");
  svg.replaceChildren(
    ...ticks(x).flatMap((v) => [
      shape("line", { x1: across(v), x2: across(v), y1: MARGIN.top, y2: bottom }),
      shape("text", { x: across(v), y: bottom + 17, "text-anchor": "middle" }, label(v, x)),
    ]),
    ...ticks(y).flatMap((v) => [
      shape("line", { x1: MARGIN.left, x2: right, y1: up(v), y2: up(v) }),
      shape("text", { x: MARGIN.left - 6, y: up(v) + 4, "text-anchor": "end" }, label(v, y)),
    ]),
    ...traces.map((trace, i) => shape("polyline", { class: `trace-${i}`, points: trace.x.map((v, n) => `${across(v).toFixed(1)},${up(trace.y[n]).toFixed(1)}`).join(" ") })),
  );
  const legend = traces.map(({ name }, i) => Object.assign(document.createElement("span"), { className: `trace-${i}`, textContent: name }));
  panel.querySelector(".legend")?.replaceChildren(...legend);
}
