# Your own scales, in both layouts: several scales for one sound, then one scale across several sounds.
format: 1
title: Describe the sound
sample_rate: 48000
loudness: -26

materials:
  band: {synth_band: 3}
  castanets: {synth_castanets: {guitar: true, seconds: 3}}

conditions:
  plain: {}
  soft: {chain: [low_pass: 5000]}
  small_radio: {chain: [band_pass: {low_hz: 300, high_hz: 4000}]}

flow:
  - scales:
      id: profile
      scales:
        brightness: {question: "How bright is the sound?", min: -5, max: 5, step: 0.5, labels: [Dull, Neutral, Bright]}
        liking:
          question: How much do you like it?
          points: [Not at all, A little, Somewhat, Quite a lot, Very much]    # scored 1 to 5
  - scales:
      id: side_by_side
      together: true
      scales:
        naturalness: {question: "How natural is each sound?", labels: [Artificial, Natural]}
