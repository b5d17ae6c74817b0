// The table of materials and conditions that is proposed for uploaded files, for correction.

import { call } from "./api.js";
import { button, count, el, fill, iconButton, options } from "./dom.js";
import { playButton } from "./sound.js";

/** @typedef {{materials: string[], conditions: string[], files: number[][]}} Grid */

/**
 * Shows a proposal. The grid that it returns follows the corrections.
 * @param {HTMLElement} into
 * @param {import("./api.js").LibraryFile[]} files
 * @returns {Promise<Grid>}
 */
export async function proposeGrid(into, files) {
  const audio = files.filter((file) => file.facts.kind === "audio");
  /** @type {Grid} */
  const grid = await call("POST", "/api/v1/grids", { files: audio.map((file) => file.id) });
  const folder = audio[0]?.name.slice(0, audio[0].name.indexOf("/") + 1) ?? "";
  const hidden = audio.every((file) => file.name.startsWith(folder)) ? folder.length : 0;
  const choices = [["0", "—"], ...audio.map((file) => [String(file.id), file.name.slice(hidden)])];

  /** @param {() => unknown} change */
  const redrawn = (change) => () => {
    change();
    draw();
    into.querySelector("select")?.focus({ preventScroll: true });
  };

  /**
   * @param {"materials" | "conditions"} kind
   * @param {number} i
   */
  function heading(kind, i) {
    const name = el("input", { class: "field", value: grid[kind][i], "aria-label": `Name of ${kind.slice(0, -1)} ${i + 1}`, oninput: () => (grid[kind][i] = name.value.trim()) });
    const remove = redrawn(() => {
      grid[kind].splice(i, 1);
      for (const list of kind === "materials" ? [grid.files] : grid.files) list.splice(i, 1);
    });
    return el("th", { scope: kind === "materials" ? "row" : "col" }, el("div", {}, name, iconButton("remove", `Leave out ${grid[kind][i]}`, remove)));
  }

  /**
   * @param {number} m
   * @param {number} c
   */
  function cell(m, c) {
    const label = `${grid.materials[m]}, ${grid.conditions[c]}`;
    const chosen = () => String(grid.files[m][c]);
    const select = el("select", { class: "field", "aria-label": `File for ${label}` }, ...options(choices.filter(([id]) => id === chosen()), chosen()));
    // The full list comes on demand: a large grid would otherwise hold every name in every cell.
    for (const type of ["focus", "pointerdown"]) select.addEventListener(type, () => select.length === 1 && fill(select, ...options(choices, chosen())));
    select.addEventListener("change", () => (grid.files[m][c] = Number(select.value)));
    return el("td", {}, el("div", {}, playButton(label, () => `/api/v1/library/${chosen()}/sound`), select));
  }

  function swap() {
    const { materials, conditions, files: rows } = grid;
    Object.assign(grid, { materials: conditions, conditions: materials, files: conditions.map((_, c) => rows.map((row) => row[c])) });
  }

  function addCondition() {
    grid.conditions.push(`condition_${grid.conditions.length + 1}`);
    for (const row of grid.files) row.push(0);
  }

  function addMaterial() {
    grid.materials.push(`material_${grid.materials.length + 1}`);
    grid.files.push(grid.conditions.map(() => 0));
  }

  function draw() {
    const head = el("tr", {}, el("th", { scope: "col" }, "Material"), ...grid.conditions.map((_, c) => heading("conditions", c)));
    const rows = grid.materials.map((_, m) => el("tr", {}, heading("materials", m), ...grid.conditions.map((_, c) => cell(m, c))));
    fill(
      into,
      el("div", {}, el("h3", {}, `${count(grid.materials.length, "material")} in ${count(grid.conditions.length, "condition")}`),
        el("small", {}, "Correct any name or file. The column called “reference” holds the originals; “low_anchor” and “mid_anchor” are MUSHRA’s anchors.")),
      el("div", { class: "scroll" }, el("table", { class: "grid" }, el("thead", {}, head), el("tbody", {}, ...rows))),
      el("p", { class: "actions" }, button("Swap rows and columns", redrawn(swap)), button("Add a material", redrawn(addMaterial)), button("Add a condition", redrawn(addCondition))),
    );
  }
  draw();
  return grid;
}
