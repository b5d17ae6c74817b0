package render_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"auricle/internal/blobs"
	"auricle/internal/render"
	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

var must = testkit.Must

// folder is an experiment's folder, with its own cache.
type folder struct {
	t        *testing.T
	dir      string
	renderer render.Renderer
}

func newFolder(t *testing.T) folder {
	return folder{t, t.TempDir(), render.Renderer{Store: blobs.New(blobs.Disk(t.TempDir()))}}
}

func (f folder) wav(name string, rateHz int, channels ...[]float64) {
	var data bytes.Buffer
	must(f.t, audiofile.WriteWAV(&data, audio.Signal{RateHz: rateHz, Channels: channels}))
	testkit.WriteFile(f.t, f.dir, name, data.Bytes())
}

func (f folder) try(source string) (*render.Manifest, error) {
	_, m, err := f.renderer.Prepare(f.t.Context(), render.Draft{Name: "study.yaml", Source: []byte(source), Files: render.Folder(f.dir)}, false)
	return m, err
}

// write renders into the folder "out".
func (f folder) write(source string) *render.Manifest {
	f.t.Helper()
	m, err := f.try(source)
	must(f.t, err)
	must(f.t, f.renderer.Write(f.t.Context(), m, filepath.Join(f.dir, "out")))
	return m
}

func (f folder) read(name string) [][]float64 {
	f.t.Helper()
	signal, err := audiofile.Read(filepath.Join(f.dir, "out", name))
	must(f.t, err)
	return signal.Channels
}

func (f folder) want(name string, gain float64, want ...[]float64) {
	f.t.Helper()
	near := func(got, want []float64) bool {
		return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-gain*b) < 1e-6 })
	}
	if got := f.read(name); !slices.EqualFunc(got, want, near) {
		f.t.Errorf("%s is %v, want %g times %v", name, got, gain, want)
	}
}

func TestLevelsStayUnlessSomethingWouldClip(t *testing.T) {
	f := newFolder(t)
	f.wav("dry.wav", 48000, []float64{0.5, -0.25})
	f.wav("room.wav", 48000, []float64{1, 0, 0.5}, []float64{0, -2, 0})
	const study = "materials: {m: dry.wav}\nconditions:\n  wet: {chain: [convolve: room.wav]}\n"
	if m := f.write(study); m.Gain != 1 || m.Notes != nil {
		t.Errorf("a peak of exactly full scale gave the gain %g", m.Gain)
	}
	f.want("m/reference.wav", 1, []float64{0.5, -0.25})
	f.want("m/wet.wav", 1, []float64{0.5, -0.25, 0.25, -0.125}, []float64{0, -1, 0.5, 0})

	m := f.write(study + "  loud: {chain: [gain: 20]}")
	gain := math.Pow(10, -1.0/20) / 5
	f.want("m/reference.wav", gain, []float64{0.5, -0.25})
	f.want("m/loud.wav", gain, []float64{5, -2.5})
	if len(m.Notes) != 1 || !strings.Contains(m.Notes[0], "14.98 dB") {
		t.Errorf("the manifest says %q", m.Notes)
	}
}

func TestSceneSumsItsPartsAtTheEars(t *testing.T) {
	f := newFolder(t)
	f.wav("click.wav", 8000, []float64{0.5})
	f.wav("left.wav", 8000, []float64{1}, []float64{0.25})
	f.wav("phones.wav", 8000, []float64{0, 0.5})
	m := f.write(`
materials: {click: click.wav}
loudspeakers: {left: left.wav}
headset: phones.wav
scenes:
  both: [{material: click, loudspeaker: left}, {material: click, virtual: left, at_s: 0.00025}]`)
	f.want("both/reference.wav", 0.5, []float64{1, 0, 0, 0.5}, []float64{0.25, 0, 0, 0.125})
	if !strings.Contains(strings.Join(m.Stimuli[1].Notes, " "), "rendered binaurally") {
		t.Errorf("the manifest says %q", m.Stimuli[1].Notes)
	}
}

