// Runs the page's own deck on an offline clock, acting at exact frames, and returns what comes out.
// Sound A is the ramp (n + 1) / 32768 in mono. Sound B is stereo: minus that on the left, and half of it on the right.
window.renderDeck = async ({ rate, frames, lengths, playback, actions }) => {
  const url = document.querySelector('link[href$="/deck.js"]').href;
  const { BufferDeck } = await import(url);
  const { Sound } = await import(new URL("sound.js", url));
  const context = new OfflineAudioContext(2, frames, rate);
  const ramp = (length, gains) => {
    const buffer = new AudioBuffer({ length, numberOfChannels: gains.length, sampleRate: rate });
    gains.forEach((gain, c) => buffer.copyToChannel(Float32Array.from({ length }, (_, n) => (gain * (n + 1)) / 32768), c));
    return new Sound(buffer);
  };
  const output = new GainNode(context);
  output.connect(context.destination);
  const deck = new BufferDeck(output, new Map([["A", ramp(lengths[0], [1])], ["B", ramp(lengths[1], [-1, 0.5])]]), playback);
  for (const frame of new Set(actions.map((action) => action.frame))) {
    const act = () => {
      for (const { play, region } of actions.filter((action) => action.frame === frame)) {
        if (region) deck.setRegion(region[0] / rate, region[1] / rate);
        else if (play) deck.play(play);
        else deck.stop();
      }
    };
    if (context.suspend) {
      context.suspend((frame - 0.5 * Math.sign(frame)) / rate).then(act).then(() => context.resume());
    } else {
      // Firefox cannot pause an offline clock, so the deck is told the time, and schedules ahead.
      Object.defineProperty(context, "currentTime", { value: frame / rate, configurable: true });
      act();
    }
  }
  const rendered = await context.startRendering();
  return [0, 1].map((c) => [...rendered.getChannelData(c)]);
};
