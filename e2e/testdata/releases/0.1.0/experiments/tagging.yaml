# The tagging study of the thesis on hear-through and tagging, section 4.3: which effect best marks
# a sound as virtual? 5 materials x 10 effects. Synthesised materials stand in for its recordings.
format: 1
title: Which effect marks a sound as virtual?
sample_rate: 44100
loudness: -26    # the effects change the level

materials:
  classical: {synth_strings: 3}
  castanets: {synth_castanets: {guitar: true, seconds: 3}}
  speech: {synth_speech: {voice: male, seconds: 3}}
  glockenspiel: {synth_glockenspiel: 3}
  quartet: {synth_quartet: 3}

conditions:    # the parameter sets of its Table 3
  overdrive1: {chain: [effect: overdrive1]}
  overdrive2: {chain: [gain: 6, effect: overdrive2]}    # it distorts only loud input
  flanger1: {chain: [effect: flanger1]}
  flanger2: {chain: [effect: flanger2]}
  telephone1: {chain: [effect: telephone1]}
  telephone2: {chain: [effect: telephone2]}
  tube1: {chain: [effect: tube1]}
  tube2: {chain: [effect: tube2]}
  # Cut to the material's length, which would otherwise give them away.
  reverb1: {chain: [effect: reverb1, &cut {trim: {length_s: 3}}, &fade {fade: {out_ms: 50}}]}
  reverb2: {chain: [effect: reverb2, *cut, *fade]}

flow:
  - page: |
      Please put on **headphones**, turn off any sound enhancers, and find a quiet place.

      A headset can add virtual sounds to those around you. An effect can mark them, so that you
      do not take them for real. You will hear fifty pairs, each an original and a processed sound.

      *This is a demonstration. The sounds are synthesised.*
  - tagging:
      break_every: 25
      break_seconds: 30
