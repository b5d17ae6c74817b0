package sofa

import (
	"fmt"
	"math"
	"slices"

	"auricle/stimuli/audio"
	"auricle/stimuli/sofa/internal/hdf5"
)

const (
	// maxDelaySamples bounds the silence that Data.Delay may add, summed over the receivers.
	maxDelaySamples = 1 << 24
	// maxReceivers is far more than any microphone array has.
	maxReceivers = 1 << 14
)

// responses holds Data.IR and Data.Delay.
type responses struct {
	measurements, receivers, emitters, taps int
	perEmitter                              bool // Data.IR has a dimension E
	samples                                 []float64
	emitterStep, tapStep                    int // through samples
	delays                                  []float64
	delaySteps                              []int // by measurement, receiver and emitter
	padding                                 int   // room for the longest delay
}

func readResponses(h *hdf5.File, dataType string) (responses, error) {
	if err := checkDataType(dataType); err != nil {
		return responses{}, err
	}
	v, err := readVariable(h, "Data.IR")
	if err != nil {
		return responses{}, err
	}
	if len(v.Values) == 0 {
		return responses{}, problem{"it is HDF5, but has no impulse responses in Data.IR", fixExport}
	}
	r := responses{samples: v.Values, emitters: 1, tapStep: 1, perEmitter: len(v.Shape) == 4}
	switch {
	case len(v.Shape) == 3: // M R N
		r.taps = v.Shape[2]
	case r.perEmitter && dataType == "FIRE": // M R E N
		r.emitters, r.taps, r.emitterStep = v.Shape[2], v.Shape[3], v.Shape[3]
	case r.perEmitter && dataType == "FIR-E": // M R N E
		r.taps, r.emitters, r.emitterStep, r.tapStep = v.Shape[2], v.Shape[3], 1, v.Shape[3]
	default:
		return responses{}, fmt.Errorf("Data.IR has shape %v, which does not fit data type %q", v.Shape, dataType)
	}
	r.measurements, r.receivers = v.Shape[0], v.Shape[1]
	if r.measurements*r.emitters > maxSources || r.receivers > maxReceivers {
		return responses{}, fmt.Errorf("Data.IR: %w: shape %v", hdf5.ErrTooLarge, v.Shape)
	}
	return r, nil
}

func (f *File) readDelays(h *hdf5.File) error {
	v, err := readVariable(h, "Data.Delay")
	if err != nil || len(v.Values) == 0 {
		return err
	}
	r := &f.responses
	if len(v.Shape) == 1 && v.Shape[0] == r.receivers {
		v.Shape = []int{1, r.receivers}
	}
	var ok bool
	if r.delaySteps, ok = v.strides(r.measurements, r.receivers, r.emitters); !ok {
		return fmt.Errorf("Data.Delay has shape %v, which does not fit %d measurements and %d receivers",
			v.Shape, r.measurements, r.receivers)
	}
	lead := math.Ceil(max(0, -slices.Min(v.Values)))
	if lead > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("Data.Delay is negative in places, so every response starts %g samples later", lead))
	}
	longest := slices.Max(v.Values) + lead
	if (max(longest, lead)+allPassTail)*float64(r.receivers) > maxDelaySamples {
		return fmt.Errorf("Data.Delay reaches %g samples, which is too long", max(longest, lead))
	}
	r.delays, r.padding = v.Values, int(math.Round(longest))
	if slices.ContainsFunc(r.delays, isFractional) {
		r.padding += allPassTail
	}
	for i := range r.delays {
		r.delays[i] += lead
	}
	return nil
}

func (r responses) signal(rateHz, measurement, emitter int) audio.Signal {
	s := audio.New(rateHz, r.receivers, r.taps+r.padding)
	for receiver, channel := range s.Channels {
		start := (measurement*r.receivers+receiver)*r.emitters*r.taps + emitter*r.emitterStep
		for n := range r.taps {
			channel[n] = r.samples[start+n*r.tapStep]
		}
		if step := r.delaySteps; r.delays != nil {
			delay(channel, r.delays[measurement*step[0]+receiver*step[1]+emitter*step[2]])
		}
	}
	return s
}
