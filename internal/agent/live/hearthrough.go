package live

import (
	"context"
	"errors"
	"slices"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/internal/agent/takes"
	"auricle/stimuli/adaptive"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/hearthrough"
	"auricle/stimuli/measure"
	"auricle/stimuli/parametric"
)

const (
	// transparentS is the longest latency that counts as transparent. An all-pass must continue
	// the leak for that long, and the designs have been checked up to about 100 samples.
	transparentS = 0.003
	// microphoneLead makes the path from open ear to external microphone causal.
	microphoneLead = 16
)

// hearing passes outside sound to the headphone, and adds a virtual source.
type hearing struct {
	allPass     [2]*dsp.Convolver
	directional *parametric.Processor // in place of allPass
	source      [2]*dsp.Convolver
	buffers     device.Block
	azimuthsDeg [parametric.Bands]stream.Float
}

func convolvers(s audio.Signal) [2]*dsp.Convolver {
	return [2]*dsp.Convolver{dsp.NewConvolver(s.Channels[0]), dsp.NewConvolver(s.Channels[len(s.Channels)-1])}
}

func (b *builder) hearThrough(ctx context.Context) (core, error) {
	if err := b.needs(b.Rig.Microphones.External != nil, "microphones.external"); err != nil {
		return nil, err
	}
	headphone, headphoneErr := b.short(protocol.HPTF)
	isolation, isolationErr := b.short(protocol.Isolation)
	open, openErr := b.short(protocol.Open + b.Loudspeaker)
	if err := errors.Join(headphoneErr, isolationErr, openErr); err != nil {
		return nil, err
	}
	virtual, err := adaptive.LeastSquares(headphone, adaptive.Source{Internal: open}, adaptive.DefaultSettings())
	if err != nil {
		return nil, err
	}
	h := &hearing{source: convolvers(virtual.Filter), buffers: device.NewBlock(2)}
	b.report.TooLate = float64(b.LatencySamples) > transparentS*float64(b.Rig.RateHz)
	var heard audio.Signal
	if b.Mode == protocol.ModeParametric {
		if h.directional, err = b.directional(ctx, headphone); err == nil {
			heard, err = hearthrough.Comb(isolation, b.LatencySamples)
		}
	} else {
		heard, err = b.allPass(h, hearthrough.Headset{Isolation: isolation, Headphone: headphone}, open)
	}
	if err == nil && b.report.TooLate {
		b.predictComb(heard.Channels[0])
	}
	return h, err
}

// allPass designs the filter, and returns the predicted response at the ears, relative to open ones.
func (b *builder) allPass(h *hearing, headset hearthrough.Headset, open audio.Signal) (audio.Signal, error) {
	external, err := b.short(protocol.External + b.Loudspeaker)
	if err != nil {
		return audio.Signal{}, err
	}
	lead := min(microphoneLead, b.LatencySamples/2)
	headset.LatencySamples = b.LatencySamples - lead
	late := external.Map(func(x []float64) []float64 { return slices.Concat(make([]float64, lead), x) })
	if headset.Microphone, _, err = measure.Isolation(open, late, 256); err != nil {
		return audio.Signal{}, err
	}
	settings := hearthrough.DefaultSettings()
	if settings.Method = hearthrough.Refined; b.report.TooLate {
		settings.Method = hearthrough.Naive
	}
	design, err := hearthrough.Design(headset, settings)
	if err != nil {
		return audio.Signal{}, err
	}
	h.allPass = convolvers(design.Filter)
	return headset.Response(design.Filter)
}

func (b *builder) predictComb(heard []float64) {
	rateHz := b.Rig.RateHz
	// The teeth are too close for a logarithmic axis, so each gets eight points, as far as 4000 points reach.
	size := dsp.NextPowerOfTwo(8 * b.LatencySamples)
	spectrum, comb := dsp.NewSpectrum(heard, rateHz, size), measure.Curve{}
	for k, magnitude := range spectrum.Magnitudes()[1:min(size/2, 4000)] {
		comb.FrequencyHz, comb.DB = append(comb.FrequencyHz, spectrum.FrequencyHz(k+1)), append(comb.DB, dsp.DB(magnitude))
	}
	b.report.Comb = new(takes.Curve("predicted comb", comb))
	flatness := hearthrough.MeasureFlatness(heard, rateHz)
	b.note("A latency of %.1f ms is too long for transparent hear-through, which needs %g ms or less. "+
		"Expect a comb with a notch every %.0f Hz, between %+.0f and %+.0f dB.",
		1000*float64(b.LatencySamples)/float64(rateHz), 1000*transparentS, float64(rateHz)/float64(b.LatencySamples), flatness.LowestDB, flatness.HighestDB)
}

func (b *builder) directional(ctx context.Context, headphone audio.Signal) (*parametric.Processor, error) {
	open, openErr := b.directions(protocol.Open)
	external, externalErr := b.directions(protocol.External)
	leak, leakErr := b.directions(protocol.BRIR)
	if err := errors.Join(openErr, externalErr, leakErr); err != nil {
		return nil, err
	}
	headset := parametric.Headset{Open: open, External: external, Leak: leak, Headphone: headphone, LatencySamples: b.LatencySamples}
	filters, err := headset.Ideal(parametric.DefaultTaps, parametric.DefaultDelaySamples)
	if err != nil {
		return nil, err
	}
	model, err := parametric.Train(ctx, external, parametric.Training{Frames: 60})
	if err != nil {
		return nil, err
	}
	return parametric.NewLiveProcessor(model, filters)
}

func (h *hearing) process(out, in [][]float64, source, ambient []float64, _ bool) stream.State {
	outside, x := in[rig.External:rig.External+2], h.buffers.Silence(len(source))
	if h.directional != nil {
		h.directional.Process(x, outside)
		for band, deg := range h.directional.AzimuthsDeg() {
			h.azimuthsDeg[band].Store(deg)
		}
	}
	for ear, headphone := range out[rig.Headphone : rig.Headphone+2] {
		if h.directional == nil {
			h.allPass[ear].Process(x[ear], outside[ear])
		}
		for n, gain := range ambient {
			headphone[n] += gain * x[ear][n]
		}
		h.source[ear].Process(x[ear], source)
		device.Add(headphone, 1, x[ear])
	}
	return stream.Listening
}

func (h *hearing) observe(t *protocol.Telemetry) {
	for band := range h.azimuthsDeg {
		if h.directional != nil {
			t.AzimuthsDeg = append(t.AzimuthsDeg, h.azimuthsDeg[band].Load())
		}
	}
}
