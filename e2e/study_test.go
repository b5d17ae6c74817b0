package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"auricle/internal/testkit"
	"auricle/stimuli/audiofile"
)

// Names that could not turn up in a page by chance.
const realStudy = `
format: 1
title: Does headphone equalisation matter?
sample_rate: 44100
materials:
  zzspeech: {file: DATA/audio/speech_male_48k.wav}
  zzjazz: {file: DATA/audio/jazz.wav, chain: [trim: {length_s: 2}, fade: {out_ms: 50}]}
conditions:
  zzfront_eq:
    factors: {brir: zzfront, hpeq: zzon}
    chain:
      - &front {convolve: {response: DATA/brir/kemar_room_az000.wav}}
      - &eq {headphone_eq: {response: [DATA/hpir/hd600_01.wav, DATA/hpir/hd600_02.wav]}}
  zzfront_plain: {factors: {brir: zzfront, hpeq: zzoff}, chain: [*front]}
  zzside_eq:
    factors: {brir: zzside, hpeq: zzon}
    chain: [&side {convolve: {response: DATA/brir/kemar_room_az040.wav}}, *eq]
  zzside_plain: {factors: {brir: zzside, hpeq: zzoff}, chain: [*side]}
loudness: -23
flow:
  - page: {text: "Put on your **headphones**. <script>window.ran = true</script>"}
  - mushra:
      reference: zzfront_eq
      anchors: [low, mid]
      attributes:
        colour: {title: Colouration, definition: Any difference in timbre.}
        overall: {title: Overall similarity, definition: Any difference at all., first: true}
`

func script(t testing.TB, name string) string {
	source, err := os.ReadFile(filepath.Join("testdata", name))
	must(t, err)
	return string(source)
}

// TestRealStudy rates each sound by what the audio graph was given, identified against the
// files of "auricle render". So the export is right only if every slot played what it claims.
func TestRealStudy(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	file := testkit.WriteFile(t, dir, "room.yaml", []byte(strings.ReplaceAll(realStudy, "DATA", testkit.Shared(t, "dsp/data"))))
	auricle(t, "render", file, "--out", filepath.Join(dir, "out"))
	s := serveAt(t, []string{"--data", filepath.Join(dir, "data")}, file)
	b := newTab(t)
	b.inject(script(t, "spy.js"))
	b.open(plainHTTP(s.link))

	b.ready()
	if eval[bool](b, `isSecureContext || Boolean(window.ran)`) || b.text("strong") != "headphones" {
		t.Error("want Markdown, no script, and an insecure context")
	}
	b.audit("instructions")
	b.next()
	for _, want := range []string{"Set the volume", "Get to know the sounds", "Get to know the sounds"} {
		if got := b.ready(); got != want {
			t.Fatalf("page is %q, want %q", got, want)
		}
		b.playAll()
		b.screenshot(want)
		b.next()
	}
	want := rateBlocks(t, b, filepath.Join(dir, "out"))
	b.untilText("Thank you")
	b.audit("thanks")

	got := map[string]string{}
	for _, row := range s.export("room") {
		got[row["trial"]+" "+row["condition"]] = row["score"]
		if name, ok := strings.CutSuffix(row["condition"], "_plain"); ok && (row["brir"] != name || row["hpeq"] != "zzoff") || row["plays"] != "1" {
			t.Errorf("wrong details in %v", row)
		}
	}
	if len(want) != 24 || !maps.Equal(got, want) {
		t.Errorf("exported %v\nrated %v", got, want)
	}
	if row := s.export("room", "--table", "sessions")[0]; row["sample_rate"] != "44100" || !strings.Contains(row["browser"], "Chrome") || row["status"] != "finished" {
		t.Errorf("session is %v", row)
	}

	auricle(t, "simulate", s.link, "--subjects", "12", "--seed", "1")
	checkSimulated(t, s, b)
}

func rateBlocks(t *testing.T, b *tab, rendered string) map[string]string {
	shares := map[string]float64{"zzfront_eq": 1.01, "zzfront_plain": 0.7, "zzside_eq": 0.6, "zzside_plain": 0.4, "mid_anchor": 0.3, "low_anchor": 0.1}
	rated := map[string]string{}
	for _, block := range []struct {
		attribute, title string
		pages            int // with the practice trial
	}{{"overall", "Overall similarity", 3}, {"colour", "Colouration", 2}} {
		if got := b.ready(); got != block.title || b.has(".desk") {
			t.Fatalf("page is %q, want the introduction to %q", got, block.title)
		}
		b.next()
		for page := range block.pages {
			b.ready()
			counted := !strings.Contains(b.text(".caption"), "Practice")
			for _, slot := range b.slots() {
				b.play(slot)
				material, condition := identify(t, b, rendered)
				if slot == "open" && condition != "zzfront_eq" {
					t.Errorf("the open reference plays %s", condition)
				} else if slot != "open" {
					if shown := b.slide(channel(slot), shares[condition]); counted {
						rated[block.attribute+"_"+material+" "+condition] = shown
					}
				}
			}
			if page == 2 {
				b.audit("mushra")
			}
			checkBlind(t, b)
			b.next()
		}
	}
	return rated
}

