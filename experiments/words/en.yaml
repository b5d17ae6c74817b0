# Keys that end in _text are Markdown. A word in braces is filled in.
default_title: Listening test
start: Start
start_text: This is a listening test. Your answers are saved as you go, so you can close this page and come back to it.
start_again: Start as a new participant
start_done_text: This test has already been taken in this browser. Thank you!
needs_script: This test needs JavaScript. Please turn it on, or use another browser.
next: Next
progress: Progress
trial_of: Trial {n} of {total}
page_of: Page {n} of {total}
part_of: Part {n} of {total}
attempt_of: Attempt {n} of {total}
practice_caption: Practice (not counted)
optional: optional
comment: Comment

reference: Reference
play: Play
play_sound: Play {sound}
stop: Stop
rating_of: Rating of {sound}
not_rated: not rated
loop_start: Start of the loop
loop_end: End of the loop
loop_hint: Drag across the waveform to repeat a part.
loop_reset: Play it all
seconds: "{n} s"
keys_hint: "Keys: R plays the reference, 1 to 9 the other sounds, and the arrows move a slider."

loading: Loading the sounds…
load_failed: No connection. Trying again…
sounds_stopped: The sounds for this page are not available just now. Your answers so far are saved. Please tell the experimenter. You can wait here, or come back later.
audio_failed: This browser or device could not play the sounds. Please reload the page, or try another browser.
saving: Saving…
saved: Saved
save_waiting: Not saved yet. Your answer is kept in this browser and will be sent again.
save_refused: Your answer could not be saved. Please check it, or tell the experimenter.
answered_elsewhere: That page had already been answered in another window. The first answer was kept.
play_first: Play this sound first to rate it.
need_listen: "Still to hear: {sounds}"
need_whole: "Listen to the end of: {sounds}"
need_rating: "Still to rate: {sounds}"
need_answer: Please answer every question.
need_number: Please enter a number in the range shown.
need_top: Give at least one sound the top rating, {top}.
need_wait: You can go on in {time}.

finished_title: Thank you
finished_text: All your answers have been saved. You can close this page.
declined_title: Thank you for your time
declined_text: You have chosen not to take part. You can close this page.
screened_out_title: Thank you for your time
screened_out_text: Unfortunately the test cannot go on, because a check was not passed. You can close this page.

volume_title: Set the volume
volume_text: Turn your device down, then play the sound. Raise the volume until it is comfortable and you can hear every detail. Please keep it the same for the whole test.
volume_question: Fine adjustment (dB)
quieter: Quieter
louder: Louder
training_title: Get to know the sounds
training_text: You will hear these sounds in the test. Play each of them, for as long as you like. There is nothing to rate yet.
intro_hint: In the next trials, judge only this.
break_title: Take a break
break_text: Rest your ears for a moment. Please leave the volume as it is.
consent_title: Consent
consent_question: Do you agree to take part?
consent_agree: I agree
consent_decline: I do not agree
questionnaire_title: A few questions
attention_title: A quick question

left_right_title: Left and right
left_right_text: Play each sound and say which ear you hear it in.
left: Left
right: Right
huggins_title: Headphone check
huggins_text: Each sound is three bursts of noise. One of them hides a faint, steady tone, like a distant whistle. Which one? In the example it is the second.
example: Example
antiphase_title: Headphone check
antiphase_text: Each sound is three tones. Which of them is the quietest?
check_retry: That was not quite right. Check that you are wearing headphones the right way round, with any sound effects turned off, and try again.

trial_title: Listen and answer
switch_hint: Switch between the sounds as often as you like.
first_sound: First sound
second_sound: Second sound
first: The first
second: The second
third: The third
both: Both
cannot_tell: I cannot tell
no_preference: No preference
"yes": "Yes"
"no": "No"

