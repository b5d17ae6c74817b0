// The page that starts an experiment.

import { byFolder, call, library, post } from "./api.js";
import { all, button, count, el, fill, one, options, progress, refusal, sentence } from "./dom.js";
import { proposeGrid } from "./grid.js";
import { dropZone } from "./upload.js";

const form = /** @type {HTMLFormElement} */ (one(document, "#start"));
const designPage = (/** @type {{id: string}} */ experiment) => `/console/experiments/${encodeURIComponent(experiment.id)}/design`;
let shown = el("p");
let creating = false;

/**
 * @param {Element} place
 * @param {unknown} error
 */
function report(place, error) {
  shown.remove();
  shown = Object.assign(refusal(error), { role: "alert" });
  place.closest(".panel")?.append(shown);
  shown.scrollIntoView({ block: "nearest" });
}

/**
 * @param {Element} place
 * @param {object} start
 */
async function create(place, start) {
  if (creating) return;
  creating = true;
  await call("POST", "/api/v1/experiments", start).then((experiment) => location.assign(designPage(experiment)), (error) => report(place, error));
  creating = false;
}

/** @type {Map<string, import("./api.js").LibraryFile>} */
const gathered = new Map();

/** @param {import("./api.js").LibraryFile[]} files join those that came before */
async function propose(files) {
  for (const file of files) gathered.set(file.name, file);
  const grid = await proposeGrid(one(form, "#grid"), [...gathered.values()]);
  const field = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
  field("method").value = grid.conditions.includes("reference") ? "mushra" : "pairwise";
  field("title").value ||= [...byFolder(files).keys()][0].replace(/[_-]+/g, " ").replace(/^./, (first) => first.toUpperCase());
  form.hidden = false;
  one(document, "#reuse").hidden = true;
  form.onsubmit = (event) => {
    event.preventDefault();
    void create(form, { grid, method: field("method").value, title: field("title").value });
  };
}

/**
 * @param {File} zip
 * @param {string} study
 */
async function open(zip, study) {
  const into = one(document, "#imported");
  into.parentElement?.scrollIntoView({ block: "nearest" });
  try {
    const sent = (/** @type {number} */ bytes) => fill(into, bytes < zip.size ? progress("Uploading…", bytes / zip.size) : progress("Reading…"));
    const { experiment, studies, notes } = await post(`/api/v1/imports?study=${encodeURIComponent(study)}`, zip, sent);
    if (!experiment) {
      const select = el("select", { class: "field grows", "aria-label": "Study" }, ...options(studies.map((/** @type {string} */ name) => [name]), ""));
      fill(into, el("p", {}, "The zip holds several studies. Which one?"), el("p", { class: "actions" }, select, button("Open", () => open(zip, select.value), "button")));
    } else if (notes.length === 0) {
      location.assign(designPage(experiment));
    } else {
      const items = notes.map((/** @type {import("./draft.js").Finding} */ note) => el("li", {}, note.line > 0 && `Line ${note.line}: `, sentence(note.cause), el("br"), el("small", {}, sentence(note.fix ?? ""))));
      const heading = el("p", { class: "message warn" }, `Imported, with ${count(notes.length, "thing")} to look over:`);
      fill(into, heading, el("ul", { class: "plain" }, ...items), el("p", {}, el("a", { class: "button primary", href: designPage(experiment) }, "Open the draft")));
    }
  } catch (error) {
    fill(into, refusal(error));
  }
}

dropZone((files) => propose(files).catch((error) => report(form, error)), (zip) => open(zip, ""));
for (const template of all(document, "[data-template]")) {
  template.addEventListener("click", () => create(template, { template: template.dataset.template }));
}
one(document, "#copy").addEventListener("submit", (event) => {
  event.preventDefault();
  const copy = /** @type {HTMLFormElement} */ (event.target);
  void create(copy, { copy: new FormData(copy).get("copy") });
});
const chooser = /** @type {HTMLInputElement} */ (one(document, "#import"));
chooser.addEventListener("change", () => {
  if (chooser.files?.[0]) void open(chooser.files[0], "");
  chooser.value = "";
});

// The library lists the newest file of a name first, and it is the last that counts.
const folders = [...byFolder(await library())].map(([name, files]) => button(name || "Loose files", () => propose([...files].reverse()).catch((error) => report(form, error))));
fill(one(document, "#reuse"), el("small", {}, "Or use a folder from your library:"), ...folders).hidden = folders.length === 0 || !form.hidden;
