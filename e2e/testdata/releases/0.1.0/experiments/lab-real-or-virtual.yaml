# The study of Ranjan and Gan (2015), section V, for a rig: 22 pairs in three sets, in which seven
# real loudspeakers are compared with a headset that imitates them for the subject's own ears.
#
# Speech and ambience are synthesised. The headset's filters adapt to the measured responses
# beforehand, and are then frozen. In a livelier room than the paper's, give them more taps.
format: 1
title: Real or virtual, in the lab
sample_rate: 48000
level_dba: 60

materials:
  talker: {synth_speech: {voice: male, seconds: 2.7, seed: 1}}
  other_talker: {synth_speech: {voice: male, seconds: 2.7, seed: 4}}
  street1: {synth_ambience: {scene: street, seconds: 4, seed: 1}, chain: [gain: -10]}
  street2: {synth_ambience: {scene: street, seconds: 4, seed: 2}, chain: [gain: -10]}
  street3: {synth_ambience: {scene: street, seconds: 4, seed: 3}, chain: [gain: -10]}
  street4: {synth_ambience: {scene: street, seconds: 4, seed: 4}, chain: [gain: -10]}

headset: subject.hptf

loudspeakers:    # as the rig file names them
  front:
    response: subject.brir.front
    virtual:
      - adaptive_eq: &adapted
          target: subject.brir.front
          external: subject.external.front
          headphone: subject.hptf
          seconds: 0.5
          output: driver
      - &pad {pad: {length_s: 2.8}}    # as long as the loudspeaker's sound in a preview
  front_left:
    response: subject.brir.front_left
    virtual: [adaptive_eq: {<<: *adapted, target: subject.brir.front_left, external: subject.external.front_left}, *pad]
  front_right:
    response: subject.brir.front_right
    virtual: [adaptive_eq: {<<: *adapted, target: subject.brir.front_right, external: subject.external.front_right}, *pad]
  rear_left:
    response: subject.brir.rear_left
    virtual: [adaptive_eq: {<<: *adapted, target: subject.brir.rear_left, external: subject.external.rear_left}, *pad]
  rear_right:
    response: subject.brir.rear_right
    virtual: [adaptive_eq: {<<: *adapted, target: subject.brir.rear_right, external: subject.external.rear_right}, *pad]
  high_left:
    response: subject.brir.high_left
    virtual: [adaptive_eq: {<<: *adapted, target: subject.brir.high_left, external: subject.external.high_left}, *pad]
  high_right:
    response: subject.brir.high_right
    virtual: [adaptive_eq: {<<: *adapted, target: subject.brir.high_right, external: subject.external.high_right}, *pad]

