package effects_test

import (
	"fmt"
	"log"

	"auricle/stimuli/effects"
)

func ExampleNew() {
	echo, err := effects.New(effects.Echo{DelayMs: 0.25, Gain: 0.5}, 8000)
	if err != nil {
		log.Fatal(err)
	}
	block := []float64{1, 0, 0, 0}
	echo.Process(block, block)
	fmt.Println(block)
	// Output: [1 0 0.5 0]
}
