# MUSHRA (ITU-R BS.1534-3): several sounds rated at once against a reference.
# The materials are synthesised; replace them with your files, as in "speech: audio/speech.wav".
format: 1
title: How much bandwidth does good sound need?
sample_rate: 48000
loudness: -26

materials:
  band: {synth_band: 4}
  castanets: {synth_castanets: 4}
  strings: {synth_strings: 4}

conditions:
  to_5k: {chain: [low_pass: 5000]}
  to_10k: {chain: [low_pass: 10000]}
  from_300: {chain: [high_pass: 300]}

flow:
  - page: Please put on **headphones**. You will compare versions of three pieces of music.
  - mushra:
      anchors: [low, mid]    # the reference low-passed at 3.5 and 7 kHz
