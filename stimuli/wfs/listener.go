package wfs

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Responses returns the left and right impulse response to a loudspeaker at a position,
// including the time and the level lost on the way.
type Responses func(Point) (audio.Signal, error)

// FreeField makes Responses from head-related responses, which know only the direction, by
// adding the delay r/c and the gain 1 m/r of the distance. Interpolation adds 24 samples to all.
func FreeField(head func(azimuthDeg float64) (audio.Signal, error)) Responses {
	return func(p Point) (audio.Signal, error) {
		if err := p.check("the source"); err != nil {
			return audio.Signal{}, err
		}
		response, err := head(p.AzimuthDeg())
		if err == nil {
			err = response.Check()
		}
		if err != nil {
			return audio.Signal{}, err
		}
		r := p.DistanceM()
		return through(response, delayLine(r*float64(response.RateHz)/speedOfSound, 1/r)), nil
	}
}

// Behind returns the responses through a headset's isolation, which is relative to the open ear.
func (r Responses) Behind(isolation audio.Signal) Responses {
	return func(p Point) (audio.Signal, error) {
		if err := isolation.CheckResponse(); err != nil {
			return audio.Signal{}, fmt.Errorf("the isolation: %w", err)
		}
		open, err := r(p)
		if err != nil {
			return audio.Signal{}, err
		}
		return dsp.ConvolveSignal(open, isolation)
	}
}

// Listener is a person wearing a headset, at the origin.
type Listener struct {
	// Open is heard at the ear without the headset, and Internal with it. External is heard
	// outside its shell, and is needed only to train filters.
	Open, Internal, External Responses
	// Headphone is the response from each driver to its ear.
	Headphone audio.Signal
}

// at returns the checked response to a position.
func (r Responses) at(name string, p Point, rateHz int) (audio.Signal, error) {
	if r == nil {
		return audio.Signal{}, fmt.Errorf("the %s responses are missing\n  fix: measure or model them", name)
	}
	response, err := r(p)
	if err == nil {
		err = checkBinaural(response, rateHz)
	}
	if err != nil {
		return audio.Signal{}, fmt.Errorf("the %s response at %.0f°: %w", name, p.AzimuthDeg(), err)
	}
	return response, nil
}

func checkBinaural(response audio.Signal, rateHz int) error {
	if err := response.CheckResponse(); err != nil {
		return err
	}
	if len(response.Channels) != 2 {
		return fmt.Errorf("it has %d channel(s)\n  fix: give one for each ear", len(response.Channels))
	}
	if response.RateHz != rateHz {
		return fmt.Errorf("it is at %d Hz, not %d Hz\n  fix: convert the responses to one rate", response.RateHz, rateHz)
	}
	return nil
}

// AtEars returns the response at the ears when the array plays these filters. The array
// must be the one that they were made for.
func (d Driving) AtEars(a Array, head Responses) (audio.Signal, error) {
	if len(a) != len(d.Filters.Channels) {
		return audio.Signal{}, fmt.Errorf("the array has %d loudspeakers but the filters are for %d\n  fix: give the array that they were made for", len(a), len(d.Filters.Channels))
	}
	var ears audio.Signal
	for _, i := range d.Active {
		response, err := head.at("open-ear", a[i].Position, d.Filters.RateHz)
		if err != nil {
			return audio.Signal{}, err
		}
		ears = sum(ears, through(response, d.Filters.Channels[i]))
	}
	return ears, nil
}

// through returns every channel of s convolved with h.
func through(s audio.Signal, h []float64) audio.Signal {
	return s.Map(func(channel []float64) []float64 { return dsp.Convolve(channel, h) })
}

// delayed returns s after the given number of zeros.
func delayed(s audio.Signal, samples int) audio.Signal {
	return s.Map(func(channel []float64) []float64 { return append(make([]float64, samples), channel...) })
}

// sum adds two signals of any lengths. Either may be the zero Signal.
func sum(a, b audio.Signal) audio.Signal {
	out := audio.New(max(a.RateHz, b.RateHz), max(len(a.Channels), len(b.Channels)), max(a.Frames(), b.Frames()))
	for _, s := range []audio.Signal{a, b} {
		for c, channel := range s.Channels {
			floats.Add(out.Channels[c][:len(channel)], channel)
		}
	}
	return out
}
