package wfs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
	"auricle/stimuli/measure"
)

func read(t *testing.T, name string) audio.Signal {
	t.Helper()
	s, err := audiofile.Read(fixture.Path(t, "dsp/plant/"+name+".wav"))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// kemar is a measured head and headphone, with a modelled external microphone and isolation.
func kemar(t *testing.T) Listener {
	t.Helper()
	nearest := func(blocks audio.Signal) Responses {
		return FreeField(func(azimuthDeg float64) (audio.Signal, error) {
			start := 512 * (int(math.Round(azimuthDeg/15)+24) % 24)
			return blocks.Map(func(channel []float64) []float64 { return channel[start:][:512] }), nil
		})
	}
	open := nearest(read(t, "hear-through/h_open_24az"))
	return Listener{
		Open: open, Internal: open.Behind(read(t, "isolation_open")),
		External: nearest(read(t, "hear-through/h_ext_24az")), Headphone: read(t, "h_hp"),
	}
}

func design(t *testing.T, a Array, source Point, l Listener, trainSeconds float64) (h Result, worstDB float64) {
	t.Helper()
	s := DefaultSettings()
	s.TrainSeconds = trainSeconds
	h, err := Design(a, source, l, s)
	if err != nil {
		t.Fatal(err)
	}
	scores, err := h.SpectralDistortionDB()
	if err != nil {
		t.Fatal(err)
	}
	return h, slices.Max(scores)
}

// farSource is 1 m behind the frontal array.
func farSource(leftM float64) Point { return Point{Frontal()[4].Position.FrontM + 1, leftM} }

func TestTable1(t *testing.T) {
	l := kemar(t)
	for i := range 12 {
		turnDeg, leftM := float64(i/3*90), float64(i%3-1)
		t.Run(fmt.Sprintf("array at %g°, source %g m to its left", turnDeg, leftM), func(t *testing.T) {
			t.Parallel()
			for _, seconds := range []float64{0, 0.5} {
				_, score := design(t, Frontal().turned(turnDeg, true), farSource(leftM).turned(turnDeg), l, seconds)
				t.Logf("trained for %g s: %.2f dB", seconds, score)
				if !(score < 1) {
					t.Error("want under 1 dB")
				}
			}
		})
	}
}

func TestCompensationMakesTheHeadsetTransparent(t *testing.T) {
	for _, seconds := range []float64{0, 0.3} {
		h, with := design(t, Frontal(), Point{1.9, 1}, kemar(t), seconds)
		h.Achieved = h.Uncompensated
		without, err := h.SpectralDistortionDB()
		if err != nil || !(with < 1 && slices.Min(without) > 6) {
			t.Errorf("trained for %g s: %.2f dB with compensation and %.1f dB without (%v)", seconds, with, without, err)
		}
	}
}

// The oracle plays the rendered channels through the room and the headphone by itself.
func TestRenderedChannelsBringTheWholeArrayToTheEars(t *testing.T) {
	a, l, source := Enclosure(), kemar(t), Polar(50, 2)
	h, _ := design(t, a, source, l, 0)
	renderer, err := NewRenderer(h.Filters, h.Filters)
	if err != nil {
		t.Fatal(err)
	}
	impulse, out := make([]float64, h.Filters.Frames()), audio.New(rateHz, 18, h.Filters.Frames())
	impulse[0] = 0.5
	random := rand.New(rand.NewPCG(5, 6))
	for start, end := 0, 0; start < len(impulse); start = end {
		end = min(len(impulse), start+1+random.IntN(700))
		var block [][]float64
		for _, channel := range out.Channels {
			block = append(block, channel[start:end])
		}
		renderer.Process(block, [][]float64{impulse[start:end], impulse[start:end]})
	}
	ears, err := dsp.ConvolveSignal(audio.Signal{RateHz: rateHz, Channels: out.Channels[16:]}, l.Headphone)
	if err != nil {
		t.Fatal(err)
	}
	for i, speaker := range a.Physical() {
		response, _ := l.Internal(speaker.Position)
		ears = sum(ears, through(response, out.Channels[i]))
	}
	want, err := h.Driving.AtEars(a, l.Open)
	if err != nil {
		t.Fatal(err)
	}
	for c, target := range delayed(want, h.LatencySamples-h.Driving.LatencySamples).Channels {
		if miss := measure.ResidualDB(target, ears.Channels[c]); !(miss < -20) {
			t.Errorf("ear %d is %.1f dB from the physical array", c, miss)
		}
		if miss := measure.ResidualDB(h.Achieved.Channels[c], ears.Channels[c]); !(miss < -200) {
			t.Errorf("ear %d is %.1f dB from the prediction", c, miss)
		}
	}
	in := [][]float64{impulse, impulse}
	if allocations := testing.AllocsPerRun(3, func() { renderer.Process(out.Channels, in) }); allocations != 0 {
		t.Errorf("%g allocations per block", allocations)
	}
}

func TestFreeFieldDelaysAndAttenuates(t *testing.T) {
	// 3.43 m is 10 ms, or 441 samples.
	response, err := FreeField(func(float64) (audio.Signal, error) {
		return audio.Signal{RateHz: rateHz, Channels: [][]float64{{1}}}, nil
	})(Polar(30, 3.43))
	if err != nil {
		t.Fatal(err)
	}
	want := make([]float64, response.Frames())
	want[441+sincLead] = 1 / 3.43
	fixture.Close(t, response.Channels[0], want, 1e-9)
}
