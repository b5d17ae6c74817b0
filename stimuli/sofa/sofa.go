// Package sofa reads impulse responses from SOFA files (AES69), in pure Go.
//
// It reads every convention whose data type is FIR, FIRE or FIR-E. Directions are seen from
// the listener, whichever way the file turns or places the listener and the source.
package sofa

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"auricle/stimuli/audio"
	"auricle/stimuli/sofa/internal/hdf5"
)

// File is a decoded SOFA file. Its methods may be called concurrently.
type File struct {
	// Convention is the file's SOFAConventions, such as "SimpleFreeFieldHRIR".
	Convention string
	RateHz     int
	// Attributes holds the global attributes, such as "Title" and "License".
	Attributes map[string]string
	// Measurements has one entry for each measurement and emitter, in the file's order.
	Measurements []Measurement
	// Directional is false if no source lies in any direction, as when the measurements
	// are seatings of a headphone.
	Directional bool
	// Notes says what was done to the responses that the file did not ask for.
	Notes []string

	responses responses
}

// Measurement says where a response's source is, seen from the listener.
type Measurement struct {
	// Index and Emitter count from 0 along the file's dimensions M and E.
	Index, Emitter int
	// AzimuthDeg runs counter-clockwise from 0 up to 360: 90° is on the left.
	AzimuthDeg, ElevationDeg float64
	// DistanceM is 0 if the source has no direction.
	DistanceM float64
}

// Match is the measurement that lies nearest to a direction.
type Match struct {
	Measurement
	Signal audio.Signal
	// OffDeg is the great-circle angle between the direction asked for and the one found.
	OffDeg float64
}

// Is reports whether data is an HDF5 file, as every SOFA file is.
func Is(data []byte) bool { return hdf5.Is(data) }

// Response returns the impulse response of Measurements[i], with one channel for each receiver
// in the file's order, and with Data.Delay applied. A file's responses are equally long.
func (f *File) Response(i int) audio.Signal {
	m := f.Measurements[i]
	return f.responses.signal(f.RateHz, m.Index, m.Emitter)
}

// Nearest returns the measurement closest to a direction. Among measurements in the same
// direction it takes the most distant source, and then the first. A file that is not
// Directional gives its first measurement.
func (f *File) Nearest(azimuthDeg, elevationDeg float64) (Match, error) {
	if math.IsNaN(azimuthDeg) || math.IsInf(azimuthDeg, 0) || !(math.Abs(elevationDeg) <= 90) {
		return Match{}, fmt.Errorf("azimuth %g°, elevation %g° is not a direction\n"+
			"  fix: give a finite azimuth, and an elevation from -90 to 90", azimuthDeg, elevationDeg)
	}
	const sameDeg, sameM = 1e-4, 1e-3 // wide enough for positions stored as float32
	want := unitVector(azimuthDeg, elevationDeg)
	best, bestDeg := 0, math.Inf(1)
	for i, m := range f.Measurements {
		if m.DistanceM == 0 {
			continue
		}
		v := unitVector(m.AzimuthDeg, m.ElevationDeg)
		offDeg := degrees(math.Atan2(r3.Norm(r3.Cross(want, v)), r3.Dot(want, v)))
		farther := m.DistanceM > f.Measurements[best].DistanceM+sameM
		if offDeg < bestDeg-sameDeg || offDeg < bestDeg+sameDeg && farther {
			best, bestDeg = i, offDeg
		}
	}
	if math.IsInf(bestDeg, 1) {
		bestDeg = 0
	}
	return Match{f.Measurements[best], f.Response(best), bestDeg}, nil
}
