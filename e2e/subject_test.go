package e2e

import "fmt"

// What a subject does on their pages.

// ready waits until the page is up and its sounds, if any, can be played. It returns its heading.
func (b *tab) ready() string {
	b.t.Helper()
	b.until(`document.querySelector(".fields:enabled") && (!document.querySelector(".play") || document.querySelector(".play:enabled"))`)
	return b.text("h1")
}

// slots lists the page's sounds, the open reference ("open") included.
func (b *tab) slots() []string {
	b.t.Helper()
	return eval[[]string](b, `[...document.querySelectorAll(".play")].map((button) => button.dataset.slot)`)
}

func playButton(slot string) string { return fmt.Sprintf(`.play[data-slot=%q]`, slot) }

func (b *tab) play(slot string) {
	b.t.Helper()
	b.until(`document.querySelector(%s)`, playButton(slot)+":enabled")
	b.click(playButton(slot))
}

func (b *tab) playAll() {
	b.t.Helper()
	for _, slot := range b.slots() {
		b.play(slot)
	}
}

// channel selects the part of the desk that holds a sound's button and slider.
func channel(slot string) string { return ".channel:has(" + playButton(slot) + ")" }

// slide clicks on the slider inside an element, at a share of its range. It returns the number shown.
func (b *tab) slide(within string, share float64) string {
	b.t.Helper()
	across, down := share, 0.5
	if eval[bool](b, `(({offsetWidth, offsetHeight}) => offsetHeight > offsetWidth)(document.querySelector(%s))`, within+" .slider-track") {
		across, down = 0.5, 1-share
	}
	must(b.t, b.browser.click(b.point(within+" .slider-track", across, down)))
	return b.text(within + " .slider-value")
}

// next goes on, and waits until the page has gone.
func (b *tab) next() {
	b.t.Helper()
	b.submit()
	b.gone()
}

func (b *tab) submit() {
	b.t.Helper()
	b.run(`window.lastForm = document.querySelector("form.sheet")`)
	b.click("form.sheet button[type=submit]")
}

// gone waits until the page last submitted has been replaced.
func (b *tab) gone() {
	b.t.Helper()
	b.until(`!window.lastForm?.isConnected && document.querySelector("h1")`)
}
