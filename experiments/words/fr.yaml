# French. Translated from en.yaml by a language model, and not reviewed by a native speaker.
default_title: Test d’écoute
start: Commencer
start_text: "Ceci est un test d’écoute. Vos réponses sont enregistrées au fur et à mesure : vous pouvez fermer cette page et y revenir plus tard."
start_again: Commencer une nouvelle participation
start_done_text: Ce test a déjà été passé dans ce navigateur. Merci !
needs_script: Ce test nécessite JavaScript. Veuillez l’activer ou utiliser un autre navigateur.
next: Suivant
progress: Progression
trial_of: Essai {n} sur {total}
page_of: Page {n} sur {total}
part_of: Partie {n} sur {total}
attempt_of: Tentative {n} sur {total}
practice_caption: Entraînement (non comptabilisé)
optional: facultatif
comment: Commentaire

reference: Référence
play: Écouter
play_sound: "Écouter : {sound}"
stop: Arrêter
rating_of: Note de {sound}
not_rated: non noté
loop_start: Début de la boucle
loop_end: Fin de la boucle
loop_hint: Faites glisser sur la forme d’onde pour répéter un passage.
loop_reset: Tout écouter
seconds: "{n} s"
keys_hint: "Clavier : R pour la référence, 1 à 9 pour les autres sons, les flèches pour déplacer un curseur."

loading: Chargement des sons…
load_failed: Pas de connexion. Nouvelle tentative…
sounds_stopped: Les sons de cette page ne sont pas disponibles pour le moment. Vos réponses précédentes sont enregistrées. Veuillez prévenir la personne responsable du test. Vous pouvez patienter ici ou revenir plus tard.
audio_failed: Ce navigateur ou cet appareil n’a pas pu lire les sons. Veuillez recharger la page ou essayer un autre navigateur.
saving: Enregistrement…
saved: Enregistré
save_waiting: Pas encore enregistré. Votre réponse est conservée dans ce navigateur et sera renvoyée.
save_refused: Votre réponse n’a pas pu être enregistrée. Veuillez la vérifier ou prévenir la personne responsable du test.
answered_elsewhere: Vous avez déjà répondu à cette page dans une autre fenêtre. La première réponse a été conservée.
play_first: Écoutez ce son pour pouvoir le noter.
need_listen: "Reste à écouter : {sounds}"
need_whole: "À écouter jusqu’au bout : {sounds}"
need_rating: "Reste à noter : {sounds}"
need_answer: Veuillez répondre à toutes les questions.
need_number: Veuillez saisir un nombre dans l’intervalle indiqué.
need_top: Donnez la note maximale, {top}, à au moins un son.
need_wait: Vous pourrez continuer dans {time}.

finished_title: Merci
finished_text: Toutes vos réponses ont été enregistrées. Vous pouvez fermer cette page.
declined_title: Merci de votre attention
declined_text: Vous avez choisi de ne pas participer. Vous pouvez fermer cette page.
screened_out_title: Merci de votre participation
screened_out_text: Le test ne peut malheureusement pas continuer, car une vérification a échoué. Vous pouvez fermer cette page.

volume_title: Réglez le volume
volume_text: Baissez le volume de votre appareil, puis lancez le son. Montez le volume jusqu’à un niveau confortable où vous entendez tous les détails. Merci de ne plus le modifier pendant le test.
volume_question: Réglage fin (dB)
quieter: Moins fort
louder: Plus fort
training_title: Familiarisez-vous avec les sons
training_text: Vous entendrez ces sons pendant le test. Écoutez chacun d’eux aussi longtemps que vous le souhaitez. Il n’y a encore rien à noter.
intro_hint: Dans les essais suivants, ne jugez que cet aspect.
break_title: Faites une pause
break_text: Reposez vos oreilles un instant. Merci de ne pas modifier le volume.
consent_title: Consentement
consent_question: Acceptez-vous de participer ?
consent_agree: J’accepte
consent_decline: Je refuse
questionnaire_title: Quelques questions
attention_title: Une petite question

left_right_title: Gauche et droite
left_right_text: Écoutez chaque son et indiquez de quel côté vous l’entendez.
left: Gauche
right: Droite
huggins_title: Vérification du casque
huggins_text: Chaque son se compose de trois bruits. L’un d’eux cache une note faible et continue, comme un sifflement lointain. Lequel ? Dans l’exemple, c’est le deuxième.
example: Exemple
antiphase_title: Vérification du casque
antiphase_text: Chaque extrait se compose de trois sons. Lequel est le moins fort ?
check_retry: Ce n’était pas tout à fait cela. Vérifiez que vous portez un casque, dans le bon sens, et que les effets sonores sont désactivés, puis réessayez.

trial_title: Écoutez et répondez
switch_hint: Passez d’un son à l’autre autant de fois que vous le souhaitez.
first_sound: Premier son
second_sound: Deuxième son
first: Le premier
second: Le deuxième
third: Le troisième
both: Les deux
cannot_tell: Je ne sais pas
no_preference: Pas de préférence
"yes": Oui
"no": Non

