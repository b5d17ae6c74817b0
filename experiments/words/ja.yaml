# Japanese. Translated from en.yaml by a language model, and not reviewed by a native speaker.
default_title: 聴取実験
start: 開始
start_text: これは聴取実験です。回答はその都度保存されるため、このページを閉じても後から再開できます。
start_again: 新しい参加者として開始
start_done_text: このブラウザーではすでに実験が行われています。ありがとうございました。
needs_script: この実験には JavaScript が必要です。有効にするか、別のブラウザーをお使いください。
next: 次へ
progress: 進行状況
trial_of: 試行 {n} / {total}
page_of: ページ {n} / {total}
part_of: パート {n} / {total}
attempt_of: "{n} 回目（最大 {total} 回）"
practice_caption: 練習（結果には含まれません）
optional: 任意
comment: コメント

reference: 基準音
play: 再生
play_sound: "{sound}を再生"
stop: 停止
rating_of: "{sound}の評価"
not_rated: 未評価
loop_start: ループの開始位置
loop_end: ループの終了位置
loop_hint: 波形をドラッグすると、その区間を繰り返し再生します。
loop_reset: 全体を再生
seconds: "{n} 秒"
keys_hint: キー操作：R で基準音、1～9 でその他の音を再生し、矢印キーでスライダーを動かします。

loading: 音を読み込んでいます…
load_failed: 接続できません。再試行しています…
sounds_stopped: このページの音は現在ご利用いただけません。これまでの回答は保存されています。実験担当者にお知らせください。このままお待ちいただくか、後ほど再開できます。
audio_failed: このブラウザーまたは端末では音を再生できませんでした。ページを再読み込みするか、別のブラウザーをお試しください。
saving: 保存中…
saved: 保存済み
save_waiting: まだ保存されていません。回答はこのブラウザーに保持され、再送信されます。
save_refused: 回答を保存できませんでした。内容を確認するか、実験担当者にお知らせください。
answered_elsewhere: このページは別のウィンドウで回答済みです。最初の回答が保存されています。
play_first: 評価する前に、この音を再生してください。
need_listen: 未再生：{sounds}
need_whole: 最後まで聴いてください：{sounds}
need_rating: 未評価：{sounds}
need_answer: すべての質問に回答してください。
need_number: 表示されている範囲の数値を入力してください。
need_top: 少なくとも1つの音に最高点（{top}）を付けてください。
need_wait: あと {time} で先に進めます。

finished_title: ありがとうございました
finished_text: すべての回答が保存されました。このページを閉じてかまいません。
declined_title: お時間をいただきありがとうございました
declined_text: 参加しないことを選択されました。このページを閉じてかまいません。
screened_out_title: お時間をいただきありがとうございました
screened_out_text: 申し訳ありませんが、確認項目を通過しなかったため、実験を続けられません。このページを閉じてかまいません。

volume_title: 音量の調整
volume_text: 端末の音量を下げてから、音を再生してください。細部まで聞こえる快適な大きさまで音量を上げ、実験中は変えないでください。
volume_question: 微調整（dB）
quieter: 小さく
louder: 大きく
training_title: 音に慣れましょう
training_text: 実験ではこれらの音を使います。それぞれ好きなだけ聴いてください。まだ評価する必要はありません。
intro_hint: 続く試行では、この点だけを評価してください。
break_title: 休憩
break_text: 少し耳を休めてください。音量は変えないでください。
consent_title: 参加への同意
consent_question: 実験への参加に同意しますか？
consent_agree: 同意する
consent_decline: 同意しない
questionnaire_title: アンケート
attention_title: 簡単な質問

left_right_title: 左右の確認
left_right_text: それぞれの音を再生し、どちらの耳から聞こえるか答えてください。
left: 左
right: 右
huggins_title: ヘッドホンの確認
huggins_text: それぞれの音は3つの雑音からなります。そのうち1つに、遠くの笛のようなかすかな一定の音が隠れています。何番目でしょうか？ 例では2番目です。
example: 例
antiphase_title: ヘッドホンの確認
antiphase_text: それぞれの音は3つの純音からなります。いちばん小さいのは何番目でしょうか？
check_retry: 正しくない回答がありました。ヘッドホンを左右正しく装着し、音響効果をすべてオフにして、もう一度お試しください。

trial_title: 聴いて回答してください
switch_hint: 音は何度でも切り替えられます。
first_sound: 1番目の音
second_sound: 2番目の音
first: 1番目
second: 2番目
third: 3番目
both: 両方
cannot_tell: わからない
no_preference: どちらともいえない
"yes": はい
"no": いいえ

