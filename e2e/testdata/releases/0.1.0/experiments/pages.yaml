# The pages and checks that can stand around any method.
format: 1
title: Pages and checks
sample_rate: 48000
words:
  next: Continue    # any of the standard words can be replaced
thanks: Your completion code is **C7Q2**.

materials:
  speech: {synth_speech: {voice: female, seconds: 2.7, seed: 7}}
  band: {synth_band: 3}

conditions:
  plain: {}
  muffled: {chain: [low_pass: 3000]}

flow:
  - consent: |
      You will rate a few short sounds, which takes about five minutes. We store your answers and
      the make of your browser, but not your name. You may stop at any time.
  - questionnaire:
      questions:
        age: {question: "How old are you?", min: 18, max: 120}
        musician: {question: "Do you play an instrument?", options: ["yes", "no"], factor: true}
        headphones: {question: "Which headphones are you wearing?", optional: true}
  - volume: {material: band}
  - left_right: {attempts: 3, on_fail: stop}
  - huggins: {}      # two attempts; failing both flags the session
  - antiphase: {}
  - acr:
      comment: true
  - break: 10
  - attention:
      material: speech
      question: What are they waiting for?
      options: [A train, A bus, A taxi]
      correct: A train
  - questionnaire:
      title: Before you go
      questions:
        easy: {question: The task was easy., type: likert}
        remarks: {question: "Is there anything that you would like to tell us?", type: long_text, optional: true}
