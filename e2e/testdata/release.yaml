# The study in each release's backup: many methods, on sounds that take little room.
format: 1
title: Ein Hörtest, "kept" for later releases
sample_rate: 16000
materials:
  hiss: {noise: {seconds: 0.1}}
conditions:
  dull: {factors: {treble: less}, chain: [low_pass: 2000]}
  thin: {factors: {treble: more}, chain: [high_pass: 1000]}
flow:
  - consent: Your answers are kept.
  - questionnaire:
      questions:
        age: {question: "How old are you?", min: 18, max: 120}
        musician: {question: "Do you play an instrument?", options: ["yes", "no"], factor: true}
  - mushra: {anchors: [low], practice: 0, comment: true}
  - latin_square:
      - acr: {practice: 0}
      - dcr: {practice: 0}
      - ccr: {practice: 0}
  - bs1116: {}
  - abx: {repetitions: 2}
  - triangle: {repetitions: 2}
  - which_reference: {repetitions: 2}
  - pairwise: {ties: true}
  - ranking: {}
  - scales:
      scales:
        brightness: {question: "How bright is the sound?", min: -5, max: 5, step: 0.5}
