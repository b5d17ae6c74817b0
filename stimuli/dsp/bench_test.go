//go:build unix

package dsp

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"gonum.org/v1/gonum/dsp/fourier"

	"auricle/stimuli/audio"
	"auricle/stimuli/internal/fixture"
)

const benchRateHz = 48000

func stereoNoise(rateHz int, seconds float64) audio.Signal {
	n := int(seconds * float64(rateHz))
	return audio.Signal{RateHz: rateHz, Channels: [][]float64{WhiteNoise(n, 1), WhiteNoise(n, 2)}}
}

// cpuSeconds returns the processor time of one run on one core, garbage collection included.
func cpuSeconds(b *testing.B, run func()) float64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	used := func() time.Duration {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	run()
	start := used()
	for b.Loop() {
		run()
	}
	return (used() - start).Seconds() / float64(b.N)
}

// besideSciPy reports our processor time, SciPy's, and their ratio. SciPy is credited with the
// fastest of the given ways to do the job on x, 10 s of stereo, and h, 0.5 s.
func besideSciPy(b *testing.B, ours func(), ways ...string) {
	seconds := cpuSeconds(b, ours)
	printed := fixture.SciPy(b, `
import sys, time, timeit, numpy as np
from scipy.signal import *
x, h = np.random.randn(2, 480000), np.random.randn(2, 24000)
def seconds(way):
    timer = timeit.Timer(way, timer=time.process_time, globals=globals())
    timer.timeit(1)
    return timer.timeit(10) / 10
print(min(map(seconds, sys.argv[1:])))`, ways...)
	theirs, err := strconv.ParseFloat(strings.TrimSpace(string(printed)), 64)
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(1000*seconds, "cpu-ms")
	b.ReportMetric(1000*theirs, "scipy-cpu-ms")
	b.ReportMetric(seconds/theirs, "×scipy")
}

func BenchmarkConvolveBesideSciPy(b *testing.B) {
	x, h := stereoNoise(benchRateHz, 10), stereoNoise(benchRateHz, 0.5)
	besideSciPy(b, func() {
		if _, err := ConvolveSignal(x, h); err != nil {
			b.Fatal(err)
		}
	}, "oaconvolve(x, h, axes=1)", "[oaconvolve(a, b) for a, b in zip(x, h)]")
}

// SciPy gets a filter of the same length and attenuation; its default is far shorter.
func BenchmarkResampleBesideSciPy(b *testing.B) {
	x := stereoNoise(benchRateHz, 10)
	besideSciPy(b, func() {
		if _, err := Resample(x, 44100); err != nil {
			b.Fatal(err)
		}
	}, fmt.Sprintf("resample_poly(x, 147, 160, axis=1, window=firwin(147*%d+1, 0.96/160, window=('kaiser', 14.5)))", polyphaseFor(benchRateHz, 44100).taps))
}

func BenchmarkConvolver(b *testing.B) {
	const block = 256
	x, y := WhiteNoise(block, 1), make([]float64, block)
	convolver := NewConvolver(WhiteNoise(benchRateHz/2, 2))
	seconds := cpuSeconds(b, func() { convolver.Process(y, x) })
	b.ReportMetric(block/seconds/benchRateHz, "×real-time")
}

func BenchmarkRealFFTBesideGonum(b *testing.B) {
	for _, size := range []int{1024, 16384} {
		x, bins := WhiteNoise(size, 1), make([]complex128, size/2+1)
		ours, theirs := NewRealFFT(size), fourier.NewFFT(size)
		for name, run := range map[string]func(){"ours": func() { ours.Forward(bins, x) }, "gonum": func() { theirs.Coefficients(bins, x) }} {
			b.Run(fmt.Sprint(size, "/", name), func(b *testing.B) { b.ReportMetric(1e6*cpuSeconds(b, run), "cpu-µs") })
		}
	}
}
