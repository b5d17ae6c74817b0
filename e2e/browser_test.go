package e2e

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"auricle/internal/testkit"
)

// patience is how long anything may take on a busy machine. No test measures with it.
const patience = 90 * time.Second

// tab is a tab of headless Chromium. Its methods end the test if they fail.
type tab struct {
	t   testing.TB
	ctx context.Context
}

// newTab starts a browser with an empty profile. It resolves only lab.test, to this machine.
func newTab(t testing.TB, options ...chromedp.ExecAllocatorOption) *tab {
	t.Helper()
	options = append(append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.DisableGPU, chromedp.WindowSize(1280, 900), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP lab.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	), options...)
	if path := os.Getenv("AURICLE_CHROMIUM"); path != "" {
		options = append(options, chromedp.ExecPath(path))
	}
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium will not start as root with it
	}
	allocator, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(closeBrowser)
	return (&tab{t, allocator}).another()
}

// another opens one more tab in the same browser.
func (b *tab) another() *tab {
	b.t.Helper()
	ctx, closeTab := chromedp.NewContext(b.ctx)
	b.t.Cleanup(closeTab)
	must(b.t, chromedp.Do(ctx))
	opened := &tab{b.t, ctx}
	opened.resize(1280, 860)
	return opened
}

// plainHTTP gives an address a host name that Chromium does not count as secure, as on a lab's network.
func plainHTTP(address string) string { return strings.Replace(address, "127.0.0.1", "lab.test", 1) }

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	must(b.t, chromedp.Do(ctx, steps...))
}

// open goes to an address, and does not wait for a page that at once moves on to another.
func (b *tab) open(address string) {
	b.t.Helper()
	b.run(`window.left = true`)
	_, err := chromedp.Call(b.ctx, page.Navigate, page.NavigateParams{URL: address})
	must(b.t, err)
	b.until(`!window.left && document.readyState !== "loading"`)
}

func (b *tab) resize(width, height int64) { b.do(chromedp.EmulateViewport(width, height)) }

// inject runs a script in every later document, before the page's own.
func (b *tab) inject(script string) {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
	must(b.t, err)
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

func tryEval[T any](b *tab, script string) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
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
	eval[chromedp.Void](b, script, args...)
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
	b.do(chromedp.MouseClickXY(b.point(selector, 0.5, 0.5)))
}

// press types keys into whatever has the focus.
func (b *tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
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
		picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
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

// front brings a tab forward again, since one in the background draws no frames.
func (b *tab) front() {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, page.BringToFront, struct{}{})
	must(b.t, err)
}