mushra_title: Basic audio quality
mushra_hint: Play each sound and rate it against the reference. One of them is the reference itself.
mushra_hint_100: Play each sound and rate it against the reference. One of them is the reference itself, so give at least one a rating of 100.
bs1116_hint: One of B and C is the reference itself. Give it 5, and grade how much the other one differs.
difference_title: Can you hear a difference?
abx_hint: X is the same as either A or B. If you are not sure, make your best guess.
abx_question: Which sound is X?
triangle_hint: Two of these sounds are the same. If you are not sure, make your best guess.
triangle_question: Which sound is different?
which_reference_hint: One of A and B is the same as the reference. If you are not sure, make your best guess.
which_reference_question: Which sound is the reference?
feedback_right: That was right.
feedback_wrong: Not quite. The answer was {answer}.
pairwise_question: Which sound do you prefer?
pairwise_question_reference: Which sound is closer to the reference?
ranking_title: Put the sounds in order
ranking_hint: Give 1 to the best sound, 2 to the next best, and so on. Each number is used once.
rank: Rank
real_title: Real or virtual?
real_hint: A real sound comes from a loudspeaker in the room. A virtual one comes from the headphones.
real_question: Which sound is real?
similarity_question: How alike are the two sounds?
position_question: How alike are the places that they come from?
completely_different: Completely different
very_different: Very different
same: The same
tagging_title: Original or processed?
tagging_hint: One of the two sounds is the original. The other has been processed.
tagging_original: Which sound is the original?
tagging_quality: How is the difference in quality between them?
tagging_intelligibility: How much of the processed sound can you make out?
tagging_virtual: Could you easily tell that the processed sound is virtual, and not from your surroundings?
acr_hint: Listen to the sound, then rate it.
acr_question: How is the quality of the sound?
dcr_hint: The first sound is the reference. Listen to both, then rate the second.
dcr_question: Compared with the first sound, the degradation of the second is
ccr_hint: Listen to both sounds, then rate the second against the first.
ccr_question: Compared with the first sound, the quality of the second is

quality_5: Excellent
quality_4: Good
quality_3: Fair
quality_2: Poor
quality_1: Bad
impairment_5: Imperceptible
impairment_4: Perceptible, but not annoying
impairment_3: Slightly annoying
impairment_2: Annoying
impairment_1: Very annoying
degradation_5: Inaudible
degradation_4: Audible, but not annoying
degradation_3: Slightly annoying
degradation_2: Annoying
degradation_1: Very annoying
comparison_3: Much better
comparison_2: Better
comparison_1: Slightly better
comparison_0: About the same
comparison_-1: Slightly worse
comparison_-2: Worse
comparison_-3: Much worse
intelligibility_5: Everything
intelligibility_4: Almost everything
intelligibility_3: About half
intelligibility_2: Some words or notes
intelligibility_1: Nothing at all
agreement_5: Strongly agree
agreement_4: Agree
agreement_3: Neither agree nor disagree
agreement_2: Disagree
agreement_1: Strongly disagree

paused_text: This test is paused. Please try again later.
closed_text: This test is closed to new participants. Thank you for your interest.
full_text: This test has all the participants that it needs for now. Thank you for your interest.
no_id_text: This link lacks your participant ID. Please open the test again from the site that sent you here.
kiosk_text: Welcome. Please sit comfortably, and start when you are ready.
kiosk_next: Next participant
all_saved: All your answers have been saved.
completion_code: Your completion code
completion_return: Return to the study site
your_pseudonym: You took part as {name}.
withdraw: Withdraw from this test
withdraw_text: You can withdraw without giving a reason. All your answers and measurements will be erased. This cannot be undone.
withdraw_yes: Withdraw and erase my answers
withdraw_no: Go back
withdrawn_title: Your answers have been erased
withdrawn_text: Only a note that they were erased is kept. You can close this page.

rig_waiting: Please wait a moment. The sound will be back shortly, and your answers are safe.
tablet_text: Welcome. The test will appear here as soon as the experimenter is ready.
rig_only_text: This test takes place in the lab. The experimenter will start it for you.
