package adaptive_test

import (
	"fmt"
	"log"

	"auricle/stimuli/adaptive"
	"auricle/stimuli/audio"
)

func ExampleTrain() {
	response := func(taps ...float64) audio.Signal { return audio.Signal{RateHz: 48000, Channels: [][]float64{taps}} }
	result, err := adaptive.Train(adaptive.Training{
		Headphone: response(0.5),
		Sources:   []adaptive.Source{{Internal: response(1, 0.3), External: response(1)}},
		Seconds:   1,
	}, adaptive.DefaultSettings())
	if err != nil {
		log.Fatal(err)
	}
	// The filter is the target divided by the headphone, after the default delay of 32 samples.
	fmt.Printf("%.1f\n", result.Filter.Channels[0][32:34])
	// Output: [2.0 0.6]
}
