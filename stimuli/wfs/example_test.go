package wfs_test

import (
	"fmt"
	"log"

	"auricle/stimuli/wfs"
)

func ExampleDrive() {
	array := wfs.Line(8, 0.1, 1.5) // 10 cm apart, 1.5 m ahead
	driving, err := wfs.Drive(array, wfs.Polar(10, 3), 48000, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	// wfs.NewRenderer(driving.Filters) now plays a source there.
	fmt.Printf("%d loudspeakers play, and alias above %.0f Hz\n", len(driving.Active), driving.AliasingHz)
	// Output: 8 loudspeakers play, and alias above 1715 Hz
}
