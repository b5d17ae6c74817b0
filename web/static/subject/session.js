// Takes a subject from page to page. The server knows where the session stands; this only follows.

import { CONFLICT, Refusal, SoundsStopped, persist, request } from "./api.js";
import { one, setText } from "./dom.js";
import { Outbox } from "./outbox.js";
import { Page } from "./page.js";
import { UnplayableError } from "./player.js";
import { WebAudioPlayer } from "./web-audio.js";
import { say } from "./words.js";

/**
 * @typedef {object} State
 * @property {string} status
 * @property {number} position
 * @property {number} pages
 * @property {number} volume_db
 * @property {number} sample_rate
 * @property {number} idle_seconds
 * @property {boolean} [on_rig]
 */

/** @typedef {State & {feedback?: string}} Receipt */

/**
 * A page on its way from the server.
 * @typedef {object} Loading
 * @property {number} position
 * @property {Promise<{view: import("./page.js").View, html: string}>} content
 * @property {Promise<import("./player.js").Deck | null>} deck
 */

const main = one(document, "main");
const url = main.dataset.session ?? "";
const outbox = new Outbox(url);
/** @type {State} */
let state = JSON.parse(one(document, "#state").textContent ?? "");
/** @type {import("./player.js").Player} */
let player;
/** @type {Loading | null} */
let ahead = null;

/**
 * @param {string} key The word's key, or "" for none.
 * @param {boolean} [trouble]
 */
function showStatus(key, trouble = false) {
  const [quiet, loud] = [one(document, "#status"), one(document, "#trouble")];
  setText(quiet, key && !trouble ? say(key) : "");
  setText(loud, trouble ? say(key) : "");
  quiet.dataset.state = key;
}

/**
 * Loading ahead fails in silence. The subject is told only if the page is the one they wait for.
 * @template T
 * @param {number} position
 * @param {() => Promise<T>} attempt
 */
async function fetchFor(position, attempt) {
  let told = false;
  const result = await persist(attempt, (error) => {
    if (error instanceof UnplayableError) return false;
    if (position === state.position) {
      showStatus(error instanceof SoundsStopped ? "sounds_stopped" : "load_failed", true);
      told = true;
    }
    return true;
  });
  if (told) showStatus("");
  return result;
}

/**
 * @param {number} position
 * @returns {Loading}
 */
function load(position) {
  const pageUrl = `${url}/pages/${position}`;
  /** @type {Loading["content"]} */
  const content = fetchFor(position, async () => (await request(pageUrl)).json());
  const deck = content.then(({ view: { sounds, playback } }) =>
    sounds ? fetchFor(position, () => player.load(pageUrl, sounds.map(({ slot }) => slot), playback)) : null,
  );
  deck.catch(() => {}); // dealt with by whoever waits for it, if anyone does
  return { position, content, deck };
}

/** @param {import("./outbox.js").Letter} letter */
async function save(letter) {
  showStatus("saving");
  const receipt = await outbox.send(letter, () => showStatus("save_waiting", true));
  showStatus("saved");
  state = receipt;
  return receipt;
}

/** Shows the current page and saves its answer. */
async function takePage() {
  const { position } = state;
  const loading = ahead?.position === position ? ahead : load(position);
  ahead = null;
  const { view, html } = await loading.content;
  main.innerHTML = html;
  Object.assign(one(document, "progress"), { max: state.pages, value: position });
  scrollTo(0, 0);
  one(main, "h1").focus({ preventScroll: true });

  const page = new Page(one(main, "form"), view, state.idle_seconds);
  const applyVolume = () => player.setVolume(view.task === "volume" ? Number(page.values().volume_db) : state.volume_db);
  applyVolume();
  page.onInput = () => {
    if (view.task === "volume") applyVolume();
    if (one(document, "#status").dataset.state === "saved") showStatus(""); // it was about the page before
  };
  const deck = await loading.deck;
  try {
    deck?.open?.();
    if (deck) page.attach(deck);
    if (player.loadsAhead && position + 1 < state.pages) ahead = load(position + 1);
    const { feedback } = await answerUntilSaved(page, position);
    if (feedback) await page.showFeedback(feedback);
  } finally {
    page.close();
    deck?.close();
  }
}

/**
 * A refused answer stays on the page, to be corrected or sent again.
 * @param {Page} page
 * @param {number} position
 */
async function answerUntilSaved(page, position) {
  for (;;) {
    try {
      return await save({ page: position, answer: { ...(await page.answer()), ...player.rates() } });
    } catch (error) {
      if (!(error instanceof Refusal) || error.status === CONFLICT) throw error;
      showStatus("save_refused", true);
    }
  }
}

/**
 * Runs a step, and asks the server where we are if another window got there first.
 * @param {() => Promise<unknown>} step
 */
async function following(step) {
  try {
    await step();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    state = await fetchFor(state.position, async () => (await request(url)).json());
    ahead = null;
    showStatus(error.status === CONFLICT ? "answered_elsewhere" : "save_refused", true);
  }
}

/** @param {boolean} waiting Whether the rig is away. */
function showWaiting(waiting) {
  if (waiting) showStatus("rig_waiting", true);
  else if (one(document, "#status").dataset.state === "rig_waiting") showStatus("");
}

async function run() {
  player = state.on_rig ? new (await import("./rig.js")).RigPlayer(state.sample_rate, showWaiting) : new WebAudioPlayer(state.sample_rate);
  for (const type of ["click", "keydown"]) addEventListener(type, () => player.wake(), { capture: true });
  const letter = outbox.waiting();
  if (letter) await following(() => save(letter));
  while (state.status === "active") await following(takePage);
  location.reload(); // the server renders the last page
}

run().catch((error) => {
  console.error(error);
  showStatus("audio_failed", true);
});
