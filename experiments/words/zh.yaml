# Simplified Chinese. Translated from en.yaml by a language model, and not reviewed by a native speaker.
default_title: 听音测试
start: 开始
start_text: 这是一项听音测试。您的回答会随时保存，因此可以关闭本页面，稍后再继续。
start_again: 以新参与者身份开始
start_done_text: 此浏览器已参加过本测试。谢谢！
needs_script: 本测试需要 JavaScript。请启用该功能，或改用其他浏览器。
next: 下一步
progress: 进度
trial_of: 第 {n} 题，共 {total} 题
page_of: 第 {n} 页，共 {total} 页
part_of: 第 {n} 部分，共 {total} 部分
attempt_of: 第 {n} 次尝试，共 {total} 次
practice_caption: 练习（不计入结果）
optional: 选填
comment: 备注

reference: 参考音
play: 播放
play_sound: 播放：{sound}
stop: 停止
rating_of: "{sound} 的评分"
not_rated: 未评分
loop_start: 循环起点
loop_end: 循环终点
loop_hint: 在波形上拖动，可循环播放其中一段。
loop_reset: 播放全部
seconds: "{n} 秒"
keys_hint: 快捷键：R 播放参考音，1 至 9 播放其他声音，方向键移动滑块。

loading: 正在加载声音…
load_failed: 网络未连接，正在重试…
sounds_stopped: 本页的声音暂时无法播放。您之前的回答均已保存。请联系实验人员。您可以在此等候，或稍后再来。
audio_failed: 此浏览器或设备无法播放声音。请刷新页面，或改用其他浏览器。
saving: 正在保存…
saved: 已保存
save_waiting: 尚未保存。您的回答已暂存在此浏览器中，稍后会重新发送。
save_refused: 无法保存您的回答。请检查回答，或联系实验人员。
answered_elsewhere: 该页已在另一个窗口中作答，系统保留了第一次的回答。
play_first: 请先播放此声音，再进行评分。
need_listen: 尚未试听：{sounds}
need_whole: 请完整听完：{sounds}
need_rating: 尚未评分：{sounds}
need_answer: 请回答所有问题。
need_number: 请输入所示范围内的数字。
need_top: 请至少给一个声音打最高分 {top}。
need_wait: "{time} 后可继续。"

finished_title: 谢谢参与
finished_text: 您的所有回答均已保存，现在可以关闭本页面。
declined_title: 感谢您抽出时间
declined_text: 您已选择不参加，现在可以关闭本页面。
screened_out_title: 感谢您抽出时间
screened_out_text: 很遗憾，由于有一项检查未通过，测试无法继续。现在可以关闭本页面。

volume_title: 调节音量
volume_text: 请先调低设备音量，再播放声音。逐渐调高音量，直到听感舒适且能听清每个细节。整个测试过程中请保持音量不变。
volume_question: 微调（dB）
quieter: 较轻
louder: 较响
training_title: 熟悉声音
training_text: 测试中会出现以下声音。请逐一试听，时间不限。现在无需评分。
intro_hint: 在接下来的题目中，请只评判这一方面。
break_title: 休息一下
break_text: 请让耳朵休息片刻，不要改变音量。
consent_title: 知情同意
consent_question: 您是否同意参加？
consent_agree: 我同意
consent_decline: 我不同意
questionnaire_title: 几个问题
attention_title: 一个小问题

left_right_title: 左右声道
left_right_text: 请播放每个声音，并选择是哪只耳朵听到的。
left: 左
right: 右
huggins_title: 耳机检查
huggins_text: 每个声音包含三段噪声，其中一段藏有一个微弱而平稳的音调，像远处的哨声。是哪一段？示例中是第二段。
example: 示例
antiphase_title: 耳机检查
antiphase_text: 每个声音包含三个纯音。哪一个最轻？
check_retry: 回答不完全正确。请确认已戴好耳机、左右没有戴反，并关闭所有音效，然后再试一次。

trial_title: 请听后作答
switch_hint: 您可以在各声音之间任意切换。
first_sound: 第一个声音
second_sound: 第二个声音
first: 第一个
second: 第二个
third: 第三个
both: 两个都是
cannot_tell: 无法分辨
no_preference: 没有偏好
"yes": 是
"no": 否

