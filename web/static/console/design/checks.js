// What stands between the draft and its subjects: findings, the preview, and publishing.

import { call } from "./api.js";
import { all, button, count, el, fill, one, progress, refusal, sentence } from "./dom.js";
import { draft, draftURL, experimentURL } from "./draft.js";
import { nearest } from "./entries.js";

/** @typedef {import("./draft.js").Finding} Finding */

/** @type {Finding[]} */
export let findings = [];

/** Its events are: found, after new findings; and go, with a finding to show. */
export const checks = new EventTarget();

const tones = /** @type {Record<string, string>} */ ({ problem: "bad", warning: "warn", departure: "info" });
const repairs = /** @type {Record<string, string[]>} */ ({
  offset: ["Sounds are out of step", "Align them"],
  length: ["Lengths differ", "Match the lengths"],
  loudness: ["Loudness differs", "Match the loudness"],
});
const state = one(document, "#publishing");

/** Puts problems and warnings beside their fields, or beside the closed entry that holds them. */
export function annotate() {
  for (const note of all(document, "#form .note")) note.remove();
  for (const input of all(document, "#form [aria-invalid]")) input.removeAttribute("aria-invalid");
  const place = (/** @type {Finding} */ finding) => finding.path && nearest(finding.path);
  for (const finding of findings) {
    const element = place(finding);
    const closed = element?.querySelector(":scope > .body[hidden]");
    if (!element || (closed && (finding.severity === "departure" || element.querySelector(":scope > .note")))) continue;
    const others = closed ? findings.filter((other) => place(other) === element).length - 1 : 0;
    const advice = others > 0 ? `and ${others} more` : !finding.repair && finding.fix;
    const note = el("p", { class: `note message ${tones[finding.severity]}` }, sentence(finding.cause), advice && el("span", {}, ` — ${advice}`));
    element.insertBefore(note, element.querySelector(":scope > .body"));
    if (finding.severity === "problem") element.querySelector(":scope > label > .field")?.setAttribute("aria-invalid", "true");
  }
}

/**
 * @param {string} title
 * @param {Finding[]} some
 * @param {HTMLElement} [action]
 */
function group(title, some, action) {
  if (some.length === 0) return null;
  const item = (/** @type {Finding} */ finding) => el("li", {}, button(sentence(finding.cause), () => checks.dispatchEvent(new CustomEvent("go", { detail: finding })), "finding"), !finding.repair && finding.fix && el("small", {}, sentence(finding.fix)));
  const shown = some[0].severity === "problem" || some.length <= 3 ? some.length : 2;
  const rest = some.length > shown && el("details", {}, el("summary", {}, `${some.length - shown} more`), el("ul", {}, ...some.slice(shown).map(item)));
  return el("div", { class: `findings ${tones[some[0].severity]}` }, el("h3", {}, title), el("ul", {}, ...some.slice(0, shown).map(item)), rest, action);
}

/**
 * @param {Finding[]} found
 * @param {{trials: number, minutes: number} | null} estimate
 */
function show(found, estimate) {
  findings = found;
  const having = (/** @type {string} */ severity, repair = "") => found.filter((finding) => finding.severity === severity && (finding.repair ?? "") === repair);
  const problems = having("problem");
  const ready = draft.state.version ? `Published as version ${draft.state.version}` : "Ready to publish";
  one(document, "#verdict").textContent = problems.length > 0 ? `${count(problems.length, "problem")} to mend` : estimate ? ready : "Checking the audio…";
  one(document, "#estimate").textContent = estimate ? `${count(estimate.trials, "trial")}, roughly ${count(Math.max(Math.round(estimate.minutes), 1), "minute")} a subject` : "";
  for (const action of all(document, "#preview, #publish")) action.toggleAttribute("disabled", problems.length > 0);
  fill(
    one(document, "#findings"),
    group("Problems", problems),
    ...Object.entries(repairs).map(([repair, [title, action]]) => group(title, having("warning", repair), button(action, () => draft.restructure({ repair }), `button small repair-${repair}`))),
    group("Warnings", having("warning")),
    group("Differs from the standard", having("departure"), el("small", {}, "You can publish all the same.")),
  );
  annotate();
  checks.dispatchEvent(new Event("found"));
}

let request = new AbortController();

/** Shows the text's problems at once, and those of the audio when it has been rendered. */
export async function check() {
  request.abort();
  const { signal } = (request = new AbortController());
  const panel = one(document, "#checks");
  panel.ariaBusy = "true";
  if (draft.state.findings.length > 0 || findings.some((finding) => finding.severity === "problem")) show(draft.state.findings, null);
  await new Promise((resolve) => setTimeout(resolve, 300));
  try {
    const verdict = await call("GET", `${draftURL}/check`, undefined, signal);
    show(verdict.findings, verdict.estimate);
  } catch (error) {
    if (signal.aborted) return;
    fill(state, refusal(error));
  }
  panel.ariaBusy = "false";
}

/** @param {any} publication */
async function follow(publication) {
  while (publication.status === "running") {
    const { stage, done, total } = publication;
    fill(state, total ? progress(`${stage} ${done} of ${total}. You can leave this page.`, done / total) : progress("Publishing…"));
    await new Promise((resolve) => setTimeout(resolve, 300));
    publication = await call("GET", `${draftURL}/publication`);
  }
  if (publication.status === "failed") throw new Error(publication.error);
  if (publication.revision === draft.state.revision) draft.state.version = publication.version;
  fill(state);
  one(document, ".heading .tag").replaceWith(el("span", { class: "tag good" }, `Version ${publication.version}`));
  document.querySelector("[data-dialog=delete]")?.remove();
  /** @type {HTMLDialogElement} */ (one(document, "#published")).showModal();
  await check();
}

/**
 * @param {string} selector
 * @param {() => Promise<unknown>} action
 */
function afterSaving(selector, action) {
  one(document, selector).addEventListener("click", async () => {
    await draft.flush();
    if (draft.refused?.status !== 409) await action().catch((error) => fill(state, refusal(error)));
  });
}

afterSaving("#publish", async () => follow(await call("POST", `${draftURL}/publication`, { revision: draft.state.revision })));
afterSaving("#preview", async () => {
  fill(state, progress("Rendering the preview…"));
  location.assign((await call("POST", `${draftURL}/preview`)).url);
  fill(state);
});
afterSaving("#delete-draft", () => call("DELETE", experimentURL).then(() => location.assign("/console")));

// Publishing goes on without the page, which picks it up again.
async function resume() {
  const last = await call("GET", `${draftURL}/publication`).catch(() => null);
  if (last?.status === "running" || (last?.status === "failed" && last.revision === draft.state.revision)) await follow(last);
}
resume().catch((error) => fill(state, refusal(error)));
