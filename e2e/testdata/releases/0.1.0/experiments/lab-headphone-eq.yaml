# The study of Engel, Alon, Robinson and Mehra (2019), for a rig: each subject is measured, and
# hears their own room response and headphone equalisation against generic ones.
#
# The materials are synthesised. The generic head is modelled: in your lab, put a dummy head's
# responses, measured in the same seat, in place of modelled_room and modelled_headphone.
format: 1
title: Headphone equalisation, in the lab
sample_rate: 48000
loudness: -24
level_dba: 60

materials:
  speech: {synth_speech: {voice: male, seconds: 5}}
  noise: pink_bursts
  guitar: {synth_guitar: {seconds: 5}}

conditions:
  indbrir_indeq:
    factors: {brir: individual, hpeq: individual}
    chain:
      - &own_room {convolve: subject.open.front_left}
      - &own_eq {headphone_eq: {response: subject.hptf, low_hz: 40}}
      # One length for all, or the equalised sounds would give themselves away.
      - &pad {pad: {length_s: 5.2}}
      - &cut {trim: {length_s: 5.2}}
  indbrir_geneq:
    factors: {brir: individual, hpeq: generic}
    chain:
      - *own_room
      - &generic_eq {headphone_eq: {response: {modelled_headphone: {head: 0}}, low_hz: 40}}
      - *pad
      - *cut
  indbrir_noeq:
    factors: {brir: individual, hpeq: none}
    chain: [*own_room, *pad, *cut]
  genbrir_indeq:
    factors: {brir: generic, hpeq: individual}
    chain:
      - &generic_room {convolve: {response: {modelled_room: {head: 0, distance_m: 1.2, reverb_s: 0.1}, azimuth: 30}}}
      - *own_eq
      - *pad
      - *cut
  genbrir_geneq:
    factors: {brir: generic, hpeq: generic}
    chain: [*generic_room, *generic_eq, *pad, *cut]
  genbrir_noeq:
    factors: {brir: generic, hpeq: none}
    chain: [*generic_room, *pad, *cut]

flow:
  - page: |
      Please leave the **headset** as it is, and face the front.

      You will hear a loudspeaker in this room, ahead of you and to your left, in six slightly
      different versions. You rate how like a reference each version is, in four respects.
      There are twelve trials, and one to practise on.
  - mushra:
      reference: indbrir_indeq
      fade_ms: 2
      attributes:
        overall:
          title: Overall similarity
          definition: How like the reference is each sound? Count every difference that you can hear.
          first: true
          labels: &likeness [Very different, Different, Somewhat alike, Alike, The same]
        colouration:
          title: Colouration
          definition: How like the reference is each sound's tone colour? Listen for brighter, duller, thinner or more hollow.
          labels: *likeness
        distance:
          title: Distance
          definition: Is each sound as far away as the reference? Its direction does not matter here.
          labels: *likeness
        direction:
          title: Direction
          definition: Does each sound come from the same direction as the reference, both sideways and in height?
          labels: *likeness
