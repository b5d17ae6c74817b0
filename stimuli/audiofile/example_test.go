package audiofile_test

import (
	"bytes"
	"fmt"
	"log"

	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

func Example() {
	var file bytes.Buffer
	err := audiofile.WritePCMWAV(&file, audio.Signal{RateHz: 48000, Channels: [][]float64{{0.5, -0.25}}}, 16)
	if err != nil {
		log.Fatal(err)
	}
	s, err := audiofile.Decode("click.wav", file.Bytes())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.RateHz, s.Channels)
	// Output: 48000 [[0.5 -0.25]]
}
