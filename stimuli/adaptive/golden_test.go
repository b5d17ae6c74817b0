package adaptive

import (
	"slices"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/internal/fixture"
)

func mono(channels ...[]float64) audio.Signal { return audio.Signal{RateHz: 44100, Channels: channels} }

func TestGoldenVectors(t *testing.T) {
	var golden struct {
		L1, L2, Delay int
		Mu            float64
		Tolerance     float64   `json:"tolerance_abs"`
		Internal      []float64 `json:"h_int"`
		External      []float64 `json:"h_ext"`
		Headphone     []float64 `json:"h_hp"`
		RealInternal  []float64 `json:"real_h_int"`
		RealExternal  []float64 `json:"real_h_ext"`
		X, R          []float64
		Cases         []struct {
			Name                        string
			Compensated                 bool
			Lr                          int
			Whitener, Error, W1, W2, Wr []float64
		}
	}
	fixture.Golden(t, "hybrid_fxnlms", &golden)
	for _, want := range golden.Cases {
		t.Run(want.Name, func(t *testing.T) {
			training := Training{
				Headphone: mono(golden.Headphone), Sources: []Source{{mono(golden.Internal), mono(golden.External)}},
				Noise: mono(golden.X, golden.R), Seconds: float64(len(golden.X)) / 44100,
			}
			s := Settings{
				Variant: Hybrid, Taps: golden.L1, ExternalTaps: golden.L2, DelaySamples: golden.Delay, StepSize: golden.Mu,
				Unguarded: true, Removal: NoRemoval,
			}
			if want.Compensated {
				s.Variant = Whitened
			}
			if want.Lr > 0 {
				training.Real = &Source{mono(golden.RealInternal), mono(golden.RealExternal)}
				s.Removal, s.RealTaps, s.RealStepSize = Online, want.Lr, golden.Mu
			}
			sim, err := newSimulation(0, training, s)
			if err != nil {
				t.Fatal(err)
			}
			// The vectors were made with the whitener rounded to six decimals.
			rounded := slices.Clone(want.Whitener)
			slices.Reverse(rounded)
			fixture.Close(t, sim.whitener, rounded, 0.5e-6)
			sim.whitener = rounded

			errors := make([]float64, len(golden.X))
			for n := range errors {
				errors[n] = sim.step()
			}
			fixture.Close(t, errors, want.Error, golden.Tolerance)
			fixture.Close(t, sim.banks[0].branches[0].taps(), want.W1, golden.Tolerance)
			fixture.Close(t, sim.banks[1].branches[0].taps(), want.W2, golden.Tolerance)
			fixture.Close(t, sim.passage.taps(), want.Wr, golden.Tolerance)
		})
	}
}
