# The study of Ranjan and Gan (2015), "Natural listening over headphones in augmented reality using
# adaptive filtering techniques", section V: 22 pairs in three sets, on seven loudspeakers.
#
# Speech and ambience are synthesised. Head, room and headset are models, and the azimuths are ours.
# A loudspeaker is heard through its response at the ear, under the open headset. Its virtual
# twin is what reaches the same ear after the headset has adapted to imitate it.
format: 1
title: Real or virtual?
sample_rate: 44100

materials:
  talker: {synth_speech: {voice: male, seconds: 2.7, seed: 1}}
  other_talker: {synth_speech: {voice: male, seconds: 2.7, seed: 4}}
  street1: {synth_ambience: {scene: street, seconds: 4, seed: 1}, chain: [gain: -10]}
  street2: {synth_ambience: {scene: street, seconds: 4, seed: 2}, chain: [gain: -10]}
  street3: {synth_ambience: {scene: street, seconds: 4, seed: 3}, chain: [gain: -10]}
  street4: {synth_ambience: {scene: street, seconds: 4, seed: 4}, chain: [gain: -10]}

loudspeakers:
  front:
    response: &at_ear {modelled_room: {head: 3, distance_m: 1.2, reverb_s: 0.1, microphone: internal}}
    virtual:
      - adaptive_eq: &adapted
          target: *at_ear
          external: &outside {modelled_room: {head: 3, distance_m: 1.2, reverb_s: 0.1, microphone: external}}
          headphone: {modelled_headphone: {head: 3}}
          seconds: 0.5
      - &cut {trim: {length_s: 2.8}}    # as long as the loudspeaker's sound
  front_left:
    response: {<<: *at_ear, azimuth: 30}
    virtual: [adaptive_eq: {<<: *adapted, azimuth: 30}, *cut]
  front_right:
    response: {<<: *at_ear, azimuth: -30}
    virtual: [adaptive_eq: {<<: *adapted, azimuth: -30}, *cut]
  rear_left:
    response: {<<: *at_ear, azimuth: 120}
    virtual: [adaptive_eq: {<<: *adapted, azimuth: 120}, *cut]
  rear_right:
    response: {<<: *at_ear, azimuth: -120}
    virtual: [adaptive_eq: {<<: *adapted, azimuth: -120}, *cut]
  high_left:
    response: &high_left {<<: *at_ear, azimuth: 45, elevation: 30}
    virtual: [adaptive_eq: {<<: *adapted, target: *high_left, external: {<<: *outside, azimuth: 45, elevation: 30}}, *cut]
  high_right:
    response: &high_right {<<: *at_ear, azimuth: -45, elevation: 30}
    virtual: [adaptive_eq: {<<: *adapted, target: *high_right, external: {<<: *outside, azimuth: -45, elevation: 30}}, *cut]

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
    - &disturbed {material: talker, at_s: 0.6, chain: [adaptive_eq: {<<: *adapted, real_azimuth: 30, real_level_db: -10}, *cut]}
    - *a
    - *b
  four_disturbed: [*disturbed, *a, *b, *c, *d]

flow:
  - page: |
      Please put on **headphones**, and find a quiet place.

      In the lab you would sit among seven loudspeakers, wearing a headset that imitates them. Of each
      pair of sounds you say which comes from the loudspeakers alone, and how alike the two are.

      *This is a demonstration. Here the loudspeakers too are rendered for your headphones, from a
      modelled head and room, and the sounds are synthesised.*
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
