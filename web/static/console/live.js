// Keeps the part of a page marked data-live up to date, by asking for the page again.
// Any server can answer that, and nothing is lost if one request fails.

const SHORTEST_WAIT_MS = 2000;

/**
 * Changes only what differs, so that focus, selection and scrolling stay as they are.
 * @param {Element} shown
 * @param {Element} fresh
 */
function update(shown, fresh) {
  if (shown.isEqualNode(fresh)) return;
  const [olds, news] = [[...shown.childNodes], [...fresh.childNodes]];
  if (!shown.cloneNode().isEqualNode(fresh.cloneNode())) return shown.replaceWith(fresh);
  news.forEach((node, i) => {
    const old = olds[i];
    if (!old) shown.append(node);
    else if (old instanceof Element && node instanceof Element) update(old, node);
    else if (!old.isEqualNode(node)) old.replaceWith(node);
  });
  for (const old of olds.slice(news.length)) old.remove();
}

/**
 * @param {Element} shown
 * @returns {Promise<string>} What is wrong, if anything.
 */
async function refresh(shown) {
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout(30_000) });
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html").querySelector("[data-live]");
    if (!fresh) return "Not up to date. Please reload the page.";
    update(shown, fresh);
    return "";
  } catch {
    return "Not up to date: the server cannot be reached. Trying again…";
  }
}

/** @param {Element} shown */
async function follow(shown) {
  const wanted = /** @type {HTMLInputElement} */ (document.getElementById("live"));
  const status = /** @type {HTMLElement} */ (document.getElementById("live-status"));
  for (let tookMs = 0; ; ) {
    // A slow answer means a busy server, whose subjects come first.
    await new Promise((resolve) => setTimeout(resolve, Math.min(30_000, Math.max(SHORTEST_WAIT_MS, 10 * tookMs))));
    if (document.hidden || !wanted.checked) continue;
    const start = performance.now();
    const trouble = await refresh(shown);
    tookMs = performance.now() - start;
    if (status.textContent !== trouble) status.textContent = trouble;
  }
}

const live = document.querySelector("[data-live]");
if (live) void follow(live);