// identify finds the rendered file whose samples are the ones now playing, to 24 bits.
func identify(t *testing.T, b *tab, rendered string) (material, condition string) {
	t.Helper()
	const from, count = 30000, 64
	playing := eval[[]float64](b, `[...spy.buffer.getChannelData(1).subarray(%s, %s)]`, from, from+count)
	files, _ := filepath.Glob(filepath.Join(rendered, "*", "*.wav"))
	for _, file := range files {
		signal, err := audiofile.Read(file)
		must(t, err)
		if slices.EqualFunc(playing, signal.Channels[1][from:from+count], func(a, b float64) bool { return math.Abs(a-b) <= 1.0/(1<<23) }) {
			return filepath.Base(filepath.Dir(file)), strings.TrimSuffix(filepath.Base(file), ".wav")
		}
	}
	t.Fatal("what is playing is none of the rendered files")
	return "", ""
}

// checkBlind searches the DOM, and every address, header and body fetched so far.
func checkBlind(t *testing.T, b *tab) {
	t.Helper()
	leaks := eval[[]string](b, `spy.everything().then((seen) => {
		if (!seen.some((text) => text.includes("fLaC")) || !seen.some((text) => text.includes('"view"'))) throw new Error("the spy saw nothing");
		return seen.flatMap((text) => text.match(/zz(speech|jazz|front|side)|_anchor|kemar_|hd600|speech_male|\.wav\b/g) ?? []);
	})`)
	if len(leaks) > 0 {
		t.Errorf("the browser was told %v", leaks)
	}
}

// checkSimulated holds the report to a two-level effect's closed form: F is the square of the paired t.
func checkSimulated(t *testing.T, s *server, b *tab) {
	if n := len(s.export("room")); n != 24 {
		t.Errorf("the plain export has %d rows, want the person's 24", n)
	}
	text := auricle(t, slices.Concat([]string{"export", "room", "--include-simulated"}, s.where)...)
	rows := parseCSV(t, text)
	sums, contrast := map[string]float64{}, map[string]float64{}
	for _, row := range rows {
		score, err := strconv.ParseFloat(row["score"], 64)
		must(t, err)
		sums[row["condition"]] += score
		if row["attribute"] == "overall" {
			contrast[row["subject"]] += score * map[string]float64{"zzon": 1, "zzoff": -1}[row["hpeq"]]
		}
	}
	if len(rows) != 13*24 || sums["zzfront_eq"] < 95*13*4 || sums["low_anchor"] >= sums["mid_anchor"] {
		t.Errorf("%d rows with sums %v; want the reference on top and the low anchor below the mid", len(rows), sums)
	}
	mean, sd := stat.MeanStdDev(slices.Collect(maps.Values(contrast)), nil)
	wantF := 13 * mean * mean / (sd * sd)

	dir := t.TempDir()
	plan := `analyses: [{id: a, request: {type: rm_anova, within: [brir, hpeq, material], where: {attribute: [overall], hpeq: [zzon, zzoff]}}}]`
	var result struct {
		Analyses []struct {
			Result struct {
				Effects []struct {
					Effect string
					F      float64
				}
			}
		}
	}
	must(t, json.Unmarshal([]byte(auricle(t, "analyze", testkit.WriteFile(t, dir, "r.csv", []byte(text)), "--json", "--plan", testkit.WriteFile(t, dir, "p.yaml", []byte(plan)))), &result))
	gotF := map[string]float64{}
	for _, effect := range result.Analyses[0].Result.Effects {
		gotF[effect.Effect] = effect.F
	}
	if !(math.Abs(gotF["hpeq"]/wantF-1) < 1e-9) {
		t.Errorf("F values are %v, want %g for hpeq", gotF, wantF)
	}

	b.open(s.console)
	b.open(fmt.Sprintf("http://%s/console/experiments/room/report?simulated=true", s.addr))
	for _, want := range []string{"Simulated listeners", "hpeq", "was resampled from 48000 Hz", "Monaural error"} {
		if !strings.Contains(b.text("body"), want) {
			t.Errorf("the report does not mention %q", want)
		}
	}
	b.screenshot("report")
}
