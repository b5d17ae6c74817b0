# Can a headset stand in for the side and rear loudspeakers of a wave field synthesis array?
# An ABX test of Ranjan and Gan's hybrid system, for a source at 60° to the left.
#
# Each condition is what would reach the ears. The materials are synthesised; the arrays, the
# head and the headset are modelled. The wfs step also takes measured responses.
format: 1
title: Loudspeakers, or loudspeakers and a headset?
sample_rate: 48000
loudness: -26

materials:
  speech: {synth_speech: {voice: male, seconds: 4}}
  castanets: {synth_castanets: {seconds: 4}}

conditions:
  full_array: # loudspeakers all round, and open ears
    chain:
      - wfs: {system: full_array, azimuth: 60}
      - &cut {trim: {length_s: 4}}
  hybrid: # the frontal array, with the headset adding the rest and what it blocks
    chain: [wfs: {system: hybrid, azimuth: 60}, *cut]
  uncompensated: # the same, without making up for what the headset blocks
    chain: [wfs: {system: uncompensated, azimuth: 60}, *cut]

flow:
  - page: |
      Please put on **headphones**.

      In each trial, X is the same as either A or B. Say which. Some differences are very small,
      so you may have to guess.

      *The sounds are synthesised, and the loudspeakers, the head and the headset are modelled, not measured.*
  - abx: {reference: full_array, repetitions: 8, feedback: true}
