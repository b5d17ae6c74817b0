package e2e

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func (b *tab) ratings() []string {
	b.t.Helper()
	return eval[[]string](b, `[...document.querySelectorAll(".slider-value")].map((value) => value.textContent)`)
}

// refused tries to go on, and checks that the page stays and says why.
func (b *tab) refused(why string) {
	b.t.Helper()
	b.submit()
	if got := b.text("form [role=alert]"); !strings.Contains(got, why) {
		b.t.Errorf("going on said %q, want %q", got, why)
	}
}

func TestMushraRules(t *testing.T) {
	t.Parallel()
	s := serveText(t, tinyStudy)
	b := newTab(t)
	b.inject(script(t, "spy.js"))
	b.open(plainHTTP(s.link))
	b.ready()
	b.audit("mushra-unset")

	b.slide(channel("A"), 0.5)
	b.play("B")
	b.slide(channel("A"), 0.5)
	b.slide(channel("B"), 0.4)
	if got := b.ratings(); !slices.Equal(got, []string{"–", "40", "–"}) {
		t.Errorf("ratings are %q; only the playing sound's slider should have moved", got)
	}
	b.refused("Still to hear: Reference, A, C")
	b.playAll()
	b.refused("Still to rate: A, C")
	b.slide(channel("C"), 0.9)
	b.play("A")
	b.slide(channel("A"), 0)
	b.refused("top rating, 100")

	x, y := b.point(".waveform-area", 0.25, 0.5)
	toX, _ := b.point(".waveform-area", 0.3, 0.5)
	b.do(chromedp.DragAndDropXY(x, y, toX, y))
	if loop := eval[[2]float64](b, `spy.loop`); math.Abs(loop[0]-0.5) > 0.01 || math.Abs(loop[1]-loop[0]-0.5) > 1e-4 {
		t.Errorf("the loop is %v s, want it widened to half a second from 0.5 s", loop)
	}
	b.slide(channel("A"), 1.01)
	b.audit("mushra-loop")
	b.next()

	t.Log("the second trial, by keyboard alone")
	b.ready()
	b.press("r1" + kb.End + "2" + kb.Home + kb.ArrowUp + kb.ArrowUp + "3" + kb.ArrowUp)
	if got := b.ratings(); !slices.Equal(got, []string{"100", "2", "51"}) {
		t.Errorf("ratings by keyboard are %q", got)
	}
	if got := eval[string](b, `document.activeElement.ariaLabel + ": " + document.activeElement.ariaValueText`); got != "Rating of C: 51 Fair" {
		t.Errorf("a screen reader would say %q", got)
	}
	b.press(kb.Tab + kb.Enter)
	b.untilText("Thank you")

	var scores []string
	for _, row := range s.export("study") {
		scores = append(scores, row["slot"]+row["score"])
	}
	if want := []string{"A100", "B40", "C90", "A100", "B2", "C51"}; !slices.Equal(scores, want) {
		t.Errorf("stored %v, want %v", scores, want)
	}
}

func TestMushraByTouch(t *testing.T) {
	t.Parallel()
	s := serveText(t, tinyStudy)
	b := newTab(t)
	b.do(chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile, chromedp.EmulateTouch))
	b.open(plainHTTP(s.link))
	b.ready()
	for i, slot := range b.slots() {
		b.do(chromedp.TapXY(b.point(playButton(slot), 0.5, 0.5)))
		b.until(`document.querySelector(%s).ariaPressed === "true"`, playButton(slot))
		if i > 0 {
			b.do(chromedp.TapXY(b.point(channel(slot)+" .slider-track", 0.5*float64(i-1), 0.5)))
		}
	}
	if got := b.ratings(); !slices.Equal(got, []string{"0", "50", "100"}) {
		t.Errorf("ratings by touch are %q", got)
	}
	b.do(chromedp.TapXY(b.point("button[type=submit]", 0.5, 0.5)))
	b.untilText("Trial 2 of 2")
}
