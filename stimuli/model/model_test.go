package model

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

const testHz = 48000

var anechoic = Room{DistanceM: 1, Microphone: OpenEar}

func must(s audio.Signal, err error) [][]float64 {
	if err != nil {
		panic(err)
	}
	return s.Channels
}

// dft is the response at one frequency, from the definition.
func dft(h []float64, hz float64, rateHz int) (sum complex128) {
	for n, x := range h {
		sum += cmplx.Rect(x, -2*math.Pi*hz*float64(n)/float64(rateHz))
	}
	return sum
}

func levelDB(h []float64, hz float64) float64 { return dsp.DB(cmplx.Abs(dft(h, hz, testHz))) }

func octave(h []float64, centreHz float64) []float64 {
	filter, _ := dsp.ButterworthBandPass(4, centreHz/math.Sqrt2, centreHz*math.Sqrt2, testHz)
	return filter.Filter(h)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.4g, want %.4g ± %g", what, got, want, tolerance)
	}
}

func TestInterauralDifferencesFollowASphere(t *testing.T) {
	for _, azimuth := range []float64{20, 45, 90} {
		h := must(anechoic.Response(testHz, azimuth, 0))
		theta := azimuth * math.Pi / 180
		// Oracle: a rigid sphere's low-frequency phase delay, 3(a/c)·sin θ.
		phase := cmplx.Phase(dft(h[0], 300, testHz) / dft(h[1], 300, testHz))
		near(t, "ITD at 300 Hz in µs", 1e6*phase/(2*math.Pi*300), 1e6*3*0.0875/343*math.Sin(theta), 130)
		if ild := levelDB(h[0], 4000) - levelDB(h[1], 4000); ild < 4 {
			t.Errorf("at %g° the near ear is only %.1f dB louder at 4 kHz", azimuth, ild)
		}
		fixture.Close(t, must(anechoic.Response(testHz, -azimuth, 0))[1], h[0], 1e-9)
	}
}

func TestPinnaNotchMovesWithDirection(t *testing.T) {
	notchHz := func(azimuth, elevation float64) float64 {
		s := dsp.NewSpectrum(must(anechoic.Response(testHz, azimuth, elevation))[0], testHz, 2048)
		first, end := s.Band(5000, 11000)
		return s.FrequencyHz(first + floats.MinIdx(s.Magnitudes()[first:end]))
	}
	low, front, high, back := notchHz(0, -30), notchHz(0, 0), notchHz(0, 30), notchHz(180, 0)
	if front < low+500 || high < front+500 || back < front+500 {
		t.Errorf("notch at %g Hz below, %g ahead, %g above, %g behind", low, front, high, back)
	}
}

func TestResponsesDoNotDependOnTheRate(t *testing.T) {
	room := Room{Head: 3, DistanceM: 2, Microphone: Internal, Headset: OpenBack}
	want := must(room.Response(testHz, 70, 10))
	for _, rate := range []int{8000, 22050, 44100, 192000} {
		got := must(room.Response(rate, 70, 10))
		for _, hz := range []float64{200, 1000, 2500} {
			near(t, "level", dsp.DB(cmplx.Abs(dft(got[1], hz, rate))), levelDB(want[1], hz), 0.3)
		}
	}
}

// t30 fits Schroeder's backward integral from -5 to -35 dB, as in ISO 3382.
func t30(h []float64) float64 {
	var times, levels []float64
	total := dsp.Energy(h)
	left := total
	for i, x := range h {
		if db := dsp.PowerDB(left / total); db < -5 && db > -35 {
			times, levels = append(times, float64(i)/testHz), append(levels, db)
		}
		left -= x * x
	}
	_, slope := stat.LinearRegression(times, levels, nil, false)
	return -60 / slope
}

func TestRoomDecaysAsAskedAndIsDiffuse(t *testing.T) {
	for _, reverbS := range []float64{0.25, 1} {
		h := must(Room{DistanceM: 2, ReverbSeconds: reverbS, Microphone: OpenEar}.Response(testHz, 45, 0))
		near(t, "T30 at 1 kHz", t30(octave(h[1], 1000)), reverbS, 0.15*reverbS)
		near(t, "T30 at 8 kHz", t30(octave(h[1], 8000)), 0.55*reverbS, 0.1*reverbS)
		late := func(hz float64) float64 {
			return stat.Correlation(octave(h[0], hz)[2400:], octave(h[1], hz)[2400:], nil)
		}
		near(t, "late correlation at 125 Hz", late(125), 0.94, 0.1) // sin(kd)/kd
		near(t, "late correlation at 4 kHz", late(4000), 0, 0.2)
	}
}

