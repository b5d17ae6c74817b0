package e2e

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// Each sound has its own level, by which the tests tell what a button plays.
const levelledSounds = `
title: Methods
sample_rate: 48000
set_volume: false
materials:
  m: {tone: {seconds: 0.25, level_db: -20}}
  scene: {tone: {seconds: 0.25, level_db: -22}}
conditions: {a: {chain: [gain: -1]}, b: {chain: [gain: -2]}}
`

// hear plays every sound to its end or until the next, and returns the slots of each condition.
func (b *tab) hear() map[string][]string {
	b.t.Helper()
	b.ready()
	slots := map[string][]string{}
	for _, slot := range b.slots() {
		b.play(slot)
		b.until(`document.querySelector(%s)`, playButton(slot)+".heard")
		peak := eval[float64](b, `spy.buffer.getChannelData(0).reduce((most, x) => Math.max(most, x))`)
		name := []string{"reference", "a", "b"}[int(math.Round(-20-20*math.Log10(peak/math.Sqrt2)))]
		if slot != "open" {
			slots[name] = append(slots[name], slot)
		}
	}
	return slots
}

func asked(question int) string { return fmt.Sprintf(`[data-question="%d"]`, question) }

// choose clicks on the option with this label.
func (b *tab) choose(within, label string) {
	b.t.Helper()
	i := eval[int](b, `[...document.querySelectorAll(%s)].findIndex((option) => option.textContent.trim() === %s)`, within+" .option", label)
	if i < 0 {
		b.t.Fatalf("%s has no option %q:\n%s", within, label, b.text("main"))
	}
	b.click(fmt.Sprintf("%s .option:nth-child(%d)", within, i+1))
}

func soundRow(slot string) string { return ".row:has(" + playButton(slot) + ")" }

var inTurn = map[string]string{"A": "The first", "B": "The second"}

// Each case is one trial. Its answer returns the rows that the export must then have, as "condition score".
var methodCases = []struct {
	name, step string
	answer     func(b *tab, slots map[string][]string) []string
}{
	{"mushra", "mushra: {<<: *one, training: false}", func(b *tab, slots map[string][]string) []string {
		rate := func(name string, share float64) string {
			b.play(slots[name][0])
			return name + " " + b.slide(channel(slots[name][0]), share)
		}
		b.play("open")
		row := rate("a", 0.4)
		rate("reference", 0.8)
		b.refused("top rating")
		b.click(channel(slots["reference"][0]) + " .slider-track")
		b.press(kb.End)
		return []string{row, "reference 100"}
	}},
	{"abx", "abx: *one", func(b *tab, slots map[string][]string) []string {
		b.refused("answer every question")
		b.choose(asked(0), occurring(slots, 2))
		return []string{"a 1"}
	}},
	{"triangle", "triangle: *one", func(b *tab, slots map[string][]string) []string {
		b.choose(asked(0), occurring(slots, 2))
		return []string{"a 0"}
	}},
	{"which_reference", "which_reference: *one", func(b *tab, slots map[string][]string) []string {
		b.choose(asked(0), slots["reference"][0])
		return []string{"a 1"}
	}},
	{"pairwise", "pairwise: {<<: *two, ties: true}", func(b *tab, slots map[string][]string) []string {
		b.choose(asked(0), slots["b"][0])
		return []string{map[string]string{"A": "b 1", "B": "a 0"}[slots["b"][0]]}
	}},
	{"bs1116", "bs1116: {<<: *one, training: false}", func(b *tab, slots map[string][]string) []string {
		b.play("open")
		for name, keys := range map[string]string{"reference": kb.End, "a": kb.End + strings.Repeat(kb.ArrowDown, 3)} {
			b.press(map[string]string{"B": "1", "C": "2"}[slots[name][0]] + keys)
		}
		return []string{"a -0.3"}
	}},
	{"acr", "acr: {<<: *one, comment: true}", func(b *tab, _ map[string][]string) []string {
		b.choose(asked(0), "Good")
		b.fill("textarea", `a "hum", 1 <b>`)
		return []string{`a 4 a "hum", 1 <b>`}
	}},
	{"dcr", "dcr: {<<: *one, null_pairs: false}", func(b *tab, slots map[string][]string) []string {
		b.choose(asked(0), map[string]string{"A": "Annoying"}[slots["reference"][0]])
		return []string{"a 2"}
	}},
	{"ccr", "ccr: {<<: *one, null_pairs: false}", func(b *tab, slots map[string][]string) []string {
		b.choose(asked(0), map[string]string{"A": "Much better", "B": "Much worse"}[slots["a"][0]])
		return []string{"a -3"}
	}},
	{"ranking", "ranking: *two", func(b *tab, slots map[string][]string) []string {
		b.choose(soundRow(slots["a"][0]), "1")
		b.choose(soundRow(slots["b"][0]), "1")
		b.refused("Still to rate: " + slots["a"][0])
		b.choose(soundRow(slots["a"][0]), "2")
		return []string{"a 2", "b 1"}
	}},
	{"scales", "scales: {<<: *one, scales: {Warmth: {min: -5, max: 5, labels: [Cold, Neutral, Warm]}, Liking: {points: [Low, Medium, High]}}}", func(b *tab, _ map[string][]string) []string {
		b.slide(asked(0), 0.3)
		b.choose(asked(1), "High")
		return []string{"a -2", "a 3"}
	}},
	{"together", "scales: {<<: *two, id: together, together: true, scales: {Naturalness: {points: [Not at all, Slightly, Moderately, Very, Extremely]}}}", func(b *tab, slots map[string][]string) []string {
		b.choose(soundRow(slots["a"][0]), "Very")
		b.choose(soundRow(slots["b"][0]), "Not at all")
		return []string{"a 4", "b 1"}
	}},
	{"tagging", "tagging: *one", func(b *tab, slots map[string][]string) []string {
		for i, label := range []string{inTurn[slots["reference"][0]], "Slightly annoying", "Everything", "No"} {
			b.choose(asked(i), label)
		}
		return []string{"a 1", "a 3", "a 5", "a 0"}
	}},
	{"real_or_virtual", "real_or_virtual: {practice: 0, sets: {s: {p: {real: m, virtual: scene}}}}", func(b *tab, slots map[string][]string) []string {
		b.choose(asked(0), inTurn[slots["b"][0]]) // the virtual scene has b's level
		b.slide(asked(1), 0.8)
		b.slide(asked(2), 0.5)
		b.press(kb.ArrowRight)
		return []string{"p 1", "p 8", "p 6"}
	}},
}