mushra_title: 基本音質
mushra_hint: それぞれの音を再生し、基準音と比べて評価してください。このうち1つは基準音そのものです。
mushra_hint_100: それぞれの音を再生し、基準音と比べて評価してください。このうち1つは基準音そのものなので、少なくとも1つには100点を付けてください。
bs1116_hint: B と C のどちらかは基準音そのものです。その音に5を付け、もう一方がどの程度異なるかを評価してください。
difference_title: 違いが聞き取れますか？
abx_hint: X は A か B のどちらかと同じです。自信がなくても、近いと思うほうを選んでください。
abx_question: X はどちらの音ですか？
triangle_hint: このうち2つは同じ音です。自信がなくても、どれか1つを選んでください。
triangle_question: 異なる音はどれですか？
which_reference_hint: A と B のどちらかは基準音と同じです。自信がなくても、近いと思うほうを選んでください。
which_reference_question: 基準音はどちらですか？
feedback_right: 正解です。
feedback_wrong: 不正解です。正解は {answer} でした。
pairwise_question: どちらの音が好ましいですか？
pairwise_question_reference: どちらの音が基準音に近いですか？
ranking_title: 音に順位を付けてください
ranking_hint: 最も良い音を1、次に良い音を2、というように選んでください。同じ数字は1回しか使えません。
rank: 順位
real_title: 実音源か仮想音源か
real_hint: 実音源の音は室内のスピーカーから、仮想音源の音はヘッドホンから出ています。
real_question: 実音源はどちらですか？
similarity_question: 2つの音はどの程度似ていますか？
position_question: 2つの音が聞こえる位置はどの程度似ていますか？
completely_different: まったく異なる
very_different: 大きく異なる
same: 同じ
tagging_title: 原音か加工音か
tagging_hint: 2つの音のうち一方は原音で、もう一方は加工されています。
tagging_original: 原音はどちらですか？
tagging_quality: 2つの音の品質の違いをどう感じますか？
tagging_intelligibility: 加工された音はどの程度聞き取れますか？
tagging_virtual: 加工された音が周囲の音ではなく仮想の音だと、すぐにわかりますか？
acr_hint: 音を聴いてから評価してください。
acr_question: この音の品質はいかがですか？
dcr_hint: 1番目の音が基準音です。両方を聴いてから、2番目の音を評価してください。
dcr_question: 1番目の音と比べて、2番目の音の劣化は
ccr_hint: 両方の音を聴いてから、1番目と比べて2番目の音を評価してください。
ccr_question: 1番目の音と比べて、2番目の音の品質は

quality_5: 非常に良い
quality_4: 良い
quality_3: 普通
quality_2: 悪い
quality_1: 非常に悪い
impairment_5: 検知できない
impairment_4: 検知できるが気にならない
impairment_3: やや気になる
impairment_2: 気になる
impairment_1: 非常に気になる
degradation_5: まったく認められない
degradation_4: 認められるが気にならない
degradation_3: わずかに気になる
degradation_2: 気になる
degradation_1: 非常に気になる
comparison_3: 非常に良い
comparison_2: 良い
comparison_1: やや良い
comparison_0: ほぼ同じ
comparison_-1: やや悪い
comparison_-2: 悪い
comparison_-3: 非常に悪い
intelligibility_5: すべて
intelligibility_4: ほぼすべて
intelligibility_3: 半分程度
intelligibility_2: 一部の単語や音だけ
intelligibility_1: まったく聞き取れない
agreement_5: とてもそう思う
agreement_4: そう思う
agreement_3: どちらともいえない
agreement_2: そう思わない
agreement_1: まったくそう思わない

paused_text: この実験は一時停止中です。しばらくしてからもう一度お試しください。
closed_text: この実験は参加の受付を終了しました。ご関心をお寄せいただきありがとうございます。
full_text: この実験は現在、定員に達しています。ご関心をお寄せいただきありがとうございます。
no_id_text: このリンクには参加者IDが含まれていません。元のサイトからもう一度実験を開いてください。
kiosk_text: ようこそ。楽な姿勢で座り、準備ができたら開始してください。
kiosk_next: 次の参加者
all_saved: すべての回答が保存されました。
completion_code: 完了コード
completion_return: 調査サイトに戻る
your_pseudonym: あなたの参加者番号は {name} です。
withdraw: 参加を取り消す
withdraw_text: 理由を告げずに参加を取り消すことができます。回答と測定データはすべて削除され、元に戻すことはできません。
withdraw_yes: 参加を取り消して回答を削除する
withdraw_no: 戻る
withdrawn_title: 回答を削除しました
withdrawn_text: 削除したという記録のみが残ります。このページを閉じてかまいません。

rig_waiting: 少々お待ちください。まもなく音が戻ります。回答は失われません。
tablet_text: ようこそ。実験者の準備ができ次第、ここに実験が表示されます。
rig_only_text: この実験は実験室で行います。実験者が開始します。
