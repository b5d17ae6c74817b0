// Hearing a material or a condition, and seeing what its chain does, while it is edited.

import { call } from "./api.js";
import { el, fill, options, progress, refusal } from "./dom.js";
import { draft, draftURL } from "./draft.js";
import { describe, playButton, plots } from "./sound.js";

let lastMaterial = "";

/** The last picture of each stimulus stays up while the next is rendered. @type {Map<string, import("./sound.js").Portrait>} */
const pictures = new Map();

/**
 * @param {boolean} isCondition
 * @param {string} name
 */
export function audition(isCondition, name) {
  const materials = draft.keys(["materials"]);
  if (isCondition && materials.length === 0) return null;
  const select = el("select", { class: "field", "aria-label": "Material to hear" }, ...options(materials.map((material) => [material]), lastMaterial));
  const query = (condition = isCondition ? name : "") => String(new URLSearchParams({ material: isCondition ? select.value : name, condition }));
  const sound = (/** @type {string} */ stimulus) => `${draftURL}/sound?${stimulus}&revision=${draft.state.revision}`;
  const picture = el("div", { class: "stack" }, progress("Rendering…"));
  const show = (/** @type {import("./sound.js").Portrait | undefined} */ p) => p && fill(picture, plots(p), el("small", {}, [describe(p), ...(p.notes ?? [])].join(". ")));
  let request = new AbortController();
  async function refresh() {
    request.abort();
    const [{ signal }, stimulus] = [(request = new AbortController()), query()];
    picture.ariaBusy = "true";
    try {
      pictures.set(stimulus, await call("GET", `${draftURL}/audition?${stimulus}`, undefined, signal));
      show(pictures.get(stimulus));
    } catch (error) {
      if (signal.aborted) return;
      fill(picture, /** @type {{status: number}} */ (error).status === 422 ? el("small", {}, "This can be heard once its problems are mended.") : refusal(error));
    }
    picture.ariaBusy = "false";
  }
  select.addEventListener("change", () => {
    lastMaterial = select.value;
    void refresh();
  });
  show(pictures.get(query()));
  void refresh();
  const buttons = [playButton(name, () => sound(query()), true), isCondition && playButton("original", () => sound(query("")), true), isCondition && select];
  return el("div", { class: "audition", onrefresh: refresh }, el("div", { class: "actions" }, ...buttons), picture);
}
