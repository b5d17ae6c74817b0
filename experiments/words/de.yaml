# German. Translated from en.yaml by a language model, and not reviewed by a native speaker.
default_title: Hörtest
start: Starten
start_text: Dies ist ein Hörtest. Ihre Antworten werden laufend gespeichert. Sie können die Seite also schließen und später weitermachen.
start_again: Als neue Testperson starten
start_done_text: Dieser Test wurde in diesem Browser bereits durchgeführt. Vielen Dank!
needs_script: Dieser Test benötigt JavaScript. Bitte aktivieren Sie es oder verwenden Sie einen anderen Browser.
next: Weiter
progress: Fortschritt
trial_of: Durchgang {n} von {total}
page_of: Seite {n} von {total}
part_of: Teil {n} von {total}
attempt_of: Versuch {n} von {total}
practice_caption: Übung (wird nicht gewertet)
optional: freiwillig
comment: Kommentar

reference: Referenz
play: Abspielen
play_sound: "Abspielen: {sound}"
stop: Stopp
rating_of: Bewertung von {sound}
not_rated: nicht bewertet
loop_start: Anfang der Schleife
loop_end: Ende der Schleife
loop_hint: Ziehen Sie über die Wellenform, um einen Ausschnitt zu wiederholen.
loop_reset: Alles abspielen
seconds: "{n} s"
keys_hint: "Tasten: R spielt die Referenz, 1 bis 9 die übrigen Hörbeispiele, die Pfeiltasten bewegen einen Regler."

loading: Hörbeispiele werden geladen…
load_failed: Keine Verbindung. Neuer Versuch…
sounds_stopped: Die Hörbeispiele für diese Seite sind zurzeit nicht verfügbar. Ihre bisherigen Antworten sind gespeichert. Bitte wenden Sie sich an die Versuchsleitung. Sie können hier warten oder später wiederkommen.
audio_failed: Dieser Browser oder dieses Gerät konnte die Hörbeispiele nicht abspielen. Bitte laden Sie die Seite neu oder verwenden Sie einen anderen Browser.
saving: Wird gespeichert…
saved: Gespeichert
save_waiting: Noch nicht gespeichert. Ihre Antwort bleibt in diesem Browser und wird erneut gesendet.
save_refused: Ihre Antwort konnte nicht gespeichert werden. Bitte prüfen Sie sie oder wenden Sie sich an die Versuchsleitung.
answered_elsewhere: Diese Seite wurde bereits in einem anderen Fenster beantwortet. Es gilt die erste Antwort.
play_first: Spielen Sie dieses Hörbeispiel ab, um es zu bewerten.
need_listen: "Noch anzuhören: {sounds}"
need_whole: "Bitte bis zum Ende anhören: {sounds}"
need_rating: "Noch zu bewerten: {sounds}"
need_answer: Bitte beantworten Sie alle Fragen.
need_number: Bitte geben Sie eine Zahl im angegebenen Bereich ein.
need_top: Geben Sie mindestens einem Hörbeispiel die Höchstwertung {top}.
need_wait: Weiter geht es in {time}.

finished_title: Vielen Dank
finished_text: Alle Ihre Antworten wurden gespeichert. Sie können diese Seite schließen.
declined_title: Danke für Ihre Zeit
declined_text: Sie haben sich gegen eine Teilnahme entschieden. Sie können diese Seite schließen.
screened_out_title: Danke für Ihre Zeit
screened_out_text: Leider kann der Test nicht fortgesetzt werden, weil eine Prüfung nicht bestanden wurde. Sie können diese Seite schließen.