func TestRatesAreNeverMixedSilently(t *testing.T) {
	f := newFolder(t)
	sine, delay := make([]float64, 4800), make([]float64, 2000)
	for n := range sine {
		sine[n] = 0.5 * math.Sin(2*math.Pi*1000*float64(n)/48000)
	}
	delay[441] = 1
	f.wav("sine.wav", 48000, sine)
	f.wav("delay.wav", 44100, delay)
	const study = "materials: {m: sine.wav}\nconditions: {late: {chain: [convolve: delay.wav]}}\n"

	m := f.write(study + "sample_rate: 48000")
	// The response is 10 ms of delay at unit gain, at any rate.
	if late := f.read("m/late.wav")[0]; math.Abs(late[480+2412]-sine[2412]) > 1e-5 || !strings.Contains(m.Stimuli[1].Notes[0], "from 44100 Hz to 48000 Hz") {
		t.Errorf("sample is %g, want %g; notes %q", late[480+2412], sine[2412], m.Stimuli[1].Notes)
	}
	// The cache now holds that conversion, which must not hide the mismatch.
	if _, err := f.try(study); err == nil || !strings.Contains(err.Error(), "study.yaml:2: convolve: delay.wav is 44100 Hz but sine.wav is 48000 Hz") {
		t.Errorf("without sample_rate: %v", err)
	}
}

func TestRecipesAreRenderedOnce(t *testing.T) {
	f := newFolder(t)
	cache := t.TempDir()
	f.renderer.Store = blobs.New(blobs.Disk(cache))
	f.wav("dry.wav", 48000, []float64{0.5})
	f.wav("room.wav", 48000, []float64{0.5})
	const study = "materials: {m: dry.wav}\nconditions: {wet: {chain: [convolve: room.wav]}}"
	master := func(s render.Stimulus) os.FileInfo {
		info, err := os.Stat(filepath.Join(cache, "content", s.Audio[:2], s.Audio))
		must(t, err)
		return info
	}
	first := f.write(study)
	stored := master(first.Stimuli[0])

	f.wav("room.wav", 48000, []float64{-1})
	second := f.write(study)
	f.want("m/wet.wav", 1, []float64{-0.5})
	if !os.SameFile(stored, master(second.Stimuli[0])) || first.Stimuli[1].RecipeHash == second.Stimuli[1].RecipeHash {
		t.Error("want the unchanged recipe kept, and the changed one renamed")
	}
}

func TestProblemsOfTextAndAudioComeTogether(t *testing.T) {
	f := newFolder(t)
	f.wav("Dry.WAV", 48000, []float64{0.5})
	f.wav("silent.wav", 48000, []float64{0})
	testkit.WriteFile(t, f.dir, "text.wav", []byte("not audio at all"))
	_, err := f.try(`titel: x
materials:
  a: dry.flac
  b: text.wav
conditions:
  c:
    chain:
      - convolve: silent.wav
      - convolve: subject.hptf
      - convolve: {response: {file: Dry.WAV, azimuth: 30}}
      - band_pass: {low_hz: 500, high_hz: 30000}`)
	for _, want := range []string{":1: ", ":3: dry.flac does not exist\n  fix: did you mean \"Dry.WAV\"?", ":4: text.wav", ":8: convolve: the response is unusable", ":9: convolve: subject.hptf", ":10: convolve: Dry.WAV is not a SOFA", ":11: band_pass"} {
		if err == nil || strings.Count(err.Error(), "study.yaml"+want) != 1 {
			t.Errorf("want %q once in:\n%v", want, err)
		}
	}
}

func TestSOFADirectionIsReported(t *testing.T) {
	f := newFolder(t)
	f.wav("click.wav", 44100, []float64{0.25})
	m := f.write("materials: {m: click.wav}\nconditions: {side: {chain: [convolve: {response: {azimuth: 88, file: " + testkit.Shared(t, "dsp/data/sofa/MIT_KEMAR_normal_pinna.sofa") + "}}]}}")
	ears := f.read("m/side.wav")
	if slices.Max(ears[0]) < 2*slices.Max(ears[1]) || !strings.Contains(strings.Join(m.Stimuli[1].Notes, " "), "azimuth 90°, elevation 0°, which is 2.0° off") {
		t.Errorf("want the left ear louder and the offset noted; notes are %q", m.Stimuli[1].Notes)
	}
}

func TestRenderingWouldNotOverwriteItsSources(t *testing.T) {
	f := newFolder(t)
	f.wav("m/reference.wav", 48000, []float64{0.5})
	m := f.write("materials: {m: m/reference.wav}")
	if _, found := m.Overwrites(f.dir, filepath.Join(f.dir, "out")); found {
		t.Error("another folder counts as overwriting")
	}
	if path, _ := m.Overwrites(f.dir, f.dir); path != "m/reference.wav" {
		t.Errorf("the source's own folder gives %q", path)
	}
}
