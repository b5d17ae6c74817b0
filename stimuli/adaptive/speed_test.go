//go:build unix

package adaptive

import (
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/internal/fixture"
)

func cpuSeconds(b *testing.B, work func()) float64 {
	b.Helper()
	now := func() time.Duration {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	start := now()
	work()
	return (now() - start).Seconds()
}

// BenchmarkNLMSAgainstC times the published hybrid with 1024+256 taps beside the same
// arithmetic in C, which is written two ways. "go/c" is the ratio of the least CPU times.
//
// "loop" is the adaptive filters alone: output, error and update. "headset" adds the plant's
// headphone, and runs all that Train does. Only Go watches for divergence there.
func BenchmarkNLMSAgainstC(b *testing.B) {
	peer := filepath.Join(b.TempDir(), "nlms")
	fixture.Run(b, nil, "gcc", "-O3", "-march=native", "-ffast-math", "-o", peer, "testdata/nlms.c")
	for _, c := range []struct {
		name      string
		headphone []float64
		step      func(*simulation) float64
	}{{"loop", []float64{1}, bareStep}, {"headset", read(b, "plant/h_hp").Channels[0], (*simulation).step}} {
		b.Run(c.name, func(b *testing.B) {
			source := plantSource(b, 0)
			training := Training{
				Headphone: mono(c.headphone), Seconds: 0.2,
				Sources: []Source{{mono(source.Internal.Channels[0]), mono(source.External.Channels[0])}},
			}
			s, frames := variant(Hybrid), training.frames()
			s.Taps, s.Removal = 1024, NoRemoval
			ours, theirs := math.Inf(1), math.Inf(1)
			for b.Loop() {
				sim, err := newSimulation(0, training, s)
				if err != nil {
					b.Fatal(err)
				}
				energy := 0.0
				ours = min(ours, cpuSeconds(b, func() {
					for range frames {
						e := c.step(sim)
						energy += e * e
					}
				}))
				theirs = min(theirs, runPeer(b, peer, sim, "0", energy), runPeer(b, peer, sim, "1", energy))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1e9*ours/float64(frames), "go-ns/sample")
			b.ReportMetric(1e9*theirs/float64(frames), "c-ns/sample")
			b.ReportMetric(ours/theirs, "go/c")
		})
	}
}

// bareStep is one sample of the two banks, without a headphone.
func bareStep(sim *simulation) float64 {
	n := sim.frame
	sim.frame++
	e := sim.desired[n] - sim.banks[0].play(sim.x, n) - sim.banks[1].play(sim.xExternal, n)
	sim.branches[0].push(sim.x[0][n])
	sim.branches[1].push(sim.xExternal[0][n])
	sim.banks[0].update(sim.settings.StepSize*e, 0)
	sim.banks[1].update(sim.settings.StepSize*e, 0)
	return e
}

// runPeer returns the C loop's CPU time, having checked that it computed the same errors.
func runPeer(b *testing.B, peer string, sim *simulation, fused string, wantEnergy float64) float64 {
	b.Helper()
	frames := sim.training.frames()
	input, err := binary.Append(nil, binary.NativeEndian, slices.Concat(sim.x[0][:frames], sim.xExternal[0][:frames], sim.desired[:frames], sim.worn))
	if err != nil {
		b.Fatal(err)
	}
	var seconds, energy float64
	output := fixture.Run(b, input, peer, strconv.Itoa(frames), strconv.Itoa(len(sim.worn)), fused)
	if _, err := fmt.Sscan(string(output), &seconds, &energy); err != nil || !(math.Abs(energy/wantEnergy-1) < 1e-6) {
		b.Fatalf("the C loop printed %q (%v), but the error's energy is %g", output, err, wantEnergy)
	}
	return seconds
}

// BenchmarkStereoEqualiser streams the default variant, with online removal of real sound,
// in blocks of 256 frames. It replays a recorded session, so only the equaliser is timed.
// Each stretch of the session counts with its least CPU time, which leaves out other work.
func BenchmarkStereoEqualiser(b *testing.B) {
	const block, latency, stretch, frames = 256, 1024, 4096, 40960
	for _, name := range []string{"plant/h_hp", "data/hpir/hd600_01"} {
		b.Run(filepath.Base(name), func(b *testing.B) {
			training, x := onPlant(b, 0), noise(1, 1)[:frames]
			training.Headphone = read(b, name)
			outside := [][]float64{noise(1, 2), noise(1, 3)}
			r := rig{worn: training.Headphone, latency: latency, inside: outside, outside: outside}
			played, err := r.run(start(b, training, DefaultSettings(), latency), x, blocksOf(block))
			if err != nil {
				b.Fatal(err)
			}
			var inside [2][]float64
			for c := range inside {
				inside[c] = addTo(delayed(dsp.Convolve(played[c], r.worn.Channels[c]), latency), outside[c])
			}
			out, least := audio.New(44100, 2, block).Channels, slices.Repeat([]float64{math.Inf(1)}, frames/stretch)
			for b.Loop() {
				q := start(b, training, DefaultSettings(), latency)
				for i := range least {
					least[i] = min(least[i], cpuSeconds(b, func() {
						for n := i * stretch; n < (i+1)*stretch && err == nil; n += block {
							err = q.Hear([][]float64{inside[0][n:][:block], inside[1][n:][:block]}, [][]float64{outside[0][n:], outside[1][n:]})
							q.Play(out, [][]float64{x[n:]})
						}
					}))
				}
				if err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(frames/44100.0/floats.Sum(least), "x-real-time")
		})
	}
}
