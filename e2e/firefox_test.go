package e2e

import (
	"slices"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// TestInFirefox shares one browser among its parts, since Firefox is slow to start.
func TestInFirefox(t *testing.T) {
	t.Parallel()
	s := serveText(t, `
materials: {hiss: {noise: {seconds: 0.6}}}
conditions: {soft: {chain: [gain: -2]}, softer: {chain: [gain: -6]}}
flow:
  - consent: Your answers are kept.
  - mushra: {training: false, practice: 0, repetitions: 2}
  - acr: {conditions: [soft], practice: 0}`)
	b := newFirefoxTab(t)
	b.open(plainHTTP(s.link))
	b.ready()
	b.click(`label:has([value="agree"])`)
	b.next()

	b.ready()
	b.playAll()
	b.next()

	b.ready()
	b.play("open")
	for i, slot := range b.slots()[1:] {
		b.play(slot)
		b.slide(channel(slot), []float64{0.2, 0.7, 1.01}[i])
	}
	b.audit("firefox-mushra")
	b.next()

	t.Log("the second trial, after a reload and by keyboard")
	b.open(plainHTTP(s.link))
	b.ready()
	b.checkPlayerOutput()
	b.press("r1" + kb.End + "2" + kb.Home + kb.ArrowUp + "3" + kb.ArrowDown)
	b.next()

	t.Log("a sound that has to be heard to its end, by the audio clock")
	b.ready()
	b.playAll()
	b.until(`document.querySelector(".play.heard[aria-pressed=false]")`)
	b.click(`label:has([value="4"])`)
	b.next()
	b.untilText("Thank you")

	var scores []string
	for _, row := range s.export("study") {
		scores = append(scores, row["score"])
	}
	if want := []string{"20", "70", "100", "100", "1", "49", "4"}; !slices.Equal(scores, want) {
		t.Errorf("stored %v, want %v", scores, want)
	}
	b.takeExactStudy()
}
