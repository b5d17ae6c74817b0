package chain_test

import (
	"encoding/json"
	"fmt"
	"log"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/chain"
)

func ExampleEnv_Prepare() {
	kinds := chain.Steps()
	step := kinds[slices.IndexFunc(kinds, func(k chain.Kind[chain.Step]) bool { return k.Name == "gain" })].New()
	err := json.Unmarshal([]byte(`{"db": -20}`), step)
	if err != nil {
		log.Fatal(err)
	}
	stage, err := chain.Env{RateHz: 48000}.Prepare(step)
	if err != nil {
		log.Fatal(err)
	}
	for _, rateHz := range []int{48000, 44100} {
		out, err := stage(audio.Signal{RateHz: rateHz, Channels: [][]float64{{1}}}, nil)
		fmt.Printf("%.1f %v\n", out.Channels, err)
	}
	// Output:
	// [[0.1]] <nil>
	// [] the sound is at 44100 Hz but the step was prepared for 48000 Hz
	//   fix: convert the sound to that rate
}
