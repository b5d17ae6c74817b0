# Spanish. Translated from en.yaml by a language model, and not reviewed by a native speaker.
default_title: Prueba de escucha
start: Empezar
start_text: Esta es una prueba de escucha. Sus respuestas se guardan sobre la marcha, así que puede cerrar esta página y volver más tarde.
start_again: Empezar como nuevo participante
start_done_text: Esta prueba ya se ha realizado en este navegador. ¡Gracias!
needs_script: Esta prueba necesita JavaScript. Actívelo o utilice otro navegador.
next: Siguiente
progress: Progreso
trial_of: Ensayo {n} de {total}
page_of: Página {n} de {total}
part_of: Parte {n} de {total}
attempt_of: Intento {n} de {total}
practice_caption: Práctica (no cuenta)
optional: opcional
comment: Comentario

reference: Referencia
play: Reproducir
play_sound: "Reproducir: {sound}"
stop: Detener
rating_of: Valoración de {sound}
not_rated: sin valorar
loop_start: Inicio del bucle
loop_end: Fin del bucle
loop_hint: Arrastre sobre la forma de onda para repetir un fragmento.
loop_reset: Reproducir todo
seconds: "{n} s"
keys_hint: "Teclas: R reproduce la referencia; del 1 al 9, los demás sonidos; las flechas mueven un deslizador."

loading: Cargando los sonidos…
load_failed: Sin conexión. Reintentando…
sounds_stopped: Los sonidos de esta página no están disponibles en este momento. Sus respuestas anteriores están guardadas. Avise a la persona responsable de la prueba. Puede esperar aquí o volver más tarde.
audio_failed: Este navegador o dispositivo no ha podido reproducir los sonidos. Vuelva a cargar la página o pruebe con otro navegador.
saving: Guardando…
saved: Guardado
save_waiting: Aún no se ha guardado. Su respuesta se conserva en este navegador y se volverá a enviar.
save_refused: No se ha podido guardar su respuesta. Revísela o avise a la persona responsable de la prueba.
answered_elsewhere: Esa página ya se había respondido en otra ventana. Se ha conservado la primera respuesta.
play_first: Reproduzca este sonido para poder valorarlo.
need_listen: "Falta escuchar: {sounds}"
need_whole: "Escuche hasta el final: {sounds}"
need_rating: "Falta valorar: {sounds}"
need_answer: Responda a todas las preguntas.
need_number: Introduzca un número dentro del intervalo indicado.
need_top: Dé al menos a un sonido la puntuación máxima, {top}.
need_wait: Podrá continuar dentro de {time}.

finished_title: Gracias
finished_text: Se han guardado todas sus respuestas. Puede cerrar esta página.
declined_title: Gracias por su tiempo
declined_text: Ha decidido no participar. Puede cerrar esta página.
screened_out_title: Gracias por su tiempo
screened_out_text: Lamentablemente, la prueba no puede continuar porque no se ha superado una comprobación. Puede cerrar esta página.

volume_title: Ajuste el volumen
volume_text: Baje el volumen de su dispositivo y reproduzca el sonido. Súbalo hasta que resulte cómodo y oiga todos los detalles. No lo cambie durante el resto de la prueba.
volume_question: Ajuste fino (dB)
quieter: Más bajo
louder: Más alto
training_title: Familiarícese con los sonidos
training_text: Oirá estos sonidos durante la prueba. Escuche cada uno todo el tiempo que quiera. Todavía no hay nada que valorar.
intro_hint: En los próximos ensayos, juzgue solo este aspecto.
break_title: Tómese un descanso
break_text: Descanse los oídos un momento. No cambie el volumen.
consent_title: Consentimiento
consent_question: ¿Acepta participar?
consent_agree: Acepto
consent_decline: No acepto
questionnaire_title: Unas preguntas
attention_title: Una pregunta rápida

left_right_title: Izquierda y derecha
left_right_text: Reproduzca cada sonido e indique por qué lado lo oye.
left: Izquierda
right: Derecha
huggins_title: Comprobación de auriculares
huggins_text: Cada sonido consta de tres ruidos. Uno de ellos esconde un tono débil y constante, como un silbido lejano. ¿Cuál? En el ejemplo es el segundo.
example: Ejemplo
antiphase_title: Comprobación de auriculares
antiphase_text: Cada sonido consta de tres tonos. ¿Cuál es el más débil?
check_retry: No ha sido del todo correcto. Compruebe que lleva los auriculares en el lado correcto y que los efectos de sonido están desactivados, e inténtelo de nuevo.

trial_title: Escuche y responda
switch_hint: Cambie de un sonido a otro tantas veces como quiera.
first_sound: Primer sonido
second_sound: Segundo sonido
first: El primero
second: El segundo
third: El tercero
both: Ambos
cannot_tell: No sabría decirlo
no_preference: Sin preferencia
"yes": Sí
"no": "No"

