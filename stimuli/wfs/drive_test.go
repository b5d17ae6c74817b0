package wfs

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"auricle/stimuli/dsp"
)

const rateHz = 44100

func drive(t *testing.T, a Array, source Point) Driving {
	t.Helper()
	d, err := Drive(a, source, rateHz, 0.5)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// overTrue is the array's pressure at a place over the true source's. The oracle is the
// closed form e^(−jkr)/r, for both the source and the loudspeakers.
func overTrue(a Array, d Driving, source, place Point, frequencyHz float64) complex128 {
	wave := func(from Point) complex128 {
		r := from.minus(place).DistanceM()
		return cmplx.Rect(1/r, -2*math.Pi*frequencyHz*r/343)
	}
	perSample := cmplx.Rect(1, -2*math.Pi*frequencyHz/rateHz)
	var pressure complex128
	for _, i := range d.Active {
		var gain complex128
		for _, tap := range slices.Backward(d.Filters.Channels[i]) {
			gain = gain*perSample + complex(tap, 0)
		}
		pressure += gain * wave(a[i].Position)
	}
	return pressure / wave(source) / cmplx.Pow(perSample, complex(float64(d.LatencySamples), 0))
}

// worst returns the largest errors in level and phase over a band, in third octaves.
func worst(a Array, d Driving, source, place Point, lowHz, highHz float64) (levelDB, phaseDeg float64) {
	for f := lowHz; f <= highHz; f *= math.Pow(2, 1.0/3) {
		ratio := overTrue(a, d, source, place, f)
		levelDB = max(levelDB, math.Abs(dsp.DB(cmplx.Abs(ratio))))
		phaseDeg = max(phaseDeg, math.Abs(cmplx.Phase(ratio))*180/math.Pi)
	}
	return levelDB, phaseDeg
}

// The driving function is a far-field one: it holds for sources about a wavelength behind the array.
func TestLongDenseArrayMatchesTheTrueSource(t *testing.T) {
	for _, c := range []struct {
		z2, lowHz     float64
		source, place Point
	}{
		{2, 250, Point{3, 0}, Point{}}, {2, 630, Point{2.5, 0}, Point{}}, {1, 250, Point{3, 0}, Point{}},
		{2, 250, Point{3, 1}, Point{}}, {2, 250, Point{3, 0}, Point{0, 1}},
	} {
		a := Line(801, 0.02, c.z2)
		level, phase := worst(a, drive(t, a, c.source), c.source, c.place, c.lowHz, 8100)
		t.Logf("%+v: within %.3f dB and %.1f°", c, level, phase)
		if !(level < 0.1 && phase < 2) {
			t.Errorf("%+v: off by %.2f dB and %.1f°", c, level, phase)
		}
	}
}

// A focus converges slowly with the array's length. Reversing the delays alone would be off
// by 4.8 dB and 89° here.
func TestFocusedSourceMatchesTheTrueSource(t *testing.T) {
	a, source := Line(1001, 0.02, 2), Point{1, 0}
	d := drive(t, a, source)
	level, phase := worst(a, d, source, Point{}, 500, 8001)
	t.Logf("within %.3f dB and %.1f°", level, phase)
	if !d.Focused || !(level < 1 && phase < 10) {
		t.Errorf("focused %v: off by %.2f dB and %.1f°", d.Focused, level, phase)
	}
}

func TestPrefilterLimitsKeepTheLevelOfAShortCoarseArray(t *testing.T) {
	// Without limits these are 6.8 dB too quiet at 100 Hz and 9.2 dB too loud above 8 kHz.
	source := Point{3, 0}
	a := Line(8, 0.09, 2)
	if level, _ := worst(a, drive(t, a, source), source, Point{}, 100, 100); level > 0.5 {
		t.Errorf("off by %.1f dB at 100 Hz", level)
	}
	a = Line(16, 0.09, 2)
	d, power := drive(t, a, source), 0.0
	for f := 8000.0; f < 16000; f += 80 {
		power += math.Pow(cmplx.Abs(overTrue(a, d, source, Point{}, f)), 2) / 100
	}
	if level := dsp.PowerDB(power); math.Abs(level) > 3 {
		t.Errorf("off by %.1f dB from 8 to 16 kHz", level)
	}
}

func TestEnclosurePlaysSourcesAllRound(t *testing.T) {
	random, a := rand.New(rand.NewPCG(1, 1)), Enclosure()
	for range 30 {
		source := Polar(360*random.Float64(), 1.3+5*random.Float64())
		d := drive(t, a, source)
		if level, _ := worst(a, d, source, Point{}, 100, 1500); !(level < 3) {
			t.Errorf("%+v: off by %.1f dB below aliasing", source, level)
		}
		// The octagon looks the same after a quarter turn, wherever the list of loudspeakers starts.
		turned := drive(t, a, source.turned(90))
		for i, channel := range d.Filters.Channels {
			if got, want := dsp.Energy(turned.Filters.Channels[(i+16)%64]), dsp.Energy(channel); math.Abs(got-want) > 1e-9 {
				t.Fatalf("%+v: loudspeaker %d has the energy %g, and %g after a quarter turn", source, i, want, got)
			}
		}
	}
}

func TestOuterSourcesTurnOneWingOff(t *testing.T) {
	for leftM, want := range map[float64][]int{1: {4, 15}, -1: {0, 11}} {
		if active := drive(t, Frontal(), farSource(leftM)).Active; len(active) != 12 || active[0] != want[0] || active[11] != want[1] {
			t.Errorf("%g m to the left: loudspeakers %v are active, want %d to %d", leftM, active, want[0], want[1])
		}
	}
}

func TestImpossibleGeometryIsRefused(t *testing.T) {
	front := Loudspeaker{Position: Point{1, 0}, FacingDeg: 180}
	for want, c := range map[string]struct {
		array  Array
		source Point
	}{
		"at least two":           {Array{front}, Point{2, 0}},
		"same place":             {Array{front, front}, Point{2, 0}},
		"away from the listener": {Array{front, {Position: Point{1, 1}}}, Point{2, 0}},
		"on top of":              {Frontal(), Frontal()[3].Position},
		"NaN m":                  {Frontal(), Point{math.NaN(), 0}},
		"no loudspeaker can":     {Line(8, 0.1, 1), Point{-2, 0}},
	} {
		if _, err := Drive(c.array, c.source, rateHz, 0.5); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
}
