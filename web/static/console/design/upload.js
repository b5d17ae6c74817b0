// The drop zone: files, folders and zips go to the library one at a time, with progress.

import { post } from "./api.js";
import { all, button, count, el, fill, one, progress } from "./dom.js";

/** @typedef {import("./api.js").LibraryFile} LibraryFile */
/** @typedef {{name: string, file: File}} Picked */

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<Picked[]>}
 */
async function walk(entry) {
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found;
    for (const child of batch) found.push(...(await walk(child)));
  }
}

/**
 * @param {HTMLElement} zone
 * @param {Picked[]} picked
 */
async function upload(zone, picked) {
  const state = one(zone, ".upload-state");
  const wanted = picked.filter(({ name }) => !/(^|\/)(\.|__MACOSX\/|Thumbs\.db$|desktop\.ini$)/i.test(name));
  const total = wanted.reduce((sum, { file }) => sum + file.size, 1);
  /** @type {LibraryFile[]} */
  const files = [];
  const skipped = [];
  let done = 0;
  for (const [i, { name, file }] of wanted.entries()) {
    const limit = Number(/\.zip$/i.test(name) ? zone.dataset.zipLimit : zone.dataset.fileLimit);
    const show = (/** @type {number} */ bytes) => fill(state, progress(`${bytes < file.size ? "Uploading" : "Reading"} ${i + 1} of ${wanted.length}: ${name}`, (done + bytes) / total));
    try {
      if (file.size > limit) throw new Error(`${name} is larger than ${limit / 2 ** 20} MB`);
      show(0);
      const result = await post(`/api/v1/library?name=${encodeURIComponent(name)}`, file, show);
      files.push(...result.files);
      skipped.push(...result.skipped);
    } catch (error) {
      const cause = /** @type {Error} */ (error).message;
      skipped.push(cause.includes(name) ? cause : `${name}: ${cause}`);
    }
    done += file.size;
  }
  const reasons = el("ul", {}, ...skipped.map((cause) => el("li", {}, cause)));
  fill(
    state,
    el("span", { class: `tag ${files.length ? "good" : "warn"}` }, `${count(files.length, "file")} uploaded`),
    skipped.length > 0 && el("details", { open: files.length === 0 }, el("summary", {}, `${count(skipped.length, "file")} left out`), reasons),
  );
  return { files, skipped };
}

/**
 * @param {(files: LibraryFile[]) => unknown} uploaded
 * @param {(zip: File) => unknown} [openStudy] is offered for a zip that holds a YAML file
 */
export function dropZone(uploaded, openStudy) {
  const zone = one(document, ".drop");
  let queue = Promise.resolve();
  const take = (/** @type {Picked[]} */ picked) => {
    queue = queue.then(async () => {
      const { files, skipped } = await upload(zone, picked);
      if (openStudy && picked.length === 1 && /\.zip$/i.test(picked[0].name) && skipped.some((cause) => /\.ya?ml:/i.test(cause))) {
        one(zone, ".upload-state").append(button("Open the study in this zip", () => openStudy(picked[0].file), "button primary"));
      }
      if (files.length > 0) void uploaded(files);
    });
  };
  for (const input of /** @type {HTMLInputElement[]} */ (all(zone, "input"))) {
    input.addEventListener("change", () => {
      take([...(input.files ?? [])].map((file) => ({ name: file.webkitRelativePath || file.name, file })));
      input.value = "";
    });
  }
  // The whole page takes a drop, since a near miss would otherwise open the file in its place.
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", async (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.remove("over");
    zone.scrollIntoView({ block: "nearest" });
    const found = [...event.dataTransfer.items].map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry ? walk(entry) : file ? [{ name: file.name, file }] : [];
    });
    take((await Promise.all(found)).flat());
  });
}
