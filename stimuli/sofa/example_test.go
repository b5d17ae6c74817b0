package sofa_test

import (
	"fmt"
	"log"
	"os"

	"auricle/stimuli/sofa"
)

func ExampleFile_Nearest() {
	data, err := os.ReadFile("testdata/cartesian.sofa")
	if err != nil {
		log.Fatal(err)
	}
	file, err := sofa.Decode("cartesian.sofa", data)
	if err != nil {
		log.Fatal(err)
	}
	match, err := file.Nearest(85, 0) // match.Signal is the response
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("azimuth %.0f°, which is %.0f° off\n", match.AzimuthDeg, match.OffDeg)
	// Output: azimuth 90°, which is 5° off
}
