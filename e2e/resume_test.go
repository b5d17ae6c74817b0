package e2e

import (
	"os"
	"slices"
	"strings"
	"testing"

	"auricle/internal/testkit"
)

// rateAll gives the first sound 100 and the others a share of the scale. It returns a sample of
// each sound, which tells them apart.
func (b *tab) rateAll(share float64) (heard []float64) {
	b.t.Helper()
	b.ready()
	for i, slot := range b.slots() {
		b.play(slot)
		heard = append(heard, eval[float64](b, `spy.buffer.getChannelData(0)[1003]`))
		if i == 1 {
			b.slide(channel(slot), 1.01)
		} else if i > 1 {
			b.slide(channel(slot), share)
		}
	}
	return heard
}

func TestNothingIsLost(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	file := testkit.WriteFile(t, dir, "study.yaml", []byte(strings.Replace(tinyStudy, "practice: 0", "practice: 0, repetitions: 3", 1)))
	s := serveAt(t, []string{"--data", dir + "/data"}, file)
	link, console := s.link, s.console
	first := newTab(t)
	spying := func(b *tab) *tab {
		b.inject(script(t, "spy.js"))
		b.open(link)
		b.ready()
		return b
	}
	b := spying(first.another())
	at := func(caption string) {
		t.Helper()
		b.until(`document.querySelector(".caption")?.textContent === %s`, caption)
	}
	waiting := func() {
		t.Helper()
		b.submit()
		b.untilText("Not saved yet")
		if b.text("#status") != "" {
			t.Errorf("the status is %q before the commit", b.text("#status"))
		}
	}

	t.Log("a reload keeps the trial and its order")
	b.rateAll(0.1)
	b.next()
	before := b.rateAll(0.2)
	b.open(eval[string](b, `location.href`))
	at("Trial 2 of 6")
	if after := b.rateAll(0.2); !slices.Equal(before, after) {
		t.Errorf("the slots held %v, and now %v", before, after)
	}

	t.Log("the server is killed; the answer waits until it is back")
	s.signal(os.Kill)
	waiting()
	s.start()
	if s.link != link || s.console != console {
		t.Errorf("the links changed to %s and %s", s.link, s.console)
	}
	at("Trial 3 of 6")
	b.untilText("Saved")

	t.Log("the tab is closed while the network is down")
	b.rateAll(0.3)
	b.run(`spy.offline = true`)
	waiting()
	b.open("about:blank")
	b = spying(first.another())
	at("Trial 4 of 6")

	t.Log("the answer arrives, but its receipt is lost")
	b.rateAll(0.4)
	b.run(`spy.loseReplies = true`)
	waiting()
	b.run(`spy.loseReplies = false`)
	at("Trial 5 of 6")

	t.Log("a second tab answers first")
	b.rateAll(0.9)
	other := spying(first.another())
	other.rateAll(0.5)
	other.next()
	b.front()
	b.next()
	b.untilText("another window")
	b.rateAll(0.6)
	b.next()
	b.untilText("Thank you")

	s.signal(os.Interrupt) // the export starts the database for itself
	var scores []string
	for _, row := range s.export("study") {
		if row["slot"] == "B" {
			scores = append(scores, row["subject"]+" "+row["score"])
		}
	}
	if want := []string{"s001 10", "s001 20", "s001 30", "s001 40", "s001 50", "s001 60"}; !slices.Equal(scores, want) {
		t.Errorf("stored %v, want %v", scores, want)
	}
}
