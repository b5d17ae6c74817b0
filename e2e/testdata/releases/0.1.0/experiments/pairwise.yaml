# Pairwise preference: all six pairs of four conditions, for each material.
# With many conditions, add "neighbours: 2" or list the pairs.
format: 1
title: Which do you prefer?
sample_rate: 48000
loudness: -26    # or the louder sound would win

materials:
  band: {synth_band: 3}
  castanets: {synth_castanets: {guitar: true, seconds: 3}}

conditions:
  soft: {chain: [low_pass: {cutoff_hz: 7000, order: 2}]}
  dull: {chain: [low_pass: {cutoff_hz: 4000, order: 2}]}
  thin: {chain: [high_pass: 500]}

flow:
  - pairwise:
      conditions: [reference, soft, dull, thin]    # "reference" is the material itself
      ties: true
