package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"

	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/stimuli/audio"
	"auricle/stimuli/measure"
)

func (l *Lab) measure(ctx context.Context, m protocol.Measure) (protocol.Measured, error) {
	var earlier []audio.Signal
	for _, hash := range m.Earlier {
		s, err := l.signal(ctx, "an earlier measurement", hash)
		if err != nil {
			return protocol.Measured{}, err
		}
		earlier = append(earlier, s)
	}
	result, err := l.bench.Measure(ctx, m, earlier)
	result.Responses = map[string]protocol.Hash{}
	for name, s := range result.Signals {
		if err == nil {
			result.Responses[name], err = l.deliver(ctx, s)
		}
	}
	return result.Measured, err
}

func (l *Lab) seat(head int) error {
	if l.simulated == nil || head < 0 {
		return errors.New("only a virtual rig has modelled listeners, numbered from 0\n  fix: use device: virtual")
	}
	l.simulated.Seat(head)
	return nil
}

func (l *Lab) playNoise(ctx context.Context, c protocol.PlayNoise) (protocol.Noise, error) {
	output, err := l.rig.FindAudible(c.Output)
	if err != nil {
		return protocol.Noise{}, err
	}
	l.progress("Playing noise on " + c.Output)
	noise, err := l.bench.PlayNoise(ctx, output, cmp.Or(c.Seconds, 10))
	if noise.Frames() > 0 { // a meter may have been read before the noise was cancelled
		l.noiseDB[c.Output] = measure.AWeightedLevelDB(noise)
	}
	if err != nil || l.simulated == nil {
		return protocol.Noise{}, err
	}
	dba, err := l.simulated.Model().MeterDBA(output, noise.Channels[0])
	return protocol.Noise{SimulatedDBA: new(stream.Rounded(dba))}, err
}

func (l *Lab) calibrate(c protocol.Calibrate) (protocol.Status, error) {
	noiseDB, played := l.noiseDB[c.Output]
	if !played {
		return protocol.Status{}, fmt.Errorf("the calibration noise has not been played on %q\n  fix: play it, and read the meter while it sounds", c.Output)
	}
	// A reading that is too low would raise the ceiling.
	if !(c.ReadingDBA >= 40 && c.ReadingDBA <= 120) {
		return protocol.Status{}, fmt.Errorf("a reading of %g dBA cannot be trusted\n  fix: set the amplifier so that the meter reads 40 to 120 dBA, and play the noise again", c.ReadingDBA)
	}
	calibration := l.Status().Calibration
	calibration[c.Output] = c.ReadingDBA - noiseDB
	if err := l.rig.SaveCalibration(calibration); err != nil {
		return protocol.Status{}, err
	}
	l.useCalibration(calibration)
	return l.Status(), nil
}

func (l *Lab) useCalibration(calibration rig.Calibration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.calibration = maps.Clone(calibration)
	l.stream.SetCeilings(l.rig.Ceilings(calibration))
}