mushra_title: Qualité audio de base
mushra_hint: Écoutez chaque son et notez-le par rapport à la référence. L’un d’eux est la référence elle-même.
mushra_hint_100: "Écoutez chaque son et notez-le par rapport à la référence. L’un d’eux est la référence elle-même : donnez donc 100 à au moins un son."
bs1116_hint: B ou C est la référence elle-même. Donnez-lui 5, puis notez à quel point l’autre son en diffère.
difference_title: Entendez-vous une différence ?
abx_hint: X est identique soit à A, soit à B. En cas de doute, choisissez la réponse la plus probable.
abx_question: Quel son est X ?
triangle_hint: Deux de ces sons sont identiques. En cas de doute, choisissez la réponse la plus probable.
triangle_question: Quel son est différent ?
which_reference_hint: A ou B est identique à la référence. En cas de doute, choisissez la réponse la plus probable.
which_reference_question: Quel son est la référence ?
feedback_right: Bonne réponse.
feedback_wrong: Pas tout à fait. La réponse était {answer}.
pairwise_question: Quel son préférez-vous ?
pairwise_question_reference: Quel son est le plus proche de la référence ?
ranking_title: Classez les sons
ranking_hint: Donnez 1 au meilleur son, 2 au suivant, et ainsi de suite. Chaque numéro ne sert qu’une fois.
rank: Rang
real_title: Réel ou virtuel ?
real_hint: Un son réel vient d’un haut-parleur dans la pièce. Un son virtuel vient du casque.
real_question: Quel son est réel ?
similarity_question: À quel point les deux sons se ressemblent-ils ?
position_question: À quel point leurs positions se ressemblent-elles ?
completely_different: Totalement différents
very_different: Très différentes
same: Identiques
tagging_title: Original ou traité ?
tagging_hint: L’un des deux sons est l’original. L’autre a été traité.
tagging_original: Quel son est l’original ?
tagging_quality: Comment jugez-vous l’écart de qualité entre les deux ?
tagging_intelligibility: Que parvenez-vous à distinguer dans le son traité ?
tagging_virtual: Pourriez-vous dire facilement que le son traité est virtuel et ne vient pas de votre environnement ?
acr_hint: Écoutez le son, puis notez-le.
acr_question: Comment jugez-vous la qualité du son ?
dcr_hint: Le premier son est la référence. Écoutez les deux, puis notez le deuxième.
dcr_question: Par rapport au premier son, la dégradation du deuxième est
ccr_hint: Écoutez les deux sons, puis notez le deuxième par rapport au premier.
ccr_question: Par rapport au premier son, la qualité du deuxième est

quality_5: Excellente
quality_4: Bonne
quality_3: Passable
quality_2: Médiocre
quality_1: Mauvaise
impairment_5: Imperceptible
impairment_4: Perceptible, mais non gênant
impairment_3: Légèrement gênant
impairment_2: Gênant
impairment_1: Très gênant
degradation_5: Inaudible
degradation_4: Audible, mais non gênante
degradation_3: Légèrement gênante
degradation_2: Gênante
degradation_1: Très gênante
comparison_3: Bien meilleure
comparison_2: Meilleure
comparison_1: Légèrement meilleure
comparison_0: À peu près la même
comparison_-1: Légèrement moins bonne
comparison_-2: Moins bonne
comparison_-3: Bien moins bonne
intelligibility_5: Tout
intelligibility_4: Presque tout
intelligibility_3: Environ la moitié
intelligibility_2: Quelques mots ou notes
intelligibility_1: Rien du tout
agreement_5: Tout à fait d’accord
agreement_4: D’accord
agreement_3: Ni d’accord ni pas d’accord
agreement_2: Pas d’accord
agreement_1: Pas du tout d’accord

paused_text: Ce test est en pause. Veuillez réessayer plus tard.
closed_text: Ce test n’accepte plus de nouvelles participations. Merci de votre intérêt.
full_text: Ce test a pour le moment assez de participants. Merci de votre intérêt.
no_id_text: Il manque votre identifiant dans ce lien. Veuillez rouvrir le test depuis le site d’où vous venez.
kiosk_text: Bienvenue. Installez-vous confortablement et commencez quand vous le souhaitez.
kiosk_next: Personne suivante
all_saved: Toutes vos réponses ont été enregistrées.
completion_code: Votre code de fin
completion_return: Retourner au site de l’étude
your_pseudonym: Vous avez participé sous le nom {name}.
withdraw: Se retirer de ce test
withdraw_text: Vous pouvez vous retirer sans donner de raison. Toutes vos réponses et mesures seront effacées. Cette action est définitive.
withdraw_yes: Me retirer et effacer mes réponses
withdraw_no: Retour
withdrawn_title: Vos réponses ont été effacées
withdrawn_text: Seule une mention de cet effacement est conservée. Vous pouvez fermer cette page.

rig_waiting: Veuillez patienter un instant. Le son va revenir, et vos réponses sont conservées.
tablet_text: Bienvenue. Le test s’affichera ici dès que l’équipe de recherche sera prête.
rig_only_text: Ce test se déroule au laboratoire. L’équipe de recherche le lancera pour vous.