scenes:
  # One talker.
  front_real: [{material: talker, loudspeaker: front}]
  front_virtual: [{material: talker, virtual: front}]
  front_left_real: [{material: talker, loudspeaker: front_left}]
  front_left_virtual: [{material: talker, virtual: front_left}]
  front_right_real: [{material: talker, loudspeaker: front_right}]
  front_right_virtual: [{material: talker, virtual: front_right}]
  rear_left_real: [{material: talker, loudspeaker: rear_left}]
  rear_left_virtual: [{material: talker, virtual: rear_left}]
  rear_right_real: [{material: talker, loudspeaker: rear_right}]
  rear_right_virtual: [{material: talker, virtual: rear_right}]
  high_left_real: [{material: talker, loudspeaker: high_left}]
  high_left_virtual: [{material: talker, virtual: high_left}]
  high_right_real: [{material: talker, loudspeaker: high_right}]
  high_right_virtual: [{material: talker, virtual: high_right}]
  # Two talkers in turn, from the left and then the right.
  front_pair_real: [{material: talker, loudspeaker: front_left}, {material: other_talker, loudspeaker: front_right, at_s: 2.7}]
  front_pair_left_virtual: [{material: talker, virtual: front_left}, {material: other_talker, loudspeaker: front_right, at_s: 2.7}]
  front_pair_right_virtual: [{material: talker, loudspeaker: front_left}, {material: other_talker, virtual: front_right, at_s: 2.7}]
  rear_pair_real: [{material: talker, loudspeaker: rear_left}, {material: other_talker, loudspeaker: rear_right, at_s: 2.7}]
  rear_pair_left_virtual: [{material: talker, virtual: rear_left}, {material: other_talker, loudspeaker: rear_right, at_s: 2.7}]
  rear_pair_right_virtual: [{material: talker, loudspeaker: rear_left}, {material: other_talker, virtual: rear_right, at_s: 2.7}]
  high_pair_real: [{material: talker, loudspeaker: high_left}, {material: other_talker, loudspeaker: high_right, at_s: 2.7}]
  high_pair_left_virtual: [{material: talker, virtual: high_left}, {material: other_talker, loudspeaker: high_right, at_s: 2.7}]
  high_pair_right_virtual: [{material: talker, loudspeaker: high_left}, {material: other_talker, virtual: high_right, at_s: 2.7}]
  # A talker over ambience from two or four loudspeakers.
  two_real:
    - &real {material: talker, loudspeaker: front, at_s: 0.6}
    - &a {material: street1, loudspeaker: front_left}
    - &b {material: street2, loudspeaker: front_right}
  four_real:
    - *real
    - *a
    - *b
    - &c {material: street3, loudspeaker: rear_left}
    - &d {material: street4, loudspeaker: rear_right}
  # The headset adapted in quiet (the paper's case II),
  two_quiet: [&quiet {material: talker, virtual: front, at_s: 0.6}, *a, *b]
  four_quiet: [*quiet, *a, *b, *c, *d]
  # or while a real source was sounding (case III).
  two_disturbed:
    - &disturbed {material: talker, at_s: 0.6, chain: [adaptive_eq: {<<: *adapted, real_internal: subject.brir.front_left, real_external: subject.external.front_left, real_level_db: -10}, *pad]}
    - *a
    - *b
  four_disturbed: [*disturbed, *a, *b, *c, *d]

flow:
  - page: |
      Please leave the **headset** as it is, face the front, and keep your head still while you listen.

      You sit among seven loudspeakers, and the headset can imitate them. Of each pair of sounds
      you say which comes from the loudspeakers alone, and how alike the two are.
  - real_or_virtual:
      sets:    # a pair without a virtual scene is the same sound twice, and screens the subjects
        one_talker:
          front: {real: front_real, virtual: front_virtual}
          front_left: {real: front_left_real, virtual: front_left_virtual}
          front_right: {real: front_right_real, virtual: front_right_virtual}
          rear_left: {real: rear_left_real, virtual: rear_left_virtual}
          rear_right: {real: rear_right_real, virtual: rear_right_virtual}
          high_left: {real: high_left_real, virtual: high_left_virtual}
          high_right: {real: high_right_real, virtual: high_right_virtual}
          same_front: {real: front_real}
          same_rear: {real: rear_left_real}
        two_talkers:
          front_pair_left: {real: front_pair_real, virtual: front_pair_left_virtual}
          front_pair_right: {real: front_pair_real, virtual: front_pair_right_virtual}
          rear_pair_left: {real: rear_pair_real, virtual: rear_pair_left_virtual}
          rear_pair_right: {real: rear_pair_real, virtual: rear_pair_right_virtual}
          high_pair_left: {real: high_pair_real, virtual: high_pair_left_virtual}
          high_pair_right: {real: high_pair_real, virtual: high_pair_right_virtual}
          same_front_pair: {real: front_pair_real}
          same_high_pair: {real: high_pair_real}
        over_ambience:
          two_quiet: {real: two_real, virtual: two_quiet}
          two_disturbed: {real: two_real, virtual: two_disturbed}
          four_quiet: {real: four_real, virtual: four_quiet}
          four_disturbed: {real: four_real, virtual: four_disturbed}
          same: {real: two_real}
