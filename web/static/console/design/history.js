// The draft's earlier revisions, and those that were set aside.

import { call } from "./api.js";
import { button, el, fill, icon, one } from "./dom.js";
import { draft, draftURL } from "./draft.js";

/** @param {{revision: number, author: string, set_aside: boolean, version: number, saved_at: string}} save */
function row(save) {
  const current = save.revision === draft.state.revision;
  const body = el("div", { class: "body", hidden: true });
  const when = new Date(save.saved_at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "medium" });
  const toggle = el("button", { type: "button", class: "toggle", "aria-expanded": "false" }, icon("open"), el("strong", {}, `Revision ${save.revision}`), el("small", {}, [when, save.author].filter(Boolean).join(" · ")));
  toggle.addEventListener("click", async () => {
    body.hidden = !body.hidden;
    toggle.ariaExpanded = String(!body.hidden);
    const { source } = await call("GET", `${draftURL}/revisions/${save.revision}`);
    const now = new Set(draft.state.source.split("\n"));
    const lines = source.split("\n").map((/** @type {string} */ line) => el(now.has(line) ? "span" : "mark", {}, `${line}\n`));
    fill(body, el("pre", {}, ...lines), !current && el("p", {}, button("Restore this revision", () => draft.restructure({ restore: save.revision }))));
  });
  const tag = (/** @type {string} */ tone, /** @type {string} */ text) => el("span", { class: `tag ${tone}` }, text);
  const tags = [save.set_aside && tag("warn", "Set aside"), save.version > 0 && tag("good", `Version ${save.version}`), current && tag("info", "Current")];
  return el("li", { class: "entry" }, el("div", { class: "head" }, toggle, ...tags), body);
}

export async function showHistory() {
  const saves = await call("GET", `${draftURL}/revisions`);
  const about = el("p", { class: "muted" }, "Open a revision to read it. Lines that the draft no longer has are marked.");
  fill(one(document, "#history"), el("h2", {}, "History"), about, el("ul", { class: "entries" }, ...saves.map(row)));
}
