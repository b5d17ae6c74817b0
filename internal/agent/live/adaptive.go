package live

import (
	"errors"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/stimuli/adaptive"
)

type adapting struct {
	equaliser   *adaptive.Equaliser
	hasExternal bool
	// inStep reports whether the latency is still the one that the equaliser allows for.
	inStep  func() bool
	played  device.Block
	sources [1][]float64
	errorDB [2]stream.Float
}

func (b *builder) adaptive() (core, error) {
	if err := b.needs(b.Rig.Microphones.Internal != nil, "microphones.internal"); err != nil {
		return nil, err
	}
	a := &adapting{hasExternal: b.Rig.Microphones.External != nil, played: device.NewBlock(2),
		inStep: func() bool { return b.LatencyNow() == b.LatencySamples }}
	settings := adaptive.DefaultSettings()
	var source adaptive.Source
	headphone, headphoneErr := b.short(protocol.HPTF)
	var internalErr, externalErr error
	source.Internal, internalErr = b.short(protocol.BRIR + b.Loudspeaker)
	if a.hasExternal {
		source.External, externalErr = b.short(protocol.External + b.Loudspeaker)
	} else {
		// The internal response stands in, to colour the input of the second filter.
		source.External, settings.Removal = source.Internal, adaptive.NoRemoval
		b.note("The rig has no external microphones, so real sound disturbs the adaptation.")
	}
	err := errors.Join(headphoneErr, internalErr, externalErr)
	if err == nil {
		a.equaliser, err = adaptive.New(headphone, []adaptive.Source{source}, settings, b.LatencySamples)
	}
	if err == nil && !b.FromZero {
		err = a.equaliser.StartFitted()
	}
	return a, err
}

func (a *adapting) process(out, in [][]float64, source, _ []float64, open bool) stream.State {
	var external [][]float64
	if a.hasExternal {
		external = in[rig.External : rig.External+2]
	}
	played := a.played.Silence(len(source))
	a.sources[0] = source
	// Playing first keeps the equaliser ahead of the microphones, however short the latency.
	a.equaliser.Play(played, a.sources[:])
	a.equaliser.Hold(!open || !a.inStep())
	if a.equaliser.Hear(in[rig.Internal:rig.Internal+2], external) != nil {
		return stream.Diverged
	}
	for ear, x := range played {
		device.Add(out[rig.Headphone+ear], 1, x)
		errorDB, _ := a.equaliser.Status(ear) // Hear has returned its error
		a.errorDB[ear].Store(errorDB)
	}
	return stream.Listening
}

func (a *adapting) observe(t *protocol.Telemetry) {
	t.ErrorDB = []float64{stream.Rounded(a.errorDB[0].Load()), stream.Rounded(a.errorDB[1].Load())}
	t.Held = !a.inStep()
}