// occurring returns the first slot of the sound that a page holds so many times.
func occurring(slots map[string][]string, times int) string {
	if len(slots["a"]) == times {
		return slots["a"][0]
	}
	return slots["reference"][0]
}

func methodsStudy() string {
	var flow strings.Builder
	for _, c := range methodCases {
		flow.WriteString("  - " + c.step + "\n")
	}
	const shared = "{materials: [m], practice: 0, repetitions: 1, conditions: "
	return levelledSounds + "flow:\n" + strings.NewReplacer("*one", shared+"[a]}", "*two", shared+"[a, b]}").Replace(flow.String())
}

func TestEveryMethodInChromium(t *testing.T) {
	t.Parallel()
	s, b := serveText(t, methodsStudy()), newTab(t)
	b.inject(script(t, "spy.js"))
	b.open(plainHTTP(s.link))
	want := map[string][]string{}
	for _, c := range methodCases {
		want[c.name] = c.answer(b, b.hear())
		b.audit(c.name)
		b.next()
	}
	b.untilText("Thank you")
	got := map[string][]string{}
	for _, row := range s.export("study") {
		got[row["step"]] = append(got[row["step"]], strings.TrimSpace(row["condition"]+" "+row["score"]+" "+row["comment"]))
	}
	for name := range want {
		if !slices.Equal(slices.Sorted(slices.Values(got[name])), slices.Sorted(slices.Values(want[name]))) {
			t.Errorf("%s: exported %q, want %q", name, got[name], want[name])
		}
	}
}

const pagesFlow = `
flow:
  - consent: We store your answers, but not your name.
  - questionnaire:
      questions:
        age: {question: "How old are you?", min: 18, max: 120}
        musician: {question: "Do you play an instrument?", options: [Often, Never], factor: true}
        headphones: {question: "Which headphones are these?"}
        quiet: {question: The room is quiet., type: likert}
        remarks: {question: Anything else, type: long_text, optional: true}
  - volume: {start_db: -6}
  - left_right: {rounds: 2}
  - huggins: {rounds: 2}
  - antiphase: {rounds: 2, mistakes: 0, attempts: 1}
  - break: 3
  - abx: {materials: [m], conditions: [a], repetitions: 1, feedback: true}
  - attention: {question: Choose the fruit., options: [Pear, Chair], correct: Pear, on_fail: stop}
  - page: Never seen
`

// rightOption finds, from the samples now playing, the ear or the interval that a check asks for.
var rightOption = map[string]string{
	"left_right": `spy.buffer.getChannelData(0).some((x) => x !== 0) ? 0 : 1`,
	"huggins":    `intervals((left, right) => -Math.abs(left - right))`,
	"antiphase":  `intervals((left) => Math.abs(left))`,
}

