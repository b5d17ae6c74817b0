# Ranking: all of a material's sounds on one page, put in order. Rank 1 is the best.
format: 1
title: Which headphone is closest?
sample_rate: 48000
loudness: -26

materials:
  band: {synth_band: 3}
  piano: {synth_piano: 3}

conditions:    # modelled headphones
  open: {chain: [convolve: {response: {modelled_headphone: {headset: open}}}]}
  closed: {chain: [convolve: {response: {modelled_headphone: {headset: closed}}}]}
  in_ear: {chain: [convolve: {response: {modelled_headphone: {headset: in_ear}}}]}

flow:
  - ranking:
      reference: reference    # offer the material itself to compare with
      instructions: Give 1 to the sound that is closest to the reference, 2 to the next, and so on.