volume_title: Lautstärke einstellen
volume_text: Stellen Sie Ihr Gerät leise und spielen Sie dann das Hörbeispiel ab. Erhöhen Sie die Lautstärke, bis sie angenehm ist und Sie jedes Detail hören. Bitte ändern Sie sie danach nicht mehr.
volume_question: Feineinstellung (dB)
quieter: Leiser
louder: Lauter
training_title: Die Hörbeispiele kennenlernen
training_text: Diese Hörbeispiele kommen im Test vor. Hören Sie sich jedes an, so lange Sie möchten. Noch ist nichts zu bewerten.
intro_hint: Beurteilen Sie in den nächsten Durchgängen nur dieses Merkmal.
break_title: Pause
break_text: Gönnen Sie Ihren Ohren einen Moment Ruhe. Bitte lassen Sie die Lautstärke unverändert.
consent_title: Einwilligung
consent_question: Sind Sie mit der Teilnahme einverstanden?
consent_agree: Ich stimme zu
consent_decline: Ich stimme nicht zu
questionnaire_title: Ein paar Fragen
attention_title: Eine kurze Frage

left_right_title: Links und rechts
left_right_text: Spielen Sie jedes Hörbeispiel ab und geben Sie an, auf welchem Ohr Sie es hören.
left: Links
right: Rechts
huggins_title: Kopfhörertest
huggins_text: Jedes Hörbeispiel besteht aus drei Rauschsignalen. In einem verbirgt sich ein leiser, gleichbleibender Ton, wie ein fernes Pfeifen. In welchem? Im Beispiel ist es das zweite.
example: Beispiel
antiphase_title: Kopfhörertest
antiphase_text: Jedes Hörbeispiel besteht aus drei Tönen. Welches der drei Signale ist am leisesten?
check_retry: Das war nicht ganz richtig. Prüfen Sie, ob Sie den Kopfhörer richtig herum tragen und alle Klangeffekte ausgeschaltet sind, und versuchen Sie es noch einmal.

trial_title: Hören und antworten
switch_hint: Wechseln Sie beliebig oft zwischen den Hörbeispielen.
first_sound: Erstes Hörbeispiel
second_sound: Zweites Hörbeispiel
first: Das erste
second: Das zweite
third: Das dritte
both: Beide
cannot_tell: Kann ich nicht sagen
no_preference: Keine Präferenz
"yes": Ja
"no": Nein

mushra_title: Gesamte Audioqualität
mushra_hint: Hören Sie jedes Hörbeispiel an und bewerten Sie es im Vergleich zur Referenz. Eines davon ist die Referenz selbst.
mushra_hint_100: Hören Sie jedes Hörbeispiel an und bewerten Sie es im Vergleich zur Referenz. Eines davon ist die Referenz selbst; vergeben Sie also mindestens einmal 100.
bs1116_hint: Entweder B oder C ist die Referenz selbst. Geben Sie ihr eine 5 und bewerten Sie, wie stark das andere Hörbeispiel abweicht.
difference_title: Hören Sie einen Unterschied?
abx_hint: X ist entweder mit A oder mit B identisch. Wenn Sie unsicher sind, raten Sie.
abx_question: Welches Hörbeispiel ist X?
triangle_hint: Zwei dieser Hörbeispiele sind identisch. Wenn Sie unsicher sind, raten Sie.
triangle_question: Welches Hörbeispiel ist anders?
which_reference_hint: Entweder A oder B ist mit der Referenz identisch. Wenn Sie unsicher sind, raten Sie.
which_reference_question: Welches Hörbeispiel ist die Referenz?
feedback_right: Das war richtig.
feedback_wrong: Leider nicht. Richtig war {answer}.
pairwise_question: Welches Hörbeispiel gefällt Ihnen besser?
pairwise_question_reference: Welches Hörbeispiel ist der Referenz ähnlicher?
ranking_title: Bringen Sie die Hörbeispiele in eine Rangfolge
ranking_hint: Geben Sie dem besten Hörbeispiel die 1, dem zweitbesten die 2 und so weiter. Jede Zahl wird einmal vergeben.
rank: Rang
real_title: Real oder virtuell?
real_hint: Ein reales Hörbeispiel kommt aus einem Lautsprecher im Raum, ein virtuelles aus dem Kopfhörer.
real_question: Welches Hörbeispiel ist real?
similarity_question: Wie ähnlich sind sich die beiden Hörbeispiele?
position_question: Wie ähnlich sind die Positionen, von denen sie kommen?
completely_different: Völlig verschieden
very_different: Sehr verschieden
same: Gleich
tagging_title: Original oder bearbeitet?
tagging_hint: Eines der beiden Hörbeispiele ist das Original. Das andere wurde bearbeitet.
tagging_original: Welches Hörbeispiel ist das Original?
tagging_quality: Wie empfinden Sie den Qualitätsunterschied zwischen beiden?
tagging_intelligibility: Wie viel können Sie im bearbeiteten Hörbeispiel erkennen?
tagging_virtual: Könnten Sie leicht erkennen, dass das bearbeitete Hörbeispiel virtuell ist und nicht aus Ihrer Umgebung stammt?
acr_hint: Hören Sie das Hörbeispiel an und bewerten Sie es dann.
acr_question: Wie ist die Qualität des Hörbeispiels?
dcr_hint: Das erste Hörbeispiel ist die Referenz. Hören Sie beide an und bewerten Sie dann das zweite.
dcr_question: Im Vergleich zum ersten Hörbeispiel ist die Verschlechterung des zweiten
ccr_hint: Hören Sie beide Hörbeispiele an und bewerten Sie dann das zweite im Vergleich zum ersten.
ccr_question: Im Vergleich zum ersten Hörbeispiel ist die Qualität des zweiten

