package model

import (
	"fmt"
	"math"
	"math/rand/v2"

	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
)

// Headset is a style of headphone.
type Headset string

// The modelled headsets, from the least isolating to the most.
const (
	OpenBack   Headset = "open"
	ClosedBack Headset = "closed"
	InEar      Headset = "in_ear"
)

// shell describes a headset.
type shell struct {
	driver    curve
	isolation curve
	// cavity scales the depth of the modes between driver and pinna.
	cavity float64
}

var shells = map[Headset]shell{
	OpenBack: {
		driver: func(hz float64) float64 {
			return 0.1 * shelf(hz, 900, 4) * peak(hz, 1900, 1.4, 2) * shelf(hz, 6000, 0.6)
		},
		isolation: func(hz float64) float64 { return shelf(hz, 2000, 0.25) },
		cavity:    1,
	},
	ClosedBack: {
		driver: func(hz float64) float64 {
			return 2 * shelf(hz, 250, 0.6) * peak(hz, 450, 1, 0.55) * peak(hz, 1400, 2, 1.6)
		},
		isolation: func(hz float64) float64 { return lowPass(hz, 500, -30) },
		cavity:    1.3,
	},
	InEar: {
		driver: func(hz float64) float64 {
			return 2.5 * shelf(hz, 300, 0.5) * peak(hz, 6200, 4, 2.5) * shelf(hz, 7000, 0.5)
		},
		isolation: func(hz float64) float64 { return 0.1 * lowPass(hz, 700, -25) },
		cavity:    0.5,
	},
}

func (h Headset) shell() (shell, error) {
	s, ok := shells[h]
	if !ok {
		return s, fmt.Errorf("there is no modelled headset %q\n  fix: use open, closed or in_ear", h)
	}
	return s, nil
}

// Isolation returns the mono, minimum-phase path of outside sound through the headset,
// relative to the open ear.
func (h Headset) Isolation(rateHz int) (audio.Signal, error) {
	s, err := h.shell()
	if err != nil {
		return audio.Signal{}, err
	}
	d, err := newDesigner(rateHz)
	if err != nil {
		return audio.Signal{}, err
	}
	return audio.Signal{RateHz: rateHz, Channels: [][]float64{d.filter(s.isolation)}}, nil
}

// Headphone is a headset worn on a head.
type Headphone struct {
	Head    int // 0 is the generic head; other numbers are individuals
	Headset Headset
	Seating int // 0 is the nominal fit; other numbers put the headset on again
	// RawEardrum keeps the average ear's resonance, as Room.RawEardrum does.
	RawEardrum bool
}

// Response returns the minimum-phase path from each driver to its ear.
func (h Headphone) Response(rateHz int) (audio.Signal, error) {
	s, err := h.Headset.shell()
	if err != nil {
		return audio.Signal{}, err
	}
	d, err := newDesigner(rateHz)
	if err != nil {
		return audio.Signal{}, err
	}
	out := audio.Signal{RateHz: rateHz}
	reference := d.playback(h.RawEardrum)
	rng := rand.New(rand.NewPCG(uint64(h.Seating), uint64(h.Head)))
	for _, e := range earsOf(h.Head) {
		modes := h.modes(e, s.cavity, rng)
		out.Channels = append(out.Channels, d.filter(s.driver, e.resonances, modes, reference))
	}
	return out, nil
}

// modes are the peaks and notches of the space between driver and pinna. Their frequencies
// follow the pinna's size; a reseating moves each by up to 3 % and 1 dB.
func (h Headphone) modes(e ear, cavity float64, rng *rand.Rand) curve {
	modes := []struct{ ratio, q, gainDB float64 }{{0.78, 4, 4}, {1.14, 6, -10}, {1.42, 5, 5}, {1.85, 7, -8}}
	var curves []curve
	for _, m := range modes {
		centreHz, gainDB := m.ratio*e.notchHz, m.gainDB*cavity
		if h.Seating != 0 {
			centreHz *= math.Pow(1.03, 2*rng.Float64()-1)
			gainDB += 2*rng.Float64() - 1
		}
		gain := dsp.Gain(gainDB)
		curves = append(curves, func(hz float64) float64 { return peak(hz, centreHz, m.q, gain) })
	}
	return product(curves...)
}
