package agent

import (
	"cmp"
	"fmt"
	"math"

	"auricle/internal/agent/deck"
	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

// setLevel finds the one gain for a page's sounds, and what each will then measure.
func (l *Lab) setLevel(c protocol.Load, sounds []deck.Sound) (protocol.Loaded, error) {
	loaded := protocol.Loaded{LevelsDBA: map[string]float64{}, GainDB: dsp.DB(l.lowestCeiling())}
	wanted := c.LevelDBA != 0 && c.GainDB == nil
	if wanted {
		if err := l.calibrateSimulation(); err != nil {
			return loaded, err
		}
	}
	levels, reference := map[string]float64{}, math.Inf(-1)
	for i, s := range sounds {
		dba, err := l.levelDBA(s, c.Sounds[i].Live)
		if err == nil {
			levels[s.Slot] = dba
		}
		if c.LevelSlot != "" && c.LevelSlot != s.Slot {
			continue
		}
		if reference = max(reference, dba); err != nil && wanted {
			return loaded, err
		}
	}
	switch {
	case c.GainDB != nil:
		loaded.GainDB = *c.GainDB
	case wanted && math.IsInf(reference, 0):
		return loaded, fmt.Errorf("there is no sound to set to %g dBA\n  fix: name a sound that is not silent, or ask for no level", c.LevelDBA)
	case wanted:
		loaded.GainDB = c.LevelDBA - reference
	}
	for slot, dba := range levels {
		loaded.LevelsDBA[slot] = stream.Rounded(dba + loaded.GainDB)
	}
	return loaded, l.checkHeadroom(sounds, loaded.GainDB)
}

func (l *Lab) lowestCeiling() float64 {
	lowest := 1.0
	for _, c := range l.rig.Audible() {
		lowest = min(lowest, l.stream.Ceilings()[rig.Index(l.rig.Outputs(), c.Name)])
	}
	return lowest
}

// levelDBA predicts a sound's level at unit gain. Loudspeakers add in power, and the headphone
// counts as the mean of its two sides. A live source counts as the loudspeaker that it imitates.
func (l *Lab) levelDBA(s deck.Sound, live *protocol.Live) (float64, error) {
	calibration, outputs, power := l.Status().Calibration, l.rig.Outputs(), 0.0
	for c, output := range s.Outputs {
		x, share := s.Signal.Channels[c], 1.0
		switch {
		case device.Peak(x) == 0:
			continue
		case output == deck.ToSource && len(l.rig.Loudspeakers) > 0:
			output = max(rig.FirstLoudspeaker, rig.Index(outputs, cmp.Or(live.Loudspeaker, l.rig.Loudspeakers[0].Name)))
		case output == deck.ToSource:
			output = rig.Headphone
		case output < rig.FirstLoudspeaker:
			share = 0.5
		}
		fullScaleDBA, ok := calibration[outputs[output].Name]
		if !ok {
			return 0, fmt.Errorf("%s is not calibrated, so its level in dBA is unknown\n  fix: calibrate it in the console, or with auricle-agent calibrate %[1]s", outputs[output].Name)
		}
		power += share * math.Pow(10, (fullScaleDBA+measure.AWeightedLevelDB(audio.Signal{RateHz: l.rig.RateHz, Channels: [][]float64{x}}))/10)
	}
	return dsp.PowerDB(power), nil
}

// calibrateSimulation lets a virtual rig read its own meter, for the outputs that nobody has calibrated.
func (l *Lab) calibrateSimulation() error {
	if l.simulated == nil {
		return nil
	}
	calibration, noise := l.Status().Calibration, dsp.PinkNoise(l.rig.RateHz, l.rig.RateHz, 0)
	for _, c := range l.rig.Audible() {
		if _, ok := calibration[c.Name]; !ok {
			dba, err := l.simulated.Model().MeterDBA(rig.Index(l.rig.Outputs(), c.Name), noise)
			if err != nil {
				return err
			}
			calibration[c.Name] = stream.Rounded(dba - measure.AWeightedLevelDB(audio.Signal{RateHz: l.rig.RateHz, Channels: [][]float64{noise}}))
		}
	}
	l.useCalibration(calibration)
	return nil
}

// checkHeadroom refuses sounds that the limiter would change.
func (l *Lab) checkHeadroom(sounds []deck.Sound, gainDB float64) error {
	const roundingDB = 1e-9
	overDB, name := roundingDB, ""
	if !(math.Abs(gainDB) <= 200) {
		return fmt.Errorf("a gain of %g dB is out of range\n  fix: ask for an ordinary level", gainDB)
	}
	for _, s := range sounds {
		for c, output := range s.Outputs {
			if output == deck.ToSource {
				continue
			}
			if db := gainDB + dsp.DB(device.Peak(s.Signal.Channels[c])/l.stream.Ceilings()[output]); db > overDB {
				overDB, name = db, l.rig.Outputs()[output].Name
			}
		}
	}
	if name != "" {
		return fmt.Errorf("a sound would peak %.1f dB above the ceiling of %s\n  fix: ask for a lower level, or turn the amplifier up and calibrate again", overDB, name)
	}
	return nil
}
