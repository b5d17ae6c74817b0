package dsp_test

import (
	"fmt"
	"log"
	"math/cmplx"

	"auricle/stimuli/dsp"
)

func ExampleNewConvolver() {
	echo := dsp.NewConvolver([]float64{1, 0, 0.5})
	for _, block := range [][]float64{{1, 2}, {0, 0}} {
		echo.Process(block, block)
		fmt.Println(block)
	}
	// Output:
	// [1 2]
	// [0.5 1]
}

func ExampleButterworthLowPass() {
	filter, err := dsp.ButterworthLowPass(4, 1000, 48000)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f dB at the cut-off\n", dsp.DB(cmplx.Abs(filter.Response(1000, 48000))))
	// Output: -3.01 dB at the cut-off
}
