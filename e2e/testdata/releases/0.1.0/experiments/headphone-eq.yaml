# The study of Engel, Alon, Robinson and Mehra (2019), "The effect of generic headphone
# compensation on binaural renderings": 2 room responses x 3 equalisations x 3 materials x 4 attributes.
#
# The materials are synthesised. Head, room and headphone are models: head 3 stands for the
# subject and head 0 for a dummy head. Each chain ends in head 3's modelled headphone, so that
# any pair of headphones gives what would have reached that subject's ears.
format: 1
title: Does headphone equalisation matter?
sample_rate: 48000
loudness: -24

materials:
  speech: {synth_speech: {voice: male}}
  noise: pink_bursts
  guitar: synth_guitar

conditions:
  indbrir_indeq:
    factors: {brir: individual, hpeq: individual}
    chain:
      - &own_room {convolve: {response: {modelled_room: {head: 3}, azimuth: 45}}}
      - &own_eq {headphone_eq: {response: {modelled_headphone: {head: 3}}, low_hz: 40}}
      - &worn {convolve: {response: {modelled_headphone: {head: 3}}}}
      # One length for all, or the equalised sounds would give themselves away.
      - &pad {pad: {length_s: 5.2}}
      - &cut {trim: {length_s: 5.2}}
  indbrir_geneq:
    factors: {brir: individual, hpeq: generic}
    chain:
      - *own_room
      - &generic_eq {headphone_eq: {response: {modelled_headphone: {head: 0}}, low_hz: 40}}
      - *worn
      - *pad
      - *cut
  indbrir_noeq:
    factors: {brir: individual, hpeq: none}
    chain: [*own_room, *worn, *pad, *cut]
  genbrir_indeq:
    factors: {brir: generic, hpeq: individual}
    chain:
      - &generic_room {convolve: {response: {modelled_room: {head: 0}, azimuth: 45}}}
      - *own_eq
      - *worn
      - *pad
      - *cut
  genbrir_geneq:
    factors: {brir: generic, hpeq: generic}
    chain: [*generic_room, *generic_eq, *worn, *pad, *cut]
  genbrir_noeq:
    factors: {brir: generic, hpeq: none}
    chain: [*generic_room, *worn, *pad, *cut]

flow:
  - page: |
      Please put on **headphones**, and find a quiet place.

      You will hear a loudspeaker in a room, ahead of you and to your left, in six slightly
      different versions. You rate how like a reference each version is, in four respects.
      There are twelve trials, and one to practise on. Your answers are saved as you go.

      *This is a demonstration. The sounds are synthesised, and the head, the room and the
      headphone are modelled, not measured.*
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
