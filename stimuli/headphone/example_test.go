package headphone_test

import (
	"fmt"
	"log"

	"auricle/stimuli/audio"
	"auricle/stimuli/headphone"
	"auricle/stimuli/model"
)

func ExampleInvert() {
	response, err := model.Headphone{Headset: model.OpenBack}.Response(48000)
	if err != nil {
		log.Fatal(err)
	}
	settings := headphone.DefaultSettings()
	settings.LowHz = 50 // keeps the bass
	eq, err := headphone.Invert([]audio.Signal{response}, settings)
	if err != nil {
		log.Fatal(err)
	}
	// dsp.ConvolveSignal(sound, eq.Filter) now equalises a sound.
	fmt.Printf("%d channels of %d taps\n", len(eq.Filter.Channels), eq.Filter.Frames())
	// Output: 2 channels of 8192 taps
}
