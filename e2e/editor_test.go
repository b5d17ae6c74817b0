package e2e

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"auricle/internal/testkit"
)

const commentedStudy = `# Pilot study
title: Pilot
materials:
  tone: {tone: {seconds: 0.5}}
conditions:
  quiet: {chain: [gain: -1]} # barely audible
flow:
  - page: Welcome
  - abx
  - break: 5
`

func openEditor(t *testing.T) (b *tab, address string) {
	s := serveText(t, commentedStudy)
	b, address = newTab(t), "http://"+s.addr+"/console/experiments/study/design"
	b.open(s.console)
	b.open(address)
	expectIn(t, b.settled(), "Published as version 1")
	return b, address
}

func (b *tab) untilSteps(want string) {
	b.t.Helper()
	b.until(`[...document.querySelectorAll("#session .toggle strong")].map((title) => title.textContent).join() === %s`, want)
	b.settled()
}

func TestEditor(t *testing.T) {
	t.Parallel()
	b, address := openEditor(t)

	// Steps move by keyboard and by pointer, and that can be undone.
	b.run(`document.querySelector(%s).focus()`, setting("flow", "0")+" .grip")
	b.press(kb.ArrowDown)
	b.untilSteps("ABX,Text page,Break")
	b.press(kb.ArrowDown)
	b.untilSteps("ABX,Break,Text page")
	x, y := b.point(setting("flow", "2")+" .grip", 0.5, 0.5)
	for i, kind := range []input.DispatchMouseEventType{"mousePressed", "mouseMoved", "mouseReleased"} {
		_, err := chromedp.Call(b.devTools(), input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: kind, X: x, Y: y - 130*float64(min(i, 1)), Button: "left", ClickCount: 1})
		must(t, err)
	}
	b.untilSteps("Text page,ABX,Break")
	b.activate("Undo")
	b.untilSteps("ABX,Break,Text page")

	// The file has kept its comments, and what is typed into it reaches the form.
	expectIn(t, b.file(), "# Pilot study\n", "# barely audible\n", "  - abx\n  - break: 5\n  - page: Welcome\n")
	b.run(`const text = document.querySelector("#file textarea"); text.focus(); text.setSelectionRange(1e4, 1e4)`)
	b.press("  - hugins")
	b.untilText(`no step called "hugins"`)
	b.audit("design-file")
	b.press(strings.Repeat(kb.Backspace, 3) + "gins")
	b.activate("Form")
	b.untilSteps("ABX,Break,Text page,Headphone check (Huggins)")

	// A second editor saves first. The loser is told, and can still have their text.
	other := b.another()
	other.open(address)
	other.fill(setting("title")+" input", "Theirs")
	other.settled()
	b.fill(setting("title")+" input", "Mine")
	b.untilText("changed by someone else")
	b.activate("Replace it with mine")
	b.until(`document.querySelector("h1").textContent === "Mine"`)
	b.activate("History")
	b.untilText("Set aside")
	b.click("#history li:nth-child(3) .toggle")
	b.until(`document.querySelector("#history mark")?.textContent.includes("Theirs")`)
	b.audit("design-history")

	// The download opens on the command line, and in the console.
	archive, err := base64.StdEncoding.DecodeString(eval[string](b, `fetch(document.querySelector(".small-links a").href).then((r) => r.bytes()).then((bytes) => btoa(String.fromCharCode(...bytes)))`))
	must(t, err)
	reader, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	must(t, err)
	dir := t.TempDir()
	must(t, os.CopyFS(dir, reader))
	expectIn(t, auricle(t, "check", filepath.Join(dir, "study.yaml")), "is ready")
	b.activate("Experiments")
	b.activate("New experiment")
	b.until(`document.querySelector("#reuse small")`)
	b.do(chromedp.SetUploadFiles("#import", []string{testkit.WriteFile(t, dir, "study.zip", archive)}))
	b.until(`location.pathname === "/console/experiments/study-2/design"`)
	b.untilSteps("ABX,Break,Text page,Headphone check (Huggins)")
}

// TestEveryKindHasAForm opens every step of a flow and of a chain, with all of its settings.
func TestEveryKindHasAForm(t *testing.T) {
	t.Parallel()
	b, _ := openEditor(t)
	missing := eval[[]string](b, `(async () => {
		const { families } = await (await fetch("/api/v1/forms")).json();
		const keys = (family) => families[family].map((kind) => kind.key);
		const text = document.querySelector("#file textarea");
		const until = async (test) => { while (!test()) await new Promise((resolve) => setTimeout(resolve, 20)); };
		// Nothing uses the condition and there is no material, so nothing is rendered.
		text.value = JSON.stringify({ conditions: { all: { chain: keys("chain") } }, flow: keys("flow") });
		text.dispatchEvent(new Event("input"));
		document.querySelector("[data-view=form]").click();
		await until(() => document.querySelectorAll("#session li").length === keys("flow").length);
		for (let closed; (closed = [...document.querySelectorAll("#form .toggle[aria-expanded=false], #form details:not([open]) > summary")]).length; ) {
			closed.forEach((control) => control.click());
			await new Promise((resolve) => setTimeout(resolve, 50));
		}
		await until(() => !document.querySelector("#form details > summary:only-child"));
		const shown = new Set([...document.querySelectorAll("[data-path]")].map((element) => JSON.parse(element.dataset.path).join("/")));
		return Object.entries({ flow: "flow", chain: "conditions/all/chain" })
			.flatMap(([family, list]) => families[family].flatMap((kind, i) => (kind.fields ?? []).map((field) => [list, i, kind.key, field.key].join("/"))))
			.filter((path) => !shown.has(path));
	})()`)
	if len(missing) > 0 {
		t.Errorf("no form has %q", missing)
	}
	b.settled()
	b.screenshot("design-every-kind")
}
