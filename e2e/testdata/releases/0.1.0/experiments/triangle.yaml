# The triangle test: two of three sounds are the same. Guessing is right one time in three.
format: 1
title: Which one is the odd one out?
sample_rate: 48000

materials:
  guitar: {synth_guitar: 3}

conditions:
  down_02db: {chain: [gain: -0.2]}
  down_1db: {chain: [gain: -1]}

flow:
  - triangle:
      repetitions: 12    # a multiple of 6 uses every arrangement equally often
      feedback: true
