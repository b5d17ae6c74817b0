package e2e

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"auricle/internal/testkit"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/synth"
)

// codecFolder makes two materials in three versions. As with a real codec, one version comes late.
func codecFolder(t *testing.T) string {
	const rateHz, lateFrames = 32000, 800
	dir := filepath.Join(t.TempDir(), "codec_comparison")
	for name, material := range map[string]synth.Material{"castanets": synth.GuitarAndCastanets, "band": synth.Band} {
		original, err := material.Render(rateHz, 3, 1)
		must(t, err)
		for version, cutoffHz := range map[string]float64{"ref": 11000, "codec_a": 9000, "codec_b": 5000} {
			signal, err := dsp.Anchor(original, cutoffHz)
			must(t, err)
			if version == "codec_b" {
				signal = signal.Map(func(x []float64) []float64 { return slices.Concat(make([]float64, lateFrames), x) })
			}
			var wav bytes.Buffer
			must(t, audiofile.WriteWAV(&wav, signal))
			testkit.WriteFile(t, dir, name+"/"+version+".wav", wav.Bytes())
		}
	}
	testkit.WriteFile(t, dir, "notes.txt", []byte("not audio"))
	return dir
}

// drop lets go of a file or a folder over the page's drop zone.
func (b *tab) drop(path string) {
	b.t.Helper()
	x, y := b.point(".drop", 0.5, 0.2)
	for _, kind := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		_, err := chromedp.Call(b.devTools(), input.DispatchDragEvent, input.DispatchDragEventParams{
			Type: kind, X: x, Y: y, Data: &input.DragData{Items: []*input.DragDataItem{}, Files: []string{path}, DragOperationsMask: 1},
		})
		must(b.t, err)
	}
}

// setting selects the part of the editor that shows a path of the experiment file.
func setting(path ...string) string { return "[data-path=" + strconv.Quote(js("%s", path)) + "]" }

// settled waits until the editor has saved and checked all that was done.
func (b *tab) settled() string {
	b.t.Helper()
	b.until(`document.querySelector("#checks[aria-busy=false]") && !document.querySelector("#saved").textContent.includes("…") && !document.querySelector(".audition [aria-busy=true]")`)
	return b.text("#checks")
}

// activate clicks the visible button or link that has this text.
func (b *tab) activate(text string) {
	b.t.Helper()
	b.until(`(document.querySelector("[data-target]")?.removeAttribute("data-target"),
		[...document.querySelectorAll("a, button, summary")].find((e) => e.checkVisibility() && e.textContent.trim() === %s)?.toggleAttribute("data-target", true))`, text)
	b.click("[data-target]")
}

// file returns the experiment file as the editor shows it.
func (b *tab) file() string {
	b.t.Helper()
	b.activate("File")
	b.until(`!document.querySelector("#file").hidden`)
	return eval[string](b, `document.querySelector("#file textarea").value`)
}

// portrait retakes one of the README's pictures, if AURICLE_README_IMAGES names their folder.
func (b *tab) portrait(name, top string) {
	b.t.Helper()
	if dir := os.Getenv("AURICLE_README_IMAGES"); dir != "" {
		b.run(`document.activeElement.blur(); scrollTo(0, scrollY + document.querySelector(%s).getBoundingClientRect().top - 64)`, top)
		picture, err := chromedp.Run(b.devTools(), chromedp.CaptureScreenshot())
		must(b.t, err)
		testkit.WriteFile(b.t, dir, name+".png", picture)
	}
}

func expectIn(t testing.TB, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in:\n%s", phrase, text)
		}
	}
}

// TestFromAFolderToAReport uses nothing but the pages, from the first sign-in on.
func TestFromAFolderToAReport(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	b.open(serve(t).console)
	b.audit("design-first-page")
	b.activate("New experiment")
	b.until(`document.readyState === "complete" && document.querySelector("#reuse small")`)
	b.drop(codecFolder(t))
	b.untilText("2 materials in 3 conditions")
	expectIn(t, b.text(".drop"), "6 files uploaded", "1 file left out")
	b.fill(`[aria-label="Name of material 1"]`, "pop")
	b.audit("design-new")
	b.portrait("new-experiment", "body")
	b.activate("Create the experiment")

	expectIn(t, b.settled(), "Ready to publish", "2 trials", "pop/codec_b is offset in time from its reference by +25.0 ms", "number of excerpts is 2")
	b.audit("design-editor")
	b.activate("Align them")
	b.until(`!document.querySelector(".repair-offset")`)
	addALowPass(b)
	b.click(setting("flow", "1") + " .toggle")
	b.click(setting("flow", "1") + " summary")
	b.click(setting("flow", "1", "mushra", "training") + " input")
	b.fill(setting("flow", "1", "mushra", "practice")+" input", "0")
	expectIn(t, b.settled(), "There is no training phase")
	b.audit("design-editor-method")

	b.activate("Preview")
	b.ready()
	b.activate("Skip this page")
	b.untilText("pop / reference")
	b.audit("design-preview")
	b.activate("Back to the design")
	b.settled()
	b.activate("Publish")
	b.untilText("Your experiment is live")
	b.audit("design-published")

	link := b.text("#published code")
	takeTheTest(b.another(), link)
	b.activate("Close")
	b.activate("Library")
	b.click("#folders .toggle")
	b.untilText("Spectrum")
	b.click("#folders .hear")
	b.audit("design-library")
	b.activate("Experiments")
	b.untilText("1 of 1 finished")
	b.activate("Report")
	b.untilText("shifted by -25.00 ms")
	expectIn(t, b.text("body"), "Codec comparison", "muffled", "low_anchor")
	b.audit("design-report")
	if os.Getenv("AURICLE_README_IMAGES") != "" {
		auricle(t, "simulate", link, "--subjects", "15")
		b.open(strings.Replace(eval[string](b, `location.href`), "simulated=false", "simulated=true", 1))
		b.portrait("report", "figure")
	}
}

// addALowPass makes a condition in the forms, by way of a mistake.
func addALowPass(b *tab) {
	b.settled()
	b.activate("Add condition")
	b.until(`document.activeElement.value === "condition_3"`)
	b.press("muffled")
	b.activate("Add processing") // leaving the field renames the condition, and the click must survive that
	b.until(`document.querySelector("#kinds").open`)
	b.audit("design-kinds")
	b.click("[data-kind=low_pass]")
	cutoff := setting("conditions", "muffled", "chain", "0", "low_pass", "cutoff_hz")
	b.fill(cutoff+" input", "2k")
	b.until(`document.querySelector(%s)?.textContent.includes("not a number")`, cutoff+" .note")
	expectIn(b.t, b.settled(), "to mend")
	b.audit("design-editor-problem")
	b.fill(cutoff+" input", "6000")
	expectIn(b.t, b.settled(), "Ready to publish")
	b.untilText("Change from the material")
	b.audit("design-editor-chain")
	b.portrait("editor", setting("conditions", "muffled"))
	b.click(setting("conditions", "muffled") + " .toggle")
}

func takeTheTest(b *tab, link string) {
	b.open(link)
	for b.until(`document.querySelector(".fields:enabled")`); b.has("form.sheet"); b.next() {
		b.ready()
		if !b.has(".channel .slider-track") {
			b.playAll()
			continue
		}
		b.play("open")
		for i, slot := range b.slots()[1:] {
			b.play(slot)
			b.slide(channel(slot), []float64{0.45, 1, 0.2, 0.8, 0.35, 0.65}[i])
		}
		if strings.Contains(strings.ToLower(b.text("main")), "1 of 2") {
			b.audit("design-trial")
			b.portrait("mushra", "body")
		}
	}
}
