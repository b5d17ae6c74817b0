// Times a subject's page from the inside, for the benchmark.
{
  const watch = (window.watch = { playable: [], submitted: [], switches: [] });
  let form = null;
  new MutationObserver(() => {
    const current = document.querySelector("form.sheet");
    if (current === form || !current?.querySelector(".play:enabled")) return;
    form = current;
    watch.playable.push(performance.timeOrigin + performance.now());
    watch.bytes ??= performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0);
  }).observe(document, { subtree: true, childList: true, attributeFilter: ["disabled"] });
  addEventListener("submit", () => watch.submitted.push(performance.timeOrigin + performance.now()), true);

  // From the audio clock's time at the click to the start of the first fade that it schedules.
  let context = null;
  let clickedAt = null;
  const createGain = window.GainNode;
  window.GainNode = function (...args) {
    context = args[0];
    return new createGain(...args);
  };
  addEventListener("click", ({ target }) => (clickedAt = target.matches('.play[aria-pressed="false"]') && document.querySelector('.play[aria-pressed="true"]') ? context.currentTime : null), true);
  const setCurve = AudioParam.prototype.setValueCurveAtTime;
  AudioParam.prototype.setValueCurveAtTime = function (curve, when, duration) {
    if (clickedAt !== null) watch.switches.push(1000 * (when - clickedAt));
    clickedAt = null;
    return setCurve.call(this, curve, when, duration);
  };
}
