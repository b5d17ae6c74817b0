package e2e

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

const tinyStudy = `
materials: {hiss: {noise: {seconds: 2}}, hum: {tone: {seconds: 2}}}
conditions: {soft: {chain: [gain: -2]}, softer: {chain: [gain: -2.9]}}
set_volume: false
flow: [mushra: {training: false, practice: 0}]
`

type action struct {
	Frame  int    `json:"frame"`
	Play   string `json:"play,omitempty"`
	Region []int  `json:"region,omitempty"`
}

// stretch is a run of consecutive samples of one sound in the expected output.
type stretch struct {
	slot             string
	at, from, length int
	fadeIn, fadeOut  bool
}

// TestPlayerOutput holds every output sample to BS.1534-3's description, written out by hand.
// An action takes effect 128 frames after it is made.
func TestPlayerOutput(t *testing.T) {
	t.Parallel()
	b := newTab(t)
	b.open(serveText(t, tinyStudy).link)
	b.checkPlayerOutput()
}

func (b *tab) checkPlayerOutput() {
	t := b.t
	b.ready()
	b.run(script(t, "offline.js"))
	for _, c := range []struct {
		name, switching string
		rate, fade      int
		loop            bool
		lengths         [2]int
		actions         []action
		want            []stretch
	}{
		{"a switch keeps the position", "keep", 48000, 240, true, [2]int{20000, 20000},
			[]action{{Frame: 0, Play: "A"}, {Frame: 2048, Play: "B"}, {Frame: 5120}},
			[]stretch{{"A", 128, 0, 2288, true, true}, {"B", 2416, 2288, 3072, true, true}}},
		{"a switch restarts, with 2 ms fades", "restart", 48000, 96, false, [2]int{20000, 1000},
			[]action{{Frame: 0, Play: "A"}, {Frame: 2048, Play: "B"}},
			[]stretch{{"A", 128, 0, 2144, true, true}, {"B", 2272, 0, 1000, true, true}}},
		{"a loop, and a switch in its second round", "keep", 44100, 221, true, [2]int{20000, 20000},
			[]action{{Frame: 0, Region: []int{1001, 3504}}, {Frame: 0, Play: "B"}, {Frame: 3072, Play: "A"}, {Frame: 6144}},
			[]stretch{{"B", 128, 1001, 2503, true, true}, {"B", 2631, 1001, 790, true, true}, {"A", 3421, 1791, 1713, true, true}, {"A", 5134, 1001, 1359, true, true}}},
		{"the end", "keep", 44100, 221, false, [2]int{3001, 3001},
			[]action{{Frame: 256, Play: "A"}},
			[]stretch{{"A", 384, 0, 3001, true, true}}},
		{"a short sound waits for the long one", "keep", 48000, 240, true, [2]int{4000, 1500},
			[]action{{Frame: 0, Play: "B"}},
			[]stretch{{"B", 128, 0, 1500, true, false}, {"B", 4128, 0, 1500, true, false}}},
		{"quick switches never overlap", "keep", 48000, 240, true, [2]int{20000, 20000},
			[]action{{Frame: 0, Play: "A"}, {Frame: 1024, Play: "B"}, {Frame: 1152, Play: "A"}},
			[]stretch{{"A", 128, 0, 1264, true, true}, {"B", 1392, 1264, 480, true, true}, {"A", 1872, 1744, 8000 - 1872, true, false}}},
		{"a new region while playing", "keep", 48000, 240, false, [2]int{20000, 20000},
			[]action{{Frame: 0, Play: "A"}, {Frame: 1024, Region: []int{9000, 12000}}},
			[]stretch{{"A", 128, 0, 1264, true, true}, {"A", 1392, 9000, 3000, true, true}}},
	} {
		const frames = 8000
		got := eval[[2][]float64](b, `renderDeck(%s)`, map[string]any{
			"rate": c.rate, "frames": frames, "lengths": c.lengths, "actions": c.actions,
			"playback": map[string]any{"switching": c.switching, "loop": c.loop, "fade_ms": math.Round(1000 * float64(c.fade) / float64(c.rate))},
		})
		for ear := range 2 {
			want := expectedOutput(c.want, ear, c.fade, frames)
			for n := range want {
				// One step of the ramp is 3e-5, so a slip of one sample is far outside this.
				if math.Abs(got[ear][n]-want[n]) > 2e-7 {
					t.Errorf("%s: ear %d, sample %d is %.8f, want %.8f", c.name, ear, n, got[ear][n], want[n])
					break
				}
			}
		}
	}
}

func expectedOutput(stretches []stretch, ear, fade, frames int) []float64 {
	out := make([]float64, frames)
	rise := func(n int) float64 { return 0.5 - 0.5*math.Cos(math.Pi*float64(min(n, fade))/float64(fade)) }
	for _, s := range stretches {
		for i := range s.length {
			x := map[string][2]float64{"A": {1, 1}, "B": {-1, 0.5}}[s.slot][ear] * float64(s.from+i+1) / 32768
			if s.fadeIn {
				x *= rise(i)
			}
			if s.fadeOut {
				x *= rise(s.length - i)
			}
			out[s.at+i] = x
		}
	}
	return out
}

func TestUnprocessedFilesArriveBitForBit(t *testing.T) {
	t.Parallel()
	newTab(t).takeExactStudy()
}

// takeExactStudy checks the samples of a first trial, and of one that was loaded ahead.
func (b *tab) takeExactStudy() {
	t := b.t
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	files := map[int][]float64{}
	for _, bits := range []int{16, 24, 32} {
		signal := audio.New(32000, 2, 3000) // not the browser's own rate
		for _, channel := range signal.Channels {
			for n := range channel {
				full := math.Exp2(float64(bits - 1))
				channel[n] = float64(float32(math.Floor((2*rng.Float64()-1)*full) / full))
			}
			channel[0] = -1
		}
		var wav bytes.Buffer
		if bits == 32 {
			must(t, audiofile.WriteWAV(&wav, signal))
		} else {
			must(t, audiofile.WritePCMWAV(&wav, signal, bits))
		}
		testkit.WriteFile(t, dir, fmt.Sprint(bits, ".wav"), wav.Bytes())
		files[bits] = slices.Concat(signal.Channels...)
	}
	s := serve(t, testkit.WriteFile(t, dir, "exact.yaml", []byte(`
materials: {m: 16.wav}
conditions: {deep: {file: 24.wav}, float: {file: 32.wav}}
set_volume: false
flow: [mushra: {training: false, practice: 0, repetitions: 2}]`)))
	b.inject(script(t, "spy.js"))
	b.open(plainHTTP(s.link))
	for trial := range 2 {
		b.ready()
		b.play("open")
		unheard := maps.Clone(files)
		for _, slot := range b.slots()[1:] {
			b.play(slot)
			b.slide(channel(slot), 1.01)
			got := eval[[]float64](b, `[0, 1].flatMap((c) => [...spy.buffer.getChannelData(c)])`)
			maps.DeleteFunc(unheard, func(_ int, want []float64) bool { return slices.Equal(got, want) })
		}
		for bits := range unheard {
			t.Errorf("in trial %d, no sound had the samples of the %d-bit file", trial+1, bits)
		}
		b.next()
	}
}
