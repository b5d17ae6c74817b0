package dsp

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"auricle/stimuli/audio"
	"auricle/stimuli/internal/fixture"
)

func convolveByDefinition(x, h []float64) []float64 {
	y := make([]float64, len(x)+len(h)-1)
	for i, a := range x {
		for j, b := range h {
			y[i+j] += a * b
		}
	}
	return y
}

// inRandomBlocks processes a copy of x in place, in blocks of 0 to longest samples.
func inRandomBlocks(p Processor, x []float64, longest int, random *rand.Rand) []float64 {
	y := append([]float64(nil), x...)
	for rest := y; len(rest) > 0; {
		n := min(random.IntN(longest+1), len(rest))
		p.Process(rest[:n], rest[:n])
		rest = rest[n:]
	}
	return y
}

func TestConvolutionMatchesItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, taps := range []int{1, 2, 16, 17, 63, 64, 65, 256, 511, 512, 513, 4096, 4097, 9000} {
		for _, longest := range []int{1, 100, 5000} {
			x, h := WhiteNoise(1+random.IntN(3000), random.Uint64()), WhiteNoise(taps, random.Uint64())
			want := convolveByDefinition(x, h)
			fixture.Close(t, Convolve(x, h), want, 1e-11)
			padded := slices.Concat(x, make([]float64, taps-1))
			fixture.Close(t, inRandomBlocks(NewConvolver(h), padded, longest, random), want, 1e-11)
		}
	}
}

func TestConvolverMatchesConvolveOnALongResponse(t *testing.T) {
	x, h := WhiteNoise(150000, 1), WhiteNoise(70000, 2)
	fixture.Close(t, Apply(NewConvolver(h), x), Convolve(x, h)[:len(x)], 1e-10)
}

func TestProcessorsDoNotAllocate(t *testing.T) {
	sos, _ := ButterworthLowPass(4, 1000, 48000)
	block := WhiteNoise(1000, 1)
	for _, p := range []Processor{NewConvolver(WhiteNoise(5000, 2)), NewCascade(sos)} {
		out := make([]float64, len(block))
		if allocs := testing.AllocsPerRun(10, func() { p.Process(out, block) }); allocs != 0 {
			t.Errorf("%T: %g allocations per block", p, allocs)
		}
	}
}

func TestConvolveSignalRefusesMismatches(t *testing.T) {
	for want, response := range map[string]audio.Signal{"44100 Hz": audio.New(44100, 2, 4), "has 3": audio.New(48000, 3, 4)} {
		if _, err := ConvolveSignal(audio.New(48000, 2, 4), response); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
