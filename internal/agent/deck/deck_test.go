package deck

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"auricle/internal/agent/protocol"
	"auricle/stimuli/audio"
)

// At 1000 Hz a frame is a millisecond. Sample n of a ramp is base + n, so a value shows its position.
func ramp(slot string, base float64, frames int, outputs ...int) Sound {
	s := audio.New(1000, len(outputs), frames)
	for _, channel := range s.Channels {
		for n := range channel {
			channel[n] = base + float64(n)
		}
	}
	return Sound{Slot: slot, Signal: s, Outputs: outputs}
}

func noDropouts() int64 { return 0 }

// play gives orders at their frames, and returns three outputs.
func play(d *Deck, frames, block int, orders map[int]func()) [][]float64 {
	out := audio.New(1000, 3, frames)
	for at := 0; at < frames; at += block {
		if order := orders[at]; order != nil {
			order()
		}
		d.Process(out.Map(func(x []float64) []float64 { return x[at:min(at+block, frames)] }).Channels, nil)
	}
	return out.Channels
}

// A raised cosine over four frames is 0, a, ½, b, 1.
const a, b = 0.5 - math.Sqrt2/4, 0.5 + math.Sqrt2/4

func expect(t *testing.T, name string, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-9 }) {
		t.Errorf("%s:\n got %.2f\nwant %.2f", name, got, want)
	}
}

func TestSwitchFadesOutThenInAndKeepsThePosition(t *testing.T) {
	d := New([]Sound{ramp("A", 100, 18, 0, 1), ramp("B", 200, 20, 2)}, protocol.Playback{Switching: "keep", FadeMS: 4}, 1, noDropouts)
	out := play(d, 22, 2, map[int]func(){0: func() { d.Play(0) }, 6: func() { d.Play(1) }})
	expect(t, "A", out[0], append([]float64{0, 101 * a, 51, 103 * b, 104, 105, 106, 107 * b, 54, 109 * a}, make([]float64, 12)...))
	expect(t, "A's other channel", out[1], out[0])
	expect(t, "B", out[2], append(make([]float64, 10), 0, 211*a, 106, 213*b, 214, 215, 216, 217*b, 109, 219*a, 0, 0))
	want := []protocol.Entry{{What: "play", Slot: "A"}, {What: "play", Frame: 10, Slot: "B", PositionS: 0.01}, {What: "ended", Frame: 20, Slot: "B", PositionS: 0.02}}
	if got := d.Drain(); !slices.Equal(got, want) || d.DurationS(0) != 0.02 {
		t.Errorf("log %v, with A lasting %g s", got, d.DurationS(0))
	}
}

func TestRestartWaitsForTheFadeIn(t *testing.T) {
	d := New([]Sound{ramp("A", 100, 50, 0), ramp("B", 200, 50, 0)}, protocol.Playback{Switching: "restart", FadeMS: 4}, 2, noDropouts)
	out := play(d, 13, 1, map[int]func(){0: func() { d.Play(0) }, 1: func() { d.Play(1) }})
	expect(t, "output", out[0], []float64{0, 202 * a, 102, 206 * b, 208, 210 * b, 106, 214 * a, 0, 402 * a, 202, 406 * b, 408})
}

func TestRegionLoopsWithAFadeAtEachEnd(t *testing.T) {
	d := New([]Sound{ramp("A", 100, 50, 0)}, protocol.Playback{FadeMS: 4, Loop: true}, 1, noDropouts)
	if _, err := d.SetRegion(0.02, 0.01); err == nil {
		t.Error("an empty region was taken")
	}
	out := play(d, 28, 1, map[int]func(){0: func() { _, _ = d.SetRegion(0.01, 0.019) }, 1: func() { d.Play(0) }})
	expect(t, "output", out[0][1:], slices.Repeat([]float64{0, 111 * a, 56, 113 * b, 114, 115, 116 * b, 58.5, 118 * a}, 3))
}

func TestDropoutsAreLoggedWhileASoundPlays(t *testing.T) {
	count := int64(0)
	d := New([]Sound{ramp("A", 0, 50, 0)}, protocol.Playback{}, 1, func() int64 { return count })
	play(d, 20, 1, map[int]func(){2: func() { count++ }, 5: func() { d.Play(0) }, 9: func() { count++ }})
	if got := d.Drain(); len(got) != 2 || got[1] != (protocol.Entry{What: "dropout", Frame: 9, Slot: "A", PositionS: 0.004}) {
		t.Errorf("log %v", got)
	}
}

func TestSoundsNeverOverlapAndBlockSizeChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		playback := protocol.Playback{Switching: rapid.SampledFrom([]string{"keep", "restart"}).Draw(t, "switching"),
			FadeMS: float64(rapid.IntRange(0, 20).Draw(t, "fade")), Loop: rapid.Bool().Draw(t, "loop")}
		script := rapid.SliceOfN(rapid.IntRange(0, 8), 25, 25).Draw(t, "script")
		run := func(block int) [][]float64 {
			d := New([]Sound{ramp("A", 1, 70, 0), ramp("B", 1, 25, 1)}, playback, 1, noDropouts)
			orders := map[int]func(){}
			for i, step := range script {
				orders[8*i] = map[int]func(){0: func() { d.Play(0) }, 1: func() { d.Play(1) }, 2: func() { d.Stop() }, 3: func() { _, _ = d.SetRegion(0.03, 0.05) }}[step]
			}
			return play(d, 200, block, orders)
		}
		small, large := run(1), run(8)
		for n := range small[0] {
			if small[0][n] != large[0][n] || small[1][n] != large[1][n] || small[0][n]*small[1][n] != 0 {
				t.Fatalf("frame %d: %g and %g, but in large blocks %g and %g", n, small[0][n], small[1][n], large[0][n], large[1][n])
			}
		}
	})
}
