package chain

import "auricle/stimuli/audio"

// Source says where a material or a response comes from: a file, the subject's own
// measurement, or a generator. Exactly one of the three is set.
type Source struct {
	File      string
	Subject   string // such as "hptf" or "brir.NAME"
	Generator Generator
	// Direction selects within a SOFA file or a DirectionalGenerator.
	Direction *Direction
	// Fallback stands in when the subject has no such measurement.
	Fallback *Source
}

// Direction is seen from the listener. Azimuth runs counter-clockwise: 90° is on the left.
type Direction struct {
	AzimuthDeg, ElevationDeg float64
}

// at returns the same source for another direction.
func (s Source) at(d Direction) Source {
	s.Direction = &d
	if s.Fallback != nil {
		fallback := s.Fallback.at(d)
		s.Fallback = &fallback
	}
	return s
}

// Generator holds the settings of a synthesised material or a modelled response.
type Generator interface {
	// Generate is deterministic. An error says the cause and the fix.
	Generate(rateHz int) (audio.Signal, error)
}

// DirectionalGenerator models a response for any direction. Its Generate faces the front.
type DirectionalGenerator interface {
	Generator
	GenerateAt(rateHz int, d Direction) (audio.Signal, error)
}

// Modelled marks a generator whose output stands in for a recording or a measurement.
type Modelled interface {
	// Label is how reports name it, such as "a modelled head and room".
	Label() string
}