quality_5: Ausgezeichnet
quality_4: Gut
quality_3: Ordentlich
quality_2: Dürftig
quality_1: Schlecht
impairment_5: Nicht wahrnehmbar
impairment_4: Wahrnehmbar, aber nicht störend
impairment_3: Leicht störend
impairment_2: Störend
impairment_1: Sehr störend
degradation_5: Nicht hörbar
degradation_4: Hörbar, aber nicht störend
degradation_3: Leicht störend
degradation_2: Störend
degradation_1: Sehr störend
comparison_3: Viel besser
comparison_2: Besser
comparison_1: Etwas besser
comparison_0: Etwa gleich
comparison_-1: Etwas schlechter
comparison_-2: Schlechter
comparison_-3: Viel schlechter
intelligibility_5: Alles
intelligibility_4: Fast alles
intelligibility_3: Etwa die Hälfte
intelligibility_2: Einzelne Wörter oder Töne
intelligibility_1: Gar nichts
agreement_5: Stimme voll zu
agreement_4: Stimme zu
agreement_3: Weder noch
agreement_2: Stimme nicht zu
agreement_1: Stimme gar nicht zu

paused_text: Dieser Test ist unterbrochen. Bitte versuchen Sie es später noch einmal.
closed_text: Dieser Test nimmt keine neuen Testpersonen mehr an. Vielen Dank für Ihr Interesse.
full_text: Für diesen Test gibt es zurzeit genügend Testpersonen. Vielen Dank für Ihr Interesse.
no_id_text: In diesem Link fehlt Ihre Teilnahme-ID. Bitte öffnen Sie den Test erneut über die Website, von der Sie gekommen sind.
kiosk_text: Willkommen. Bitte setzen Sie sich bequem hin und starten Sie, wenn Sie bereit sind.
kiosk_next: Nächste Testperson
all_saved: Alle Ihre Antworten wurden gespeichert.
completion_code: Ihr Abschlusscode
completion_return: Zurück zur Studienplattform
your_pseudonym: Sie haben als {name} teilgenommen.
withdraw: Teilnahme widerrufen
withdraw_text: Sie können Ihre Teilnahme ohne Angabe von Gründen widerrufen. Alle Ihre Antworten und Messungen werden gelöscht. Das lässt sich nicht rückgängig machen.
withdraw_yes: Widerrufen und Antworten löschen
withdraw_no: Zurück
withdrawn_title: Ihre Antworten wurden gelöscht
withdrawn_text: Es bleibt nur ein Vermerk über die Löschung. Sie können diese Seite schließen.

rig_waiting: Bitte warten Sie einen Moment. Der Ton ist gleich wieder da, und Ihre Antworten bleiben erhalten.
tablet_text: Willkommen. Der Test erscheint hier, sobald die Versuchsleitung bereit ist.
rig_only_text: Dieser Test findet im Labor statt. Die Versuchsleitung startet ihn für Sie.
