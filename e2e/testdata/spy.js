// Watches a subject's page from the inside: what it fetches, and what it hands to the audio graph.
{
  const seen = [];
  const spy = (window.spy = {
    buffer: null,
    offset: 0,
    offline: false,
    loseReplies: false,
    everything: async () => [
      location.href,
      document.documentElement.outerHTML,
      ...performance.getEntries().map((entry) => entry.name),
      ...(await Promise.all(seen.splice(0, Math.max(seen.length - 4, 0)).concat(seen))),
    ],
  });

  const fetch = window.fetch;
  window.fetch = async (...args) => {
    if (spy.offline) throw new TypeError("Failed to fetch");
    const response = await fetch(...args);
    if (spy.loseReplies) throw new TypeError("Failed to fetch");
    const body = response.clone().arrayBuffer();
    seen.push(body.then((bytes) => JSON.stringify([...response.headers]) + new TextDecoder("latin1").decode(bytes), () => ""));
    return response;
  };

  // Each sound is started just before the envelope that goes with it.
  let starts = 0;
  const start = AudioBufferSourceNode.prototype.start;
  AudioBufferSourceNode.prototype.start = function (when, offset) {
    if (starts++ % 2 === 0) Object.assign(spy, { buffer: this.buffer, offset, loop: [this.loopStart, this.loopEnd] });
    return start.call(this, when, offset);
  };
}
