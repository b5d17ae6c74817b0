package experiments_test

import (
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/stimuli/audio"
)

const checkRateHz = 8000

func soundsOf(e *experiments.Experiment, page trial.Page) []audio.Signal {
	return e.Step(page).Step.(trial.Synthesiser).Synthesise(page, checkRateHz)
}

// spectra returns both ears' spectra of one of three intervals of 1 s, 0.5 s apart. Bin k is at k Hz.
func spectra(s audio.Signal, interval int) (left, right []complex128) {
	fft, from := fourier.NewFFT(checkRateHz), interval*checkRateHz*3/2
	return fft.Coefficients(nil, s.Channels[0][from:from+checkRateHz]), fft.Coefficients(nil, s.Channels[1][from:from+checkRateHz])
}

// correlation is 1 for a band that is the same in both ears, and -1 for one in opposite phase.
func correlation(left, right []complex128, fromHz, toHz int) float64 {
	var cross, power float64
	for k := fromHz; k <= toHz; k++ {
		cross += real(left[k] * cmplx.Conj(right[k]))
		power += (real(left[k]*cmplx.Conj(left[k])) + real(right[k]*cmplx.Conj(right[k]))) / 2
	}
	return cross / power
}

var ordinals = []string{"first", "second", "third"}

// hearers find the right answer from a check's definition, and hold the sound to the rest of it.
var hearers = map[string]func(*testing.T, audio.Signal) string{
	"huggins": func(t *testing.T, s audio.Signal) string {
		var inBand []float64
		for interval := range 3 {
			left, right := spectra(s, interval)
			// The ramps smear the edges of the band, 564 to 636 Hz, by a few hertz.
			if min(correlation(left, right, 530, 560), correlation(left, right, 640, 670), correlation(left, right, 640, 3999)) < 0.95 {
				t.Error("the ears differ outside the band")
			}
			inBand = append(inBand, correlation(left, right, 568, 632))
		}
		if sorted := slices.Sorted(slices.Values(inBand)); sorted[0] > -0.98 || sorted[1] < 0.9999 {
			t.Errorf("correlations in the band are %v, want one -1 and two 1", inBand)
		}
		if slices.Equal(s.Channels[0][:checkRateHz], s.Channels[0][checkRateHz*3:]) {
			t.Error("two intervals have the same noise")
		}
		return ordinals[floats.MinIdx(inBand)]
	},
	"antiphase": func(t *testing.T, s audio.Signal) string {
		var levels, polarities []float64
		for interval := range 3 {
			left, right := spectra(s, interval)
			levels, polarities = append(levels, 20*math.Log10(cmplx.Abs(left[200]))), append(polarities, correlation(left, right, 1, 3999))
		}
		quiet, loudest := floats.MinIdx(levels), slices.Max(levels)
		if math.Abs(floats.Sum(levels)-3*loudest+6) > 0.01 || math.Abs(levels[quiet]-loudest+6) > 0.01 || polarities[quiet] < 0.999 || math.Abs(floats.Sum(polarities)-1) > 1e-3 {
			t.Errorf("levels at 200 Hz are %v and polarities %v; want one tone 6 dB down and another inverted", levels, polarities)
		}
		return ordinals[quiet]
	},
	"left_right": func(t *testing.T, s audio.Signal) string {
		left, right := floats.Norm(s.Channels[0], 2) > 0, floats.Norm(s.Channels[1], 2) > 0
		if left == right {
			t.Error("want sound in exactly one ear")
		}
		return map[bool]string{true: "left", false: "right"}[left]
	},
}

// withMistakes answers a check by what was heard, getting its first rounds wrong.
func withMistakes(t *testing.T, page trial.Page, allHeard []string, mistakes int) trial.Answer {
	v := values{}
	for i, heard := range allHeard {
		if slot := page.Sounds[i].Slot; slot == trial.ReferenceSlot {
			if heard != "second" {
				t.Errorf("the example's answer is the %s, but the page says the second", heard)
			}
		} else if v[slot] = heard; len(v) <= mistakes {
			v[slot] = values{"first": "second", "second": "third", "third": "first", "left": "right", "right": "left"}[heard]
		}
	}
	return answerTo(page, v)
}

func TestChecksFollowTheirDefinitions(t *testing.T) {
	for check, allowed := range map[string]int{"huggins": 0, "antiphase": 1, "left_right": 0} {
		for onFail, end := range map[string]trial.Status{"flag": "", "stop": trial.ScreenedOut} {
			e := withFlow(t, "[%s: {attempts: 3, on_fail: %s}]", check, onFail)
			for attempt, page := range (cohort{}).join(e, uint64(len(end))).Pages {
				passed, failed := trial.Outcome{Skip: 2 - attempt}, trial.Outcome{}
				if attempt == 2 {
					failed = trial.Outcome{Flag: check, End: end}
				}
				var heard []string
				for _, s := range soundsOf(e, page) {
					heard = append(heard, hearers[check](t, s))
				}
				for mistakes, want := range map[int]trial.Outcome{allowed: passed, allowed + 1: failed} {
					if got, err := e.Judge(page, withMistakes(t, page, heard, mistakes)); err != nil || got != want {
						t.Errorf("%s, attempt %d, %d mistakes: got %+v (%v), want %+v", check, attempt+1, mistakes, got, err, want)
					}
				}
			}
		}
	}
}

func TestCheckSoundsAreFreshButResumable(t *testing.T) {
	for check := range hearers {
		e := withFlow(t, "[%s: {}]", check)
		mine, yours := cohort{}.join(e, 1).Pages, cohort{}.join(e, 2).Pages
		first := soundsOf(e, mine[0])
		if !reflect.DeepEqual(first, soundsOf(e, mine[0])) || reflect.DeepEqual(first, soundsOf(e, mine[1])) || reflect.DeepEqual(first, soundsOf(e, yours[0])) {
			t.Errorf("%s: want the same sounds on a reload, and others for another attempt or subject", check)
		}
	}
}

func TestOneAnswerThroughoutNeverPasses(t *testing.T) {
	for check := range hearers {
		e := withFlow(t, "[%s: {attempts: 1}]", check)
		for seed := range uint64(500) {
			page := cohort{}.join(e, seed).Pages[0]
			questions := e.View(page).Questions
			for _, option := range questions[0].Options {
				v := values{}
				for _, q := range questions {
					v[q.ID] = option.Value
				}
				if got, err := e.Judge(page, answerTo(page, v)); err != nil || got.Flag != check {
					t.Fatalf("%s, seed %d: always answering %s gives %+v (%v)", check, seed, option.Value, got, err)
				}
			}
		}
	}
}