func TestMicrophonesRelateAsInAHeadset(t *testing.T) {
	room := Room{Head: 2, DistanceM: 2, ReverbSeconds: 0.2, Microphone: OpenEar}
	open := must(room.Response(testHz, 40, 0))[0]
	for headset := range shells {
		room.Microphone, room.Headset = Internal, headset
		want := dsp.Convolve(open, must(headset.Isolation(testHz))[0])
		fixture.Close(t, must(room.Response(testHz, 40, 0))[0], want[:len(open)], 1e-12)
	}
	outside := must(Room{DistanceM: 1, Microphone: External}.Response(testHz, 40, 0))[0]
	ear := must(Room{DistanceM: 1, Microphone: OpenEar, RawEardrum: true}.Response(testHz, 40, 0))[0]
	near(t, "ear over shell at 300 Hz", levelDB(ear, 300)-levelDB(outside, 300), 0, 0.5)
	near(t, "ear over shell at 2.8 kHz", levelDB(ear, 2800)-levelDB(outside, 2800), 15, 3)
	near(t, "lead of the shell in samples", float64(floats.MaxIdx(ear)-floats.MaxIdx(outside)), 4, 1)
}

// colouration is the standard deviation over log frequency of a sum of levels less another, in dB.
func colouration(over, under [][]float64) float64 {
	var differences []float64
	for hz := 200.0; hz < 16000; hz *= 1.06 {
		d := 0.0
		for i := range over {
			d += levelDB(over[i], hz) - levelDB(under[i], hz)
		}
		differences = append(differences, d)
	}
	return stat.StdDev(differences, nil)
}

func TestEqualisationErrorsAreOrderedAsInEngel(t *testing.T) {
	worn := func(head, seating int) []float64 {
		return must(Headphone{Head: head, Headset: OpenBack, Seating: seating}.Response(testHz))[0]
	}
	generic := worn(0, 0)
	for head := 1; head <= 12; head++ {
		own := worn(head, 0)
		against := func(h []float64) float64 { return colouration([][]float64{own}, [][]float64{h}) }
		errors := []float64{0.05, against(worn(head, 1)), 1.3, against(generic), against([]float64{1})}
		if !slices.IsSorted(errors) {
			t.Errorf("head %d: reseated %.1f dB, generic %.1f dB, none %.1f dB", head, errors[1], errors[3], errors[4])
		}
	}
}

func TestBadSettingsSayHowToFixThem(t *testing.T) {
	_, headphone := Headphone{Headset: "ajar"}.Response(testHz)
	_, rate := OpenBack.Isolation(0)
	_, direction := anechoic.Response(testHz, math.NaN(), 0)
	errs := []error{headphone, rate, direction}
	for _, r := range []Room{
		{Microphone: OpenEar}, {DistanceM: 1}, {DistanceM: 1, Microphone: Internal},
		{DistanceM: 1, ReverbSeconds: -1, Microphone: OpenEar},
	} {
		_, err := r.Response(testHz, 0, 0)
		errs = append(errs, err)
	}
	for i, err := range errs {
		if err == nil || !strings.Contains(err.Error(), "\n  fix: ") {
			t.Errorf("case %d: error %v", i, err)
		}
	}
}

func TestAnyRoomIsRepeatableAndBounded(t *testing.T) {
	for i := range 12 {
		x := float64(i)
		room := Room{Head: i, DistanceM: []float64{0.3, 2, 10}[i%3], ReverbSeconds: 0.1 * float64(i%2), Microphone: []Microphone{External, External, OpenEar, OpenEar}[i%4]}
		a, b := must(room.Response(8000, 90*x, 90-15*x)), must(room.Response(8000, 90*x, 90-15*x))
		fixture.Close(t, a[0], b[0], 0)
		near(t, "level re 1/r in dB", dsp.DB(room.DistanceM*math.Sqrt(dsp.Energy(a[0])+dsp.Energy(a[1]))), 5, 7)
	}
}
