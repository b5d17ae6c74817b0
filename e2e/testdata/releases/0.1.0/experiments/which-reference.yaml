# "Which is the reference", or duo-trio: one of A and B is the open reference.
format: 1
title: Is the bass missed?
sample_rate: 48000

materials:
  band: {synth_band: 3}

conditions:
  from_70: {chain: [high_pass: 70]}
  from_120: {chain: [high_pass: 120]}

flow:
  - which_reference:
      repetitions: 16
      feedback: true
