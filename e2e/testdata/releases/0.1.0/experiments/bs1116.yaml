# ITU-R BS.1116-3, for small impairments: one of B and C is the reference, and the other is graded.
format: 1
title: Small impairments
sample_rate: 48000
loudness: -26

materials:
  band: {synth_band: 4}
  castanets: {synth_castanets: 4}
  strings: {synth_strings: 4}

conditions:
  to_10k: {chain: [low_pass: 10000]}
  to_7k: {chain: [low_pass: 7000]}
  from_200: {chain: [high_pass: 200]}

flow:
  - bs1116: {}    # training, one practice trial, then every material in every condition
