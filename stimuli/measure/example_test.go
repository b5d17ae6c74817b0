package measure_test

import (
	"fmt"
	"log"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

func ExampleDeconvolve() {
	sweep, err := measure.DefaultSweep(48000).Signal()
	if err != nil {
		log.Fatal(err)
	}
	// In place of a recording: the sweep at half its level, 100 samples late.
	path := audio.New(48000, 1, 101)
	path.Channels[0][100] = 0.5
	recording, err := dsp.ConvolveSignal(sweep, path)
	if err != nil {
		log.Fatal(err)
	}
	take, err := measure.Deconvolve(sweep, recording, measure.Window{Taps: 512})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a peak of %.2f at sample %d\n", take.Response.Peak(), take.Channels[0].PeakSample)
	// Output: a peak of 0.50 at sample 100
}
