package takes

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

const (
	isolationTaps = 2048
	// noiseBelowCeilingDB is the RMS of pink noise, whose peaks then clear the limiter.
	noiseBelowCeilingDB = 20
	// noiseFadeS is how long noise takes to swell.
	noiseFadeS = 0.5
	// leadS of silence before noise shows the level of the room.
	leadS = 0.25
)

func (j *job) isolation(ctx context.Context, m protocol.Measure, open audio.Signal) error {
	if err := j.room(ctx, m); err != nil {
		return err
	}
	occluded := j.Signals[protocol.BRIR+cmp.Or(m.Loudspeaker, j.rig.Loudspeakers[0].Name)]
	isolation, lostDB, err := measure.Isolation(open, occluded, isolationTaps)
	if err != nil {
		return err
	}
	if j.Signals[protocol.Isolation] = isolation; lostDB > -10 {
		j.warn(protocol.FoundMisaligned, "", fmt.Sprintf("the takes with and without the headset do not line up: %.0f dB of the isolation falls outside its filter", lostDB),
			"take both again, with the head in one place, or measure with noise")
	}
	return nil
}

// noise is pink, and swells from silence. Its steady part is what a meter reads.
func (j *job) noise(seconds, rmsDB float64, seed int) (whole, steady []float64) {
	fade := j.frames(noiseFadeS)
	whole = make([]float64, j.frames(seconds)+fade+fade/10)
	device.Add(whole, dsp.Gain(rmsDB), dsp.PinkNoise(len(whole), j.rig.RateHz, uint64(seed)))
	dsp.Fade(whole, fade, fade/10)
	return whole, whole[fade : len(whole)-fade/10]
}

// diffuse records independent noise from every loudspeaker. Given such a recording of the open
// ear, it finds the isolation.
func (j *job) diffuse(ctx context.Context, m protocol.Measure, earlier []audio.Signal) error {
	_, err := j.loudspeaker("")
	if err = cmp.Or(err, j.needsInternal()); err != nil {
		return err
	}
	seconds, signals := cmp.Or(m.Seconds, 8), map[int][]float64{}
	for i := range j.rig.Loudspeakers {
		output := rig.FirstLoudspeaker + i
		rmsDB := j.ceilingDB([]int{output}) - noiseBelowCeilingDB - dsp.PowerDB(float64(len(j.rig.Loudspeakers)))
		x, _ := j.noise(seconds+unknownLatencyS, rmsDB, i)
		signals[output] = append(make([]float64, j.frames(leadS)), x...)
	}
	recording, err := j.record(ctx, func(int) (map[int][]float64, int) { return signals, len(signals[rig.FirstLoudspeaker]) })
	if err != nil {
		return err
	}
	j.nameClipping(recording.Channels)
	start := j.frames(leadS + noiseFadeS + unknownLatencyS)
	heard := audio.Signal{RateHz: j.rig.RateHz}
	for microphone, x := range recording.Channels[:rig.External] {
		heard.Channels = append(heard.Channels, x[start:start+j.frames(seconds)])
		j.judgeNoise(j.inputName(microphone), dsp.DB(dsp.RMS(heard.Channels[microphone])/dsp.RMS(x[j.frames(leadS/2):j.frames(leadS)])))
	}
	if err := j.verdict(); err != nil {
		return err
	}
	if m.Kind == protocol.KindOpenNoise {
		j.Signals[protocol.OpenNoise] = heard
		return nil
	}
	j.Signals[protocol.Isolation], err = measure.IsolationFromNoise(earlier[0], heard, isolationTaps)
	return err
}

func (j *job) judgeNoise(microphone string, snrDB float64) {
	switch j.SNRDB[microphone] = stream.Rounded(snrDB); {
	case snrDB < 3 || math.IsNaN(snrDB):
		j.fail(protocol.FoundDead, microphone, microphone+" hears nothing of the loudspeakers", "run auricle-agent check")
	case snrDB < 20:
		j.warn(protocol.FoundLowSNR, microphone, fmt.Sprintf("at %s the noise is only %.0f dB above the room's", microphone, snrDB),
			"quieten the room, or turn the loudspeakers up")
	}
}

// PlayNoise plays the calibration noise on an output, and returns its steady part.
func (b *Bench) PlayNoise(ctx context.Context, output int, seconds float64) (audio.Signal, error) {
	if !(seconds >= 1 && seconds <= 120) {
		return audio.Signal{}, fmt.Errorf("the noise cannot last %g s\n  fix: give 1 to 120 seconds", seconds)
	}
	j := b.newJob()
	whole, steady := j.noise(seconds, j.ceilingDB([]int{output})-noiseBelowCeilingDB, 0)
	_, err := b.Stream.Record(ctx, map[int][]float64{output: whole}, len(whole))
	return audio.Signal{RateHz: j.rig.RateHz, Channels: [][]float64{steady}}, err
}
