package stream

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"auricle/stimuli/dsp"
)

const (
	pilotRMS     = 0.01 // −40 dBFS, harmless even on the wrong output
	pilotTaps    = 64   // of the loopback's response, half of them before its peak
	pilotWindow  = 64   // frames that are judged together
	pilotCapture = 8192 // frames from which the latency is found
	// pilotMismatch is the share of the expected energy by which a window may differ.
	pilotMismatch = 0.25
)

// pilot is periodic white noise that runs round the loopback all the time. Its delay is the
// latency. Once that is known, each returning sample can be predicted, so that a lost or repeated
// block shows at once, on every channel's behalf.
type pilot struct {
	noise    []float64 // one period, and its start again
	period   int
	spectrum dsp.Spectrum

	lock atomic.Pointer[lock]
	// While there is no lock the callback fills captured, and then leaves it to acquire.
	captured []float64
	start    int64
	filled   atomic.Int64

	judged          int
	expected, wrong float64
}

type lock struct {
	latency  int
	reversed [pilotTaps]float64
}

func newPilot(rateHz int) *pilot {
	period := dsp.NextPowerOfTwo(max(rateHz, 65536))
	p := &pilot{period: period, captured: make([]float64, pilotCapture),
		spectrum: dsp.Spectrum{RateHz: rateHz, Size: period, Bins: make([]complex128, period/2+1)}}
	// A flat magnitude makes its circular autocorrelation a single impulse.
	random, magnitude := rand.New(rand.NewPCG(1, 1)), pilotRMS*math.Sqrt(float64(period))
	for k := range p.spectrum.Bins {
		p.spectrum.Bins[k] = cmplx.Rect(magnitude, 2*math.Pi*random.Float64())
	}
	p.spectrum.Bins[0], p.spectrum.Bins[period/2] = complex(magnitude, 0), complex(magnitude, 0)
	p.noise = p.spectrum.Samples()
	p.noise = append(p.noise, p.noise[:pilotTaps]...)
	return p
}

func (p *pilot) wrap(frame int64) int { return int(frame & int64(p.period-1)) }

func (p *pilot) play(out []float64, frame int64) {
	for n := range out {
		out[n] = p.noise[p.wrap(frame+int64(n))]
	}
}

func (p *pilot) predict(l *lock, frame int64) float64 {
	first := p.wrap(frame - int64(l.latency) - pilotTaps/2 + 1)
	return floats.Dot(l.reversed[:], p.noise[first:first+pilotTaps])
}

// hear reports whether audio was lost. Without a lock, it can only pass on the card's guess.
func (p *pilot) hear(in []float64, frame int64, late bool) bool {
	l := p.lock.Load()
	if l == nil {
		if filled := p.filled.Load(); filled < pilotCapture {
			p.start = frame - filled
			p.filled.Add(int64(copy(p.captured[filled:], in)))
		}
		return late
	}
	for n, x := range in {
		want := p.predict(l, frame+int64(n))
		p.expected += want * want
		p.wrong += (x - want) * (x - want)
		if p.judged++; p.judged < pilotWindow {
			continue
		}
		lost := !(p.wrong < pilotMismatch*p.expected)
		if p.judged, p.expected, p.wrong = 0, 0, 0; lost {
			p.filled.Store(0)
			p.lock.Store(nil)
			return true
		}
	}
	return false
}

// respond correlates a capture with the pilot. The result is the loopback's response, latency included.
func (p *pilot) respond(captured []float64, start int64) []float64 {
	placed := make([]float64, p.period)
	for n, x := range captured {
		placed[p.wrap(start+int64(n))] = x
	}
	s := dsp.NewSpectrum(placed, p.spectrum.RateHz, p.period)
	for k, bin := range p.spectrum.Bins {
		s.Bins[k] *= cmplx.Conj(bin) / complex(pilotRMS*pilotRMS*float64(len(captured)), 0)
	}
	return s.Samples()
}

// acquire locks on to a full capture if the pilot explains it, and otherwise asks for another.
func (p *pilot) acquire() {
	if p.lock.Load() != nil || p.filled.Load() < pilotCapture {
		return
	}
	l := &lock{}
	h := p.respond(p.captured, p.start)
	for n, x := range h {
		if math.Abs(x) > math.Abs(h[l.latency]) {
			l.latency = n
		}
	}
	for i := range l.reversed {
		l.reversed[i] = h[p.wrap(int64(l.latency+pilotTaps/2-1-i))]
	}
	wrong := 0.0
	for n, x := range p.captured {
		wrong += math.Pow(x-p.predict(l, p.start+int64(n)), 2)
	}
	// Crosstalk from the output could be locked on to as well, but is far too quiet for a cable.
	if energy := dsp.Energy(p.captured); wrong < pilotMismatch/5*energy && dsp.RMS(p.captured) > pilotRMS/100 {
		p.lock.Store(l)
	} else {
		p.filled.Store(0)
	}
}

// Latency is the round trip in samples, or −1 while no loopback shows it. The callback may ask.
func (s *Stream) Latency() int {
	if s.pilot != nil {
		if l := s.pilot.lock.Load(); l != nil {
			return l.latency
		}
	}
	return -1
}

// ErrNoPilot means that the loopback does not return what is sent.
var ErrNoPilot = errors.New("no steady signal comes back on the loopback\n  fix: check its cable, channels and gain, and raise block_frames if the computer is busy")

// AwaitLatency waits for the loopback to show the latency. The rig must have one.
func (s *Stream) AwaitLatency(ctx context.Context) (latency int, err error) {
	const patienceS = 3 // beyond the longest latency
	defer s.Hurry(0)
	for waited := 0; waited < s.pilot.period+patienceS*s.Rig.RateHz; waited += pilotCapture {
		s.Hurry(pilotCapture)
		until := s.frames.Load() + pilotCapture
		err := s.Wait(ctx, func() bool {
			latency = s.Latency()
			// A capture that is waiting for acquire has not had its chance yet.
			return latency >= 0 || s.frames.Load() >= until && s.pilot.filled.Load() < pilotCapture
		})
		if err != nil || latency >= 0 {
			return latency, err
		}
	}
	return -1, ErrNoPilot
}

// LoopbackResponse returns the electrical path from a recording of the loopback that is PilotPeriod long
// and starts at a frame. Its first sample is lead samples before the latency.
func (s *Stream) LoopbackResponse(recorded []float64, start int64, latency, lead int) []float64 {
	h := s.pilot.respond(recorded, start)
	first := s.pilot.wrap(int64(latency - lead))
	return slices.Concat(h[first:], h[:first])
}

// PilotPeriod is the number of frames after which the loopback's signal repeats.
func (s *Stream) PilotPeriod() int { return s.pilot.period }
