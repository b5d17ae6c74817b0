// Package effects holds the audio effects that tag a sound as virtual.
//
// Each effect is a struct of settings. New makes a streaming processor from one, and the
// settings can be changed while it runs. Times are in milliseconds, so an effect sounds the
// same at any sample rate.
package effects

import (
	"errors"
	"fmt"
	"reflect"
	"sync/atomic"
)

const (
	// thesisRateHz is the rate at which the published sample counts and poles hold.
	thesisRateHz = 44100
	glideS       = 0.02
	maxTailS     = 60
)

// Effect is the settings of one of this package's effects.
type Effect interface {
	// tune checks the settings and converts them for the kernel.
	tune(rateHz float64) (tuning, error)
	// start returns a kernel at rest.
	start(rateHz float64) kernel
}

// knobs are a kernel's parameters, in an order of its own. Any mixture of two valid sets of
// knobs must be valid.
type knobs [7]float64

type tuning struct {
	knobs
	tailFrames int
}

// glide is a change of knobs in progress. Share runs from 0 to 1, and stays there.
type glide struct {
	from, now, to knobs
	share         float64
}

// kernel turns one input sample into one output sample.
type kernel func(x float64, g *glide) float64

// Processor runs an effect on one channel, without latency. It implements dsp.Processor.
type Processor struct {
	kind   reflect.Type
	rateHz float64
	kernel kernel
	glide  glide
	wanted atomic.Pointer[tuning]
}

// New returns the effect at rest.
func New(e Effect, rateHz int) (*Processor, error) {
	if rateHz < 8000 || rateHz > 768000 {
		return nil, fmt.Errorf("effects do not run at %d Hz\n  fix: use a sample rate from 8000 to 768000 Hz", rateHz)
	}
	if e == nil {
		return nil, errors.New("there is no effect\n  fix: give an effect's settings, or the name of a preset that exists")
	}
	p := &Processor{kind: reflect.TypeOf(e), rateHz: float64(rateHz)}
	if err := p.Set(e); err != nil {
		return nil, err
	}
	k := p.wanted.Load().knobs
	p.kernel, p.glide = e.start(p.rateHz), glide{k, k, k, 1}
	return p, nil
}

// Set changes to other settings of the same effect, smoothly over 20 ms. It may be called
// while another goroutine is in Process. After an error the old settings stay.
func (p *Processor) Set(e Effect) error {
	if reflect.TypeOf(e) != p.kind {
		return fmt.Errorf("a running %v cannot become %T\n  fix: make a new processor for another effect", p.kind, e)
	}
	t, err := e.tune(p.rateHz)
	if err != nil {
		return err
	}
	if seconds := float64(t.tailFrames) / p.rateHz; seconds > maxTailS {
		return fmt.Errorf("the effect would ring for %.0f s, and the limit is %d s\n  fix: lower the feedback or the delay", seconds, maxTailS)
	}
	p.wanted.Store(&t)
	return nil
}

// TailFrames is how much silence to process after a signal for its echoes to fall by 90 dB.
// It is zero for effects that make no echoes.
func (p *Processor) TailFrames() int { return p.wanted.Load().tailFrames }

// Process writes len(src) samples to dst, which may be src itself.
func (p *Processor) Process(dst, src []float64) {
	g, wanted := &p.glide, p.wanted.Load()
	changed := wanted.knobs != g.to
	for i, x := range src {
		if changed && g.share == 1 {
			g.from, g.to, g.share, changed = g.to, wanted.knobs, 0, false
		}
		if g.share < 1 {
			g.share = min(1, g.share+1/(glideS*p.rateHz))
			for k := range g.now {
				g.now[k] = mix(g.from[k], g.to[k], g.share)
			}
		}
		dst[i] = p.kernel(x, g)
	}
}

// mix is exactly a at share 0 and exactly b at share 1.
func mix(a, b, share float64) float64 { return (1-share)*a + share*b }

// flushed cuts off a decaying state before it turns subnormal, where arithmetic is slow.
func flushed(x float64) float64 {
	if x < 1e-150 && x > -1e-150 {
		return 0
	}
	return x
}

// limit is a setting and its inclusive bounds.
type limit struct {
	name             string
	value, low, high float64
}

func check(limits ...limit) error {
	var errs []error
	for _, l := range limits {
		if !(l.value >= l.low && l.value <= l.high) {
			errs = append(errs, fmt.Errorf("the %s is %g, which is out of range\n  fix: use a value from %g to %g", l.name, l.value, l.low, l.high))
		}
	}
	return errors.Join(errs...)
}
