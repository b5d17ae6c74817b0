# How like the open ear is the world through a closed headset? A MUSHRA test of hear-through methods.
#
# Each condition is what would reach the ear from a source at 60° to the left. The materials
# are synthesised, and the head and the headset are modelled. The hear_through step also takes
# measured responses.
format: 1
title: Listening through a headset
sample_rate: 48000
loudness: -26

materials:
  speech: {synth_speech: {voice: female}}
  guitar: synth_guitar
  drums: synth_drums

# One length for all, so that none stands out by it.
conditions:
  open_ear:
    chain:
      - hear_through: {method: open_ear, azimuth: 60}
      - &cut {trim: {length_s: 5}}
  passive: {chain: [hear_through: {method: passive, azimuth: 60}, *cut]}
  unequalised: {chain: [hear_through: {method: unequalised, azimuth: 60}, *cut]}
  classic: {chain: [hear_through: {method: classic, azimuth: 60}, *cut]}
  naive: {chain: [hear_through: {method: naive, azimuth: 60}, *cut]}
  all_pass: {chain: [hear_through: {method: schur, azimuth: 60}, *cut]}
  parametric: {chain: [hear_through: {method: ideal, azimuth: 60}, *cut]}

flow:
  - page: |
      Please put on **headphones**.

      Headsets for augmented reality pass the outside world on to your ears. You will hear
      several ways of doing that, and rate how like hearing with open ears each one is.

      *The sounds are synthesised, and the head and the headset are modelled, not measured.*
  - mushra:
      reference: open_ear
      attributes:
        naturalness:
          title: Likeness to the open ear
          definition: The reference is what you would hear without a headset. Count every difference.
          labels: [Very different, Different, Somewhat alike, Alike, The same]
