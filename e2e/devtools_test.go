package e2e

import (
	"context"
	"encoding/json"
	"os"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// chromium is a tab that is driven over the DevTools protocol.
type chromium struct{ ctx context.Context }

// newChromiumTab starts a browser that resolves only lab.test, to this machine.
func newChromiumTab(t testing.TB, options ...chromedp.ExecAllocatorOption) *tab {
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
	return (&tab{t, chromium{allocator}}).another()
}

func ask[T any](c chromium, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(c.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func (c chromium) do(action chromedp.Action[chromedp.Void]) error {
	_, err := ask(c, action)
	return err
}

func (c chromium) evaluate(script string) (json.RawMessage, error) {
	return ask(c, chromedp.Evaluate[[]byte](script, chromedp.EvalAwaitPromise))
}

func (c chromium) navigate(address string) error {
	_, err := chromedp.Call(c.ctx, page.Navigate, page.NavigateParams{URL: address})
	return err
}

func (c chromium) inject(script string) error {
	_, err := chromedp.Call(c.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
	return err
}

func (c chromium) click(x, y float64) error { return c.do(chromedp.MouseClickXY(x, y)) }

func (c chromium) press(keys string) error { return c.do(chromedp.KeyEvent(keys)) }

func (c chromium) resize(width, height int64) error {
	return c.do(chromedp.EmulateViewport(width, height))
}

func (c chromium) screenshot() ([]byte, error) { return ask(c, chromedp.FullScreenshot(100)) }

// devTools is for what only Chromium is told to do. In another browser, the test stops here.
func (b *tab) devTools() context.Context {
	b.t.Helper()
	c, ok := b.browser.(chromium)
	if !ok {
		b.t.Skip("the rest needs Chromium's DevTools")
	}
	return c.ctx
}

func (b *tab) do(action chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	must(b.t, chromium{b.devTools()}.do(action))
}

// another opens one more tab in the same browser.
func (b *tab) another() *tab {
	b.t.Helper()
	ctx, closeTab := chromedp.NewContext(b.devTools())
	b.t.Cleanup(closeTab)
	must(b.t, chromedp.Do(ctx))
	opened := &tab{b.t, chromium{ctx}}
	opened.resize(1280, 860)
	return opened
}

// front brings a tab forward again, since one in the background draws no frames.
func (b *tab) front() {
	b.t.Helper()
	_, err := chromedp.Call(b.devTools(), page.BringToFront, struct{}{})
	must(b.t, err)
}