mushra_title: Calidad de audio básica
mushra_hint: Escuche cada sonido y valórelo con respecto a la referencia. Uno de ellos es la propia referencia.
mushra_hint_100: Escuche cada sonido y valórelo con respecto a la referencia. Uno de ellos es la propia referencia, así que dé 100 al menos a uno.
bs1116_hint: B o C es la propia referencia. Dele un 5 y califique cuánto difiere el otro sonido.
difference_title: ¿Oye alguna diferencia?
abx_hint: X es igual a A o a B. Si tiene dudas, elija lo que le parezca más probable.
abx_question: ¿Qué sonido es X?
triangle_hint: Dos de estos sonidos son iguales. Si tiene dudas, elija lo que le parezca más probable.
triangle_question: ¿Qué sonido es distinto?
which_reference_hint: A o B es igual a la referencia. Si tiene dudas, elija lo que le parezca más probable.
which_reference_question: ¿Qué sonido es la referencia?
feedback_right: Respuesta correcta.
feedback_wrong: No exactamente. La respuesta era {answer}.
pairwise_question: ¿Qué sonido prefiere?
pairwise_question_reference: ¿Qué sonido se parece más a la referencia?
ranking_title: Ordene los sonidos
ranking_hint: Dé un 1 al mejor sonido, un 2 al siguiente, y así sucesivamente. Cada número se usa una sola vez.
rank: Puesto
real_title: ¿Real o virtual?
real_hint: Un sonido real procede de un altavoz de la sala. Uno virtual procede de los auriculares.
real_question: ¿Qué sonido es real?
similarity_question: ¿Cuánto se parecen los dos sonidos?
position_question: ¿Cuánto se parecen las posiciones de las que proceden?
completely_different: Totalmente distintos
very_different: Muy distintas
same: Iguales
tagging_title: ¿Original o procesado?
tagging_hint: Uno de los dos sonidos es el original. El otro ha sido procesado.
tagging_original: ¿Qué sonido es el original?
tagging_quality: ¿Cómo es la diferencia de calidad entre ambos?
tagging_intelligibility: ¿Cuánto se entiende del sonido procesado?
tagging_virtual: ¿Reconocería fácilmente que el sonido procesado es virtual y no procede de su entorno?
acr_hint: Escuche el sonido y después valórelo.
acr_question: ¿Cómo es la calidad del sonido?
dcr_hint: El primer sonido es la referencia. Escuche ambos y valore el segundo.
dcr_question: En comparación con el primer sonido, la degradación del segundo es
ccr_hint: Escuche ambos sonidos y valore el segundo con respecto al primero.
ccr_question: En comparación con el primer sonido, la calidad del segundo es

quality_5: Excelente
quality_4: Buena
quality_3: Regular
quality_2: Mediocre
quality_1: Mala
impairment_5: Imperceptible
impairment_4: Perceptible, pero no molesta
impairment_3: Ligeramente molesta
impairment_2: Molesta
impairment_1: Muy molesta
degradation_5: Inaudible
degradation_4: Audible, pero no molesta
degradation_3: Ligeramente molesta
degradation_2: Molesta
degradation_1: Muy molesta
comparison_3: Mucho mejor
comparison_2: Mejor
comparison_1: Ligeramente mejor
comparison_0: Aproximadamente igual
comparison_-1: Ligeramente peor
comparison_-2: Peor
comparison_-3: Mucho peor
intelligibility_5: Todo
intelligibility_4: Casi todo
intelligibility_3: Más o menos la mitad
intelligibility_2: Algunas palabras o notas
intelligibility_1: Nada en absoluto
agreement_5: Totalmente de acuerdo
agreement_4: De acuerdo
agreement_3: Ni de acuerdo ni en desacuerdo
agreement_2: En desacuerdo
agreement_1: Totalmente en desacuerdo

paused_text: Esta prueba está en pausa. Vuelva a intentarlo más tarde.
closed_text: Esta prueba ya no admite nuevos participantes. Gracias por su interés.
full_text: Esta prueba tiene por ahora todos los participantes que necesita. Gracias por su interés.
no_id_text: A este enlace le falta su identificador de participante. Vuelva a abrir la prueba desde el sitio de origen.
kiosk_text: Le damos la bienvenida. Siéntese cómodamente y empiece cuando quiera.
kiosk_next: Siguiente participante
all_saved: Se han guardado todas sus respuestas.
completion_code: Su código de finalización
completion_return: Volver al sitio del estudio
your_pseudonym: Ha participado como {name}.
withdraw: Retirarse de esta prueba
withdraw_text: Puede retirarse sin dar ningún motivo. Se borrarán todas sus respuestas y mediciones. Esto no se puede deshacer.
withdraw_yes: Retirarme y borrar mis respuestas
withdraw_no: Volver
withdrawn_title: Se han borrado sus respuestas
withdrawn_text: Solo se conserva una nota de que se borraron. Puede cerrar esta página.

rig_waiting: Espere un momento, por favor. El sonido volverá enseguida y sus respuestas están a salvo.
tablet_text: Le damos la bienvenida. La prueba aparecerá aquí en cuanto el equipo de investigación esté listo.
rig_only_text: Esta prueba se realiza en el laboratorio. El equipo de investigación la iniciará por usted.
