# ABX: is X the same as A or as B? Each condition is told from the material itself.
format: 1
title: Can you hear the treble go?
sample_rate: 48000

materials:
  castanets: {synth_castanets: {guitar: true, seconds: 3}}

conditions:
  to_8k: {chain: [low_pass: {cutoff_hz: 8000, order: 8}]}
  to_16k: {chain: [low_pass: {cutoff_hz: 16000, order: 8}]}

flow:
  - abx:
      repetitions: 16    # for each condition; 12 right answers are then significant
      practice: 2
      feedback: true     # in practice only
