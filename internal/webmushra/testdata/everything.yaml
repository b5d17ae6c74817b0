# Every type of page, with the slips that webMUSHRA forgives.
testname: Codecs: a comparison
testId: codecs_1
bufferSize: 2048
stopOnErrors: true
showButtonPreviousPage: true
remoteService: service/write.php

pages:
  - type: generic
    id: welcome
    name : Welcome   
    content: <p>Please note: wear <b style="color: #f00">headphones</b>.</p> # shown first
  - type: consent
    id: agree
    name: Consent
    content: Your answers are stored without your name.
    mustConsent: true
  - type: volume
    id: level
    name: Level
    content: Make it comfortable.
    stimulus: configs/sounds/harp/ref.wav
    defaultVolume: 0.5
  - type: mushra
    id: training
    name: Training
    content: Try the sliders.
    reference: configs/sounds/harp/ref.wav
    stimuli:
      opus: configs/sounds/harp/opus.wav
      aac: configs/sounds/harp/aac.wav
  -
    - random
    - type: mushra
      id: harp
      name: Harp
      content: Rate the quality.
      showWaveform: true
      enableLooping: true
      createAnchor35: true
      createAnchor70: True
      reference: configs/sounds/harp/ref.wav
      stimuli:
        opus: configs/sounds/harp/opus.wav
        aac: configs/sounds/harp/aac.wav
    - type: mushra
      id: voice
      name: Voice
      content: Rate the quality.
      showWaveform: true
      enableLooping: true
      createAnchor35: true
      createAnchor70: true
      reference: configs/sounds/voice/ref.wav
      stimuli:
        aac: configs/sounds/voice/aac.wav
        opus: configs/sounds/voice/opus.wav
  - type: bs1116
    id: fine
    name: Small differences
    showWaveform: true
    enableLooping: false
    createAnchor35: true
    reference: configs/sounds/harp/ref.wav
    stimuli:
      opus: configs/sounds/harp/opus.wav
      aac: configs/sounds/harp/aac.wav
  - type: paired_comparison
    id: pair
    name: Which is it?
    unforced: No idea
    reference: configs/sounds/voice/ref.wav
    stimuli:
      010: configs/sounds/voice/opus.wav
      1.10: configs/sounds/voice/aac.wav
  - type: likert_multi_stimulus
    id: liking
    name: Liking
    mustRate: true
    mustPlayback: ended
    stimuli:
      reference: configs/sounds/voice/ref.wav
      no: configs/sounds/voice/aac.wav
    response:
      - value: -1
        label: Dislike
        img: configs/images/frown.png
      - value: 1
        label: Like
  - type: likert_single_stimulus
    id: effort
    name: Effort
    maxStimuli: 1
    mustPlayback: processUpdate
    stimuli:
      opus: configs/sounds/voice/opus.wav
      aac: configs/sounds/voice/aac.wav
    response:
      - - {value: 1, label: Easy}
        - {value: 2, label: Hard}
      - - {value: near, label: Near}
        - {value: far, label: Far}
  - type: spatial
    id: where
    name: Point at it
  - type: ranking
    id: order
    name: Order
    switchBack: true
    stimuli:
      opus: configs/sounds/harp/opus.wav
      aac: configs/sounds/harp/aac.wav
  - type: finish
    name: Nearly done
    content: Tell us about yourself.
    popupContent: Thank <i>you</i>!
    showResults: true
    writeResults: true
    questionnaire:
      - type: number
        name: age
        label: Age
        min: 18
        max: 0x63
        default: 30
      - type: likert
        name: expert
        label: Are you trained?
        response:
          - value: yes
            label: Yes
          - value: no
            label: No
      - type: long_text
        name: comment
        label: Anything else?
        optional: true