mushra_title: 基本音频质量
mushra_hint: 请播放每个声音，并对照参考音评分。其中一个就是参考音本身。
mushra_hint_100: 请播放每个声音，并对照参考音评分。其中一个就是参考音本身，因此请至少给一个声音打 100 分。
bs1116_hint: B 和 C 中有一个就是参考音。请给它打 5 分，并评定另一个的差异程度。
difference_title: 您能听出差别吗？
abx_hint: X 与 A 或 B 中的一个相同。如果不确定，请选择最有可能的一项。
abx_question: X 是哪个声音？
triangle_hint: 其中两个声音是相同的。如果不确定，请选择最有可能的一项。
triangle_question: 哪个声音与众不同？
which_reference_hint: A 和 B 中有一个与参考音相同。如果不确定，请选择最有可能的一项。
which_reference_question: 哪个声音是参考音？
feedback_right: 回答正确。
feedback_wrong: 不对，正确答案是 {answer}。
pairwise_question: 您更喜欢哪个声音？
pairwise_question_reference: 哪个声音更接近参考音？
ranking_title: 请为声音排序
ranking_hint: 最好的声音选 1，其次选 2，依此类推。每个数字只能用一次。
rank: 名次
real_title: 真实还是虚拟？
real_hint: 真实的声音来自房间里的扬声器，虚拟的声音来自耳机。
real_question: 哪个声音是真实的？
similarity_question: 两个声音有多相似？
position_question: 两个声音的位置有多接近？
completely_different: 完全不同
very_different: 差别很大
same: 相同
tagging_title: 原始还是经过处理？
tagging_hint: 两个声音中，一个是原始声音，另一个经过了处理。
tagging_original: 哪个是原始声音？
tagging_quality: 两者的音质差异如何？
tagging_intelligibility: 处理后的声音您能听清多少？
tagging_virtual: 您能否轻易听出处理后的声音是虚拟的，而非来自周围环境？
acr_hint: 请听完声音后评分。
acr_question: 这个声音的质量如何？
dcr_hint: 第一个声音是参考音。请听完两个声音，再为第二个评分。
dcr_question: 与第一个声音相比，第二个声音的劣化
ccr_hint: 请听完两个声音，再对照第一个为第二个评分。
ccr_question: 与第一个声音相比，第二个声音的质量

quality_5: 优
quality_4: 良
quality_3: 中
quality_2: 差
quality_1: 劣
impairment_5: 不可察觉
impairment_4: 可察觉，但不令人厌烦
impairment_3: 稍令人厌烦
impairment_2: 令人厌烦
impairment_1: 非常令人厌烦
degradation_5: 听不出
degradation_4: 听得出，但不令人厌烦
degradation_3: 稍令人厌烦
degradation_2: 令人厌烦
degradation_1: 非常令人厌烦
comparison_3: 好得多
comparison_2: 较好
comparison_1: 稍好
comparison_0: 大致相同
comparison_-1: 稍差
comparison_-2: 较差
comparison_-3: 差得多
intelligibility_5: 全部
intelligibility_4: 几乎全部
intelligibility_3: 大约一半
intelligibility_2: 个别词语或音符
intelligibility_1: 完全听不清
agreement_5: 非常同意
agreement_4: 同意
agreement_3: 既不同意也不反对
agreement_2: 不同意
agreement_1: 非常不同意

paused_text: 本测试已暂停，请稍后再试。
closed_text: 本测试已不再接受新的参与者。感谢您的关注。
full_text: 本测试目前的参与人数已满。感谢您的关注。
no_id_text: 此链接缺少您的参与者编号。请从原来的网站重新打开本测试。
kiosk_text: 欢迎。请坐好，准备好后即可开始。
kiosk_next: 下一位参与者
all_saved: 您的所有回答均已保存。
completion_code: 您的完成码
completion_return: 返回研究平台
your_pseudonym: 您的参与编号是 {name}。
withdraw: 退出本测试
withdraw_text: 您可以退出，无需说明理由。您的所有回答和测量数据都将被删除，且无法恢复。
withdraw_yes: 退出并删除我的回答
withdraw_no: 返回
withdrawn_title: 您的回答已删除
withdrawn_text: 仅保留一条删除记录。现在可以关闭本页面。

rig_waiting: 请稍候。声音很快就会恢复，您的回答不会丢失。
tablet_text: 欢迎。实验人员准备好后，测试会显示在这里。
rig_only_text: 本测试在实验室进行。实验人员会为您启动测试。
