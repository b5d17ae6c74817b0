# Who gets what, and in which order. The server keeps every choice even as subjects join and drop out.
format: 1
title: Groups, orders and shares
sample_rate: 48000
loudness: -26
dropout_minutes: 20    # then an idle subject's place is offered to others

materials:
  band: {synth_band: 2}
  castanets: {synth_castanets: 2}
  drums: {synth_drums: 2}
  strings: {synth_strings: 2}

conditions:
  plain: {}
  soft: {chain: [low_pass: 6000]}
  muffled: {chain: [low_pass: 3000]}

flow:
  - groups:    # each subject is in one; the report treats the group as a factor
      told:
        - page: Some of the sounds have lost their **treble**.
      untold: []
  - latin_square:    # each step follows each other equally often
      - acr: {id: quality, practice: 0, pick: 6}    # 6 of the 12 items for each subject
      - ranking: {id: order, practice: 0, order: latin_square}
      - sequence:    # these two stay together
          - page: Now compare each sound with its original.
          - dcr: {id: degradation, practice: 0, materials: [band], reference: plain}
  - shuffle:
      pick: 1    # one of the two for each subject
      steps:
        - questionnaire: {questions: {tiring: {question: The test was tiring., type: likert}}}
        - questionnaire: {questions: {enjoyable: {question: The test was enjoyable., type: likert}}}
