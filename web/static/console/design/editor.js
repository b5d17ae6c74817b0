// The editor's page: the form, the file and the history are three views of one draft.

import { library } from "./api.js";
import { annotate, check, checks, findings } from "./checks.js";
import { all, button, el, fill, one, refusal } from "./dom.js";
import { draft } from "./draft.js";
import { elementAt, forms, goTo } from "./entries.js";
import { at, shapes, uploads } from "./fields.js";
import { content, setting, settings } from "./forms.js";
import { proposeGrid } from "./grid.js";
import { showHistory } from "./history.js";
import { dropZone } from "./upload.js";

const text = /** @type {HTMLTextAreaElement} */ (one(document, "#file textarea"));
const [saved, trouble] = [one(document, "#saved"), one(document, "#trouble")];
const controls = "input, select, textarea, button, summary";

/** Builds the forms anew, and gives the focus back to the same control. */
function buildForms() {
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  const holder = /** @type {HTMLElement | null} */ (focused.closest("[data-path]"));
  const index = holder ? all(holder, controls).indexOf(focused) : -1;
  const fields = shapes.root.fields ?? [];
  const field = (/** @type {string} */ key) => fields[fields.findIndex((candidate) => candidate.key === key)];
  fill(one(document, "#study"), settings(fields.filter(({ key }) => !["format", "id", "materials", "conditions", "flow"].includes(key)), []));
  fill(one(document, "#sounds"), ...["materials", "conditions"].map((key) => setting(field(key), [key])));
  fill(one(document, "#session"), el("div", at(["flow"]), content(field("flow"), ["flow"])));
  annotate();
  if (!holder) return;
  const path = JSON.parse(holder.dataset.path ?? "");
  const same = elementAt(path);
  (same ? all(same, controls)[index] : all(elementAt(path.slice(0, -1)) ?? document.body, controls).at(-1))?.focus({ preventScroll: true });
}

function numberLines() {
  const lines = text.value.split("\n");
  text.rows = lines.length + 1;
  const severity = (/** @type {number} */ line) => findings.find((finding) => finding.line === line)?.severity;
  fill(one(document, "#file pre"), ...lines.map((_, i) => el("span", { class: severity(i + 1) }, String(i + 1))));
}

let view = "form";

/** @param {string} wanted */
function show(wanted) {
  view = wanted === "form" && !draft.state.values ? "file" : wanted;
  for (const tab of all(document, "[data-view]")) {
    tab.ariaPressed = String(tab.dataset.view === view);
    one(document, `#${tab.dataset.view}`).hidden = tab.dataset.view !== view;
  }
  if (view !== wanted) fill(trouble, "The form needs valid YAML. Mend the file, or press Undo.").hidden = false;
  if (view === "form") buildForms();
  if (view === "history") void showHistory();
  if (view !== "file") return;
  text.value = draft.state.source;
  numberLines();
}

/** @param {import("./draft.js").Finding} finding */
function reveal({ path, line }) {
  if (view === "form" && path && path[0] !== "id" && shapes.root.fields?.some(({ key }) => key === path[0])) return goTo(path);
  if (line === 0) return;
  if (view !== "file") show("file");
  const lines = text.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, above) => sum + above.length + 1, 0);
  text.focus({ preventScroll: true });
  text.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  one(document, "#file pre").children[line - 1]?.scrollIntoView({ block: "center" });
}

/** @param {import("./api.js").LibraryFile[]} files */
async function offer(files) {
  uploads.files = await library();
  await draft.restructure({ attach: files.map((file) => file.id) });
  const into = one(document, "#grid");
  if (!files.some((file) => file.facts.kind === "audio")) return;
  const table = el("div", { class: "stack" });
  const grid = await proposeGrid(table, files);
  const close = () => (into.hidden = true);
  const add = button("Add these to the experiment", async () => (await draft.restructure({ grid })) && close(), "button primary");
  fill(into, table, el("p", { class: "actions" }, add, button("Only keep the files", close, "button"))).hidden = false;
}

/** @param {boolean} locked */
function lock(locked) {
  one(document, "#form").inert = text.readOnly = locked;
}

draft.addEventListener("saving", () => (saved.textContent = "Saving…"));
draft.addEventListener("saved", () => {
  if (!draft.unsaved) saved.textContent = "Saved";
  trouble.hidden = true;
  lock(false);
  one(document, "#undo").toggleAttribute("disabled", draft.past.length === 0);
  one(document, "h1").textContent = draft.at(["title"])?.text ?? one(document, "h1").textContent;
  // Forms that are about to be rebuilt need no refreshing, so this waits its turn.
  const stale = all(document, "#form .toggle small, #form .audition");
  setTimeout(() => stale.forEach((part) => part.isConnected && view === "form" && part.dispatchEvent(new Event("refresh"))));
  void check();
});
draft.addEventListener("replaced", () => show(view));
draft.addEventListener("refused", () => {
  saved.textContent = draft.unsaved ? "Not saved yet; trying again…" : "Not saved";
  fill(trouble, refusal(draft.refused).textContent).hidden = false;
});
draft.addEventListener("conflict", () => {
  saved.textContent = "Not saved";
  lock(true);
  const choices = el("p", { class: "actions" }, button("Continue with theirs", () => draft.resolve(false)), button("Replace it with mine", () => draft.resolve(true)));
  fill(trouble, "This draft was changed by someone else, or in another tab, while you were editing. Both versions stay in the history.", choices).hidden = false;
});
forms.addEventListener("rebuild", buildForms);
forms.addEventListener("unfolded", annotate);
checks.addEventListener("found", numberLines);
checks.addEventListener("go", (event) => draft.flush().then(() => reveal(/** @type {CustomEvent} */ (event).detail)));

text.addEventListener("input", () => {
  draft.type(text.value);
  numberLines();
});
for (const tab of all(document, "[data-view]")) tab.addEventListener("click", () => draft.flush().then(() => show(tab.dataset.view ?? "form")));
one(document, "#undo").addEventListener("click", () => draft.undo());
addEventListener("beforeunload", (event) => {
  if (!draft.unsaved) return;
  void draft.flush();
  event.preventDefault();
});
dropZone((files) => offer(files).catch((error) => (fill(trouble, refusal(error).textContent).hidden = false)));

saved.textContent = "Saves as you go";
show(draft.state.values ? "form" : "file");
void check();
