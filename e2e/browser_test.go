package e2e

import (
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"auricle/internal/testkit"
)

// patience is how long anything may take on a busy machine. No test measures with it.
const patience = 90 * time.Second

// browser is the little that a test needs of one tab, in Chromium or in Firefox.
type browser interface {
	evaluate(script string) (json.RawMessage, error) // waits for a promise; undefined is empty
	navigate(address string) error
	inject(script string) error
	click(x, y float64) error
	press(keys string) error
	resize(width, height int64) error
	screenshot() ([]byte, error)
}

// tab is a tab of a headless browser with an empty profile. Its methods end the test if they fail.
type tab struct {
	t       testing.TB
	browser browser
}

var allInFirefox = flag.Bool("firefox", false, "use Firefox in place of Chromium, and skip what only Chromium can be told to do")

func newTab(t testing.TB) *tab {
	t.Helper()
	if *allInFirefox {
		return newFirefoxTab(t)
	}
	return newChromiumTab(t)
}

// plainHTTP gives an address a host name that browsers do not count as secure, as on a lab's network.
func plainHTTP(address string) string { return strings.Replace(address, "127.0.0.1", "lab.test", 1) }

// open goes to an address, and does not wait for a page that at once moves on to another.
func (b *tab) open(address string) {
	b.t.Helper()
	b.run(`window.left = true`)
	must(b.t, b.browser.navigate(address))
	b.until(`!window.left && document.readyState !== "loading"`)
}

func (b *tab) resize(width, height int64) {
	b.t.Helper()
	must(b.t, b.browser.resize(width, height))
}

// inject runs a script in every later document, before the page's own.
func (b *tab) inject(script string) {
	b.t.Helper()
	must(b.t, b.browser.inject(script))
}

// js puts arguments into a script as JSON, in place of each %s.
func js(script string, args ...any) string {
	if len(args) == 0 {
		return script
	}
	quoted := make([]any, len(args))
	for i, arg := range args {
		quoted[i], _ = json.Marshal(arg)
	}
	return fmt.Sprintf(script, quoted...)
}

func tryEval[T any](b *tab, script string) (value T, err error) {
	text, err := b.browser.evaluate(script)
	if err != nil {
		return value, err
	}
	if len(text) == 0 {
		return value, errors.New("the script gave no value")
	}
	return value, json.Unmarshal(text, &value)
}

// eval returns the value of a script, or of the promise that it gives.
func eval[T any](b *tab, script string, args ...any) T {
	b.t.Helper()
	value, err := tryEval[T](b, js(script, args...))
	if err != nil {
		b.t.Fatalf("%.300s: %v", js(script, args...), err)
	}
	return value
}

func (b *tab) run(script string, args ...any) {
	b.t.Helper()
	if _, err := b.browser.evaluate(js(script, args...)); err != nil {
		b.t.Fatalf("%.300s: %v", js(script, args...), err)
	}
}

// until waits, through any navigation, for an expression to be true.
func (b *tab) until(expression string, args ...any) {
	b.t.Helper()
	expression = js(expression, args...)
	for deadline := time.Now().Add(patience); ; time.Sleep(15 * time.Millisecond) {
		ok, err := tryEval[bool](b, "Boolean("+expression+")")
		if ok {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("still false: %s (%v)\nthe page says:\n%s", expression, err, b.text("body"))
		}
	}
}

func (b *tab) untilText(text string) {
	b.t.Helper()
	b.until(`document.body.innerText.includes(%s)`, text)
}

func (b *tab) has(selector string) bool {
	b.t.Helper()
	return eval[bool](b, `document.querySelector(%s) !== null`, selector)
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	return eval[string](b, `document.querySelector(%s)?.innerText ?? ""`, selector)
}

// point scrolls to an element and returns a place on it, given as shares of its width and height.
func (b *tab) point(selector string, across, down float64) (x, y float64) {
	b.t.Helper()
	b.until(`document.querySelector(%s)`, selector)
	box := eval[[4]float64](b, `{
		const element = document.querySelector(%s);
		element.scrollIntoView({block: "center", behavior: "instant"});
		const r = element.getBoundingClientRect();
		[r.left, r.top, r.width, r.height];
	}`, selector)
	return box[0] + across*box[2], box[1] + down*box[3]
}

// click presses the mouse on the middle of an element, as a person would.
func (b *tab) click(selector string) {
	b.t.Helper()
	must(b.t, b.browser.click(b.point(selector, 0.5, 0.5)))
}

// press types keys into whatever has the focus.
func (b *tab) press(keys string) {
	b.t.Helper()
	must(b.t, b.browser.press(keys))
}

// fill clicks into a field and types over its text.
func (b *tab) fill(selector, text string) {
	b.t.Helper()
	b.click(selector)
	b.run(`document.querySelector(%s).select()`, selector)
	b.press(text)
}

// audit runs axe-core on the page, at desktop and at phone width, and checks that nothing sticks
// out sideways. With AURICLE_SCREENSHOTS set to a folder, it saves both pictures there under the name.
func (b *tab) audit(name string) {
	b.t.Helper()
	if !eval[bool](b, `"axe" in window`) {
		b.run(string(axeSource(b.t)))
	}
	size := eval[[2]int64](b, `[innerWidth, innerHeight]`)
	for i, screen := range [][2]int64{{390, 800}, {1280, 860}} {
		b.resize(screen[0], screen[1])
		b.screenshot(name + [2]string{"-phone", "-desktop"}[i])
		for _, violation := range eval[[]string](b, `axe.run({resultTypes: ["violations"]}).then((r) => r.violations.map((v) => v.id + ": " + v.nodes.map((n) => n.target).join("; ")))`) {
			b.t.Errorf("%s at %d px: %s", name, screen[0], violation)
		}
		if width := eval[int64](b, `document.documentElement.scrollWidth`); width > screen[0] {
			b.t.Errorf("%s is %d px wide on a screen of %d px", name, width, screen[0])
		}
	}
	b.resize(size[0], size[1])
}

func (b *tab) screenshot(name string) {
	b.t.Helper()
	if dir := os.Getenv("AURICLE_SCREENSHOTS"); dir != "" {
		picture, err := b.browser.screenshot()
		must(b.t, err)
		testkit.WriteFile(b.t, dir, name+".png", picture)
	}
}

// axeSource finds the package as Node would: in node_modules here or in a folder above.
func axeSource(t testing.TB) []byte {
	var missing error
	for dir := testkit.Root(t); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		source, err := os.ReadFile(filepath.Join(dir, "node_modules", "axe-core", "axe.min.js"))
		if err == nil {
			return source
		}
		missing = cmp.Or(missing, err)
	}
	t.Fatalf("%v; run \"make test\", which installs it", missing)
	return nil
}
