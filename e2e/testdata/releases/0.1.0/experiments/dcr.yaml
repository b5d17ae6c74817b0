# Degradation category rating (ITU-T P.800): the reference, then the processed sound. The mean is the DMOS.
format: 1
title: How degraded is the speech?
sample_rate: 48000
loudness: -26

materials:
  female: {synth_speech: {voice: female, seconds: 2.7, seed: 1}}
  male: {synth_speech: {voice: male, seconds: 2.7, seed: 4}}

conditions:
  wideband: {chain: [band_pass: {low_hz: 50, high_hz: 7000, order: 8}]}
  narrowband: {chain: [band_pass: {low_hz: 300, high_hz: 3400, order: 8}]}
  muffled: {chain: [low_pass: {cutoff_hz: 1500, order: 8}]}

flow:
  - dcr:
      null_pairs: true    # also the reference against itself