// check answers a check's rounds, each the given number of options off the right one.
func (b *tab) check(name string, off int) {
	b.t.Helper()
	b.ready()
	for _, slot := range b.slots() {
		b.play(slot)
		if slot == "open" {
			continue
		}
		right := eval[int](b, `{
			const intervals = (measure) => {
				const sums = [0, 0, 0], right = spy.buffer.getChannelData(1);
				spy.buffer.getChannelData(0).forEach((x, n) => sums[Math.floor(n / 72000)] += measure(x, right[n]));
				return sums.indexOf(Math.min(...sums));
			};`+rightOption[name]+`}`)
		options := eval[int](b, `document.querySelectorAll(%s).length`, soundRow(slot)+" .option")
		b.click(fmt.Sprintf("%s .option:nth-child(%d)", soundRow(slot), (right+off)%options+1))
	}
	b.audit(fmt.Sprint(name, off))
	b.next()
}

func TestEveryPageInChromium(t *testing.T) {
	t.Parallel()
	s, b := serveText(t, levelledSounds+pagesFlow), newTab(t)
	b.inject(script(t, "spy.js"))
	b.open(plainHTTP(s.link))
	b.ready()
	b.choose(asked(0), "I do not agree")
	b.audit("consent")
	b.next()
	b.untilText("chosen not to take part")

	b.open(plainHTTP(s.link))
	b.click("form button")
	b.ready()
	b.choose(asked(0), "I agree")
	b.next()
	fillQuestionnaire(b)
	b.ready()
	b.playAll()
	b.slide(asked(0), 0.5)
	b.audit("volume")
	b.next()
	b.check("left_right", 0)
	b.check("huggins", 1)
	b.check("huggins", 0)
	b.check("antiphase", 1)

	b.untilText("Take a break")
	b.audit("break")
	b.until(`document.querySelector(".need").innerText === ""`)
	b.next()
	b.choose(asked(0), occurring(b.hear(), 2))
	b.submit()
	b.untilText("That was right.")
	b.audit("feedback")
	b.next()
	b.choose(asked(0), occurring(b.hear(), 1))
	b.next()
	b.ready()
	b.choose(asked(0), "Chair")
	b.audit("attention")
	b.next()
	b.untilText("a check was not passed")

	sessions := s.export("study", "--table", "sessions")
	wantCells(t, sessions[0], "status=declined consent=decline age=")
	wantCells(t, sessions[1], "status=screened_out consent=agree age=34 musician=Often headphones=HD600 quiet=4 remarks= volume_db=-15 left_right=passed "+
		"left_right_attempts=1 huggins=passed huggins_attempts=2 antiphase=failed attention=failed flags=antiphase;attention")
	if rows := s.export("study"); len(rows) != 1 {
		t.Errorf("want the one counted trial, got %v", rows)
	} else {
		wantCells(t, rows[0], "score=0 musician=Often finished=false")
	}
}

func fillQuestionnaire(b *tab) {
	b.t.Helper()
	b.ready()
	b.fill(asked(0)+" input", "7")
	b.refused("number in the range")
	b.fill(asked(0)+" input", "34")
	b.press(kb.Tab + " " + kb.Tab + "HD600")
	b.choose(asked(3), "Agree")
	b.audit("questionnaire")
	b.next()
}

func wantCells(t *testing.T, row map[string]string, cells string) {
	t.Helper()
	for cell := range strings.FieldsSeq(cells) {
		column, want, _ := strings.Cut(cell, "=")
		if got, ok := row[column]; !ok || got != want {
			t.Errorf("%s has %s = %q, want %q", row["subject"], column, got, want)
		}
	}
}

// TestLanguagesFitThePage looks at the pages with the longest words. German has the longest, and Japanese has no spaces.
func TestLanguagesFitThePage(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	for language, next := range map[string]string{"de": "Weiter", "ja": "次へ"} {
		s := serveText(t, "language: "+language+levelledSounds+`flow: [huggins: {rounds: 2, attempts: 1},
  tagging: &one {materials: [m], conditions: [a], practice: 0, training: false}, bs1116: *one, mushra: *one]`)
		b.open(plainHTTP(s.link))
		for _, name := range []string{"huggins", "tagging", "bs1116", "mushra"} {
			b.ready()
			if got := b.text("[type=submit]"); got != next || !b.has("html[lang="+language+"]") {
				t.Errorf("the button says %q, want %q on a page marked as %s", got, next, language)
			}
			for _, slot := range b.slots() {
				if b.play(slot); b.has(channel(slot)) {
					b.slide(channel(slot), 1.01)
				}
			}
			for i := range eval[int](b, `document.querySelectorAll(".options").length`) {
				b.click(asked(i) + " .option")
			}
			b.audit(name + "-" + language)
			b.next()
		}
	}
}
