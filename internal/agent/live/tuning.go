package live

import (
	"fmt"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/stimuli/dsp"
	"auricle/stimuli/effects"
)

const glideS = 0.02

// tuning is a protocol.Tuning, ready for the callback.
type tuning struct {
	name            string
	effect          *effects.Processor // or nil
	source, ambient float64
}

// tuner cross-fades from one tuning to the next. An effect that stays glides by itself.
type tuner struct {
	rateHz   int
	wanted   atomic.Pointer[tuning]
	from, to *tuning
	share    float64
	buffers  device.Block
}

func newTuner(rateHz int) *tuner { return &tuner{rateHz: rateHz, buffers: device.NewBlock(3)} }

func (t *tuner) settle() { t.from, t.to, t.share = t.wanted.Load(), t.wanted.Load(), 1 }

// process writes the source through its effect, and turns the gate into the gain for outside sound.
// The gate also shuts off what an effect adds to silence: its echoes and its noise.
func (t *tuner) process(tagged, gate, source []float64) {
	if wanted := t.wanted.Load(); t.share == 1 {
		if t.from = t.to; wanted != t.to {
			t.to, t.share = wanted, 0
		}
	}
	buffers := t.buffers.Silence(len(source))
	before, after, shares := buffers[0], buffers[1], buffers[2]
	for n := range shares {
		t.share = min(1, t.share+1/(glideS*float64(t.rateHz)))
		shares[n] = t.share * t.share * (3 - 2*t.share)
	}
	copy(before, source)
	t.from.apply(before, gate)
	if t.from.effect == t.to.effect {
		floats.MulTo(after, before, shares)
	} else {
		// A new effect fades in at its input, since its echoes would repeat a sudden start.
		t.to.apply(floats.MulTo(after, source, shares), gate)
	}
	for n, share := range shares {
		tagged[n] = (1-share)*t.from.source*before[n] + t.to.source*after[n]
		gate[n] *= (1-share)*t.from.ambient + share*t.to.ambient
	}
}

func (t *tuning) apply(x, gate []float64) {
	if t.effect != nil {
		t.effect.Process(x, x)
		floats.Mul(x, gate)
	}
}

// Tune changes the effect and the gains over 20 ms. After an error nothing has changed.
func (m *Mode) Tune(t protocol.Tuning) error {
	if !(min(t.SourceDB, t.AmbientDB) >= -100 && max(t.SourceDB, t.AmbientDB) <= 12) {
		return fmt.Errorf("gains of %g and %g dB are out of range\n  fix: give -100 to 12 dB", t.SourceDB, t.AmbientDB)
	}
	next := &tuning{name: t.Effect, source: dsp.Gain(t.SourceDB), ambient: dsp.Gain(t.AmbientDB)}
	if t.Effect != "" || len(t.Parameters) > 0 {
		settings, err := Effect(t.Effect, t.Parameters)
		if err != nil {
			return err
		}
		if last := m.tuner.wanted.Load(); last != nil && last.name == t.Effect {
			next.effect, err = last.effect, last.effect.Set(settings)
		} else {
			next.effect, err = effects.New(settings, m.tuner.rateHz)
		}
		if err != nil {
			return err
		}
	}
	m.tuner.wanted.Store(next)
	return nil
}
