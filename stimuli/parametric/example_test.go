package parametric_test

import (
	"context"
	"fmt"
	"log"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/model"
	"auricle/stimuli/parametric"
)

func ExampleTrain() {
	const rateHz = 32000
	external, err := parametric.Circle(func(azimuthDeg float64) (audio.Signal, error) {
		return model.Room{DistanceM: 1, Microphone: model.External}.Response(rateHz, azimuthDeg, 0)
	})
	if err != nil {
		log.Fatal(err)
	}
	// This recipe is quick. The default, Robust, holds up better in noise.
	m, err := parametric.Train(context.Background(), external, parametric.Training{Recipe: parametric.Normalised, Frames: 10})
	if err != nil {
		log.Fatal(err)
	}
	// Real filters come from Headset.Ideal. Any set will do to watch the estimates.
	p, err := parametric.NewLiveProcessor(m, external)
	if err != nil {
		log.Fatal(err)
	}
	noise := audio.Signal{RateHz: rateHz, Channels: [][]float64{dsp.WhiteNoise(rateHz, 1)}}
	microphones, err := dsp.ConvolveSignal(noise, external.Nearest(45).Signal)
	if err != nil {
		log.Fatal(err)
	}
	p.Process(microphones.Channels, microphones.Channels)
	fmt.Println(p.AzimuthsDeg())
	// Output: [45 45 45]
}
