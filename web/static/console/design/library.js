// The library's page.

import { byFolder, call, library } from "./api.js";
import { all, count, el, fill, icon, iconButton, one, progress, refusal } from "./dom.js";
import { describe, playButton, plots } from "./sound.js";
import { dropZone } from "./upload.js";

const find = /** @type {HTMLInputElement} */ (one(document, "#find"));

/**
 * @param {import("./api.js").LibraryFile} file
 * @param {string} folder
 */
function row({ id, name, facts }, folder) {
  const url = `/api/v1/library/${id}`;
  const azimuth = el("input", { class: "field", type: "number", min: -360, max: 360, step: 15, value: 0, onchange: draw });
  const picture = el("div");
  const body = el("div", { class: "body", hidden: true }, facts.kind === "sofa" && el("label", { class: "control narrow" }, el("span", {}, "Azimuth in degrees"), azimuth), picture);
  async function draw() {
    fill(picture, await call("GET", `${url}?azimuth=${azimuth.value}`).then(plots, refusal));
  }
  const sound = facts.kind !== "model";
  const about = sound ? (facts.measurements ? `SOFA, ${count(facts.measurements, "response")} · ` : "") + describe(facts) : "Direction model";
  const toggle = el("button", { type: "button", class: "toggle", "aria-expanded": "false", disabled: !sound }, icon("open"), el("strong", {}, name.slice(folder ? folder.length + 1 : 0)), el("small", {}, about));
  toggle.addEventListener("click", () => {
    body.hidden = !body.hidden;
    toggle.ariaExpanded = String(!body.hidden);
    if (picture.firstChild) return;
    fill(picture, progress("Analysing…"));
    void draw();
  });
  const remove = () => confirm(`Remove ${name} from your library? Experiments that use it keep it.`) && call("DELETE", url).then(show, report);
  const header = el("div", { class: "head" }, toggle, sound && playButton(name, () => `${url}/sound?azimuth=${azimuth.value}`), iconButton("remove", `Remove ${name}`, remove));
  return el("li", { class: "entry", "data-name": name.toLowerCase() }, header, body);
}

/** @param {Error} error */
function report(error) {
  fill(one(document, "#trouble"), error.message).hidden = false;
}

function filter() {
  for (const entry of all(document, ".entry")) entry.hidden = !entry.dataset.name?.includes(find.value.toLowerCase());
  for (const folder of all(document, "#folders > section")) folder.hidden = !folder.querySelector(".entry:not([hidden])");
}

async function show() {
  const files = await library();
  const folders = [...byFolder(files)].map(([folder, held]) =>
    el("section", { class: "card panel" }, el("h2", {}, folder || "Loose files"), el("ul", { class: "entries" }, ...held.map((file) => row(file, folder)))),
  );
  fill(one(document, "#folders"), ...folders);
  /** @type {HTMLElement} */ (find.parentElement).hidden = files.length < 12 && !find.value;
  filter();
}

find.addEventListener("input", filter);
dropZone(() => show().catch(report));
show().catch(report);
