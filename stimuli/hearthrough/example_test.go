package hearthrough_test

import (
	"fmt"
	"log"

	"auricle/stimuli/hearthrough"
	"auricle/stimuli/model"
)

func ExampleDesign() {
	isolation, err := model.ClosedBack.Isolation(48000)
	if err != nil {
		log.Fatal(err)
	}
	headset := hearthrough.Headset{Isolation: isolation, LatencySamples: 48}
	designed, err := hearthrough.Design(headset, hearthrough.DefaultSettings())
	if err != nil {
		log.Fatal(err)
	}
	ear, err := headset.Response(designed.Filter)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f dB RMS from flat\n", hearthrough.MeasureFlatness(ear.Channels[0], ear.RateHz).RMSDB)
	// Output: 0.0 dB RMS from flat
}
