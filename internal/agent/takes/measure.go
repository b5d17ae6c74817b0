package takes

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"auricle/experiments/decode"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/stimuli/audio"
	"auricle/stimuli/measure"
)

const (
	speedOfSoundMS = 343
	// onsetLead is kept before a response's onset, where that stands in for a loopback.
	onsetLead = 32
	// electricalLead is kept before the loopback's peak, for the ringing of the converters' filters.
	electricalLead = 64
	electricalTaps = 4096
)

// Measure takes a measurement. earlier holds the files that m.Earlier names. What is wrong with
// the rig or the take is not an error, but is in the findings.
func (b *Bench) Measure(ctx context.Context, m protocol.Measure, earlier []audio.Signal) (Result, error) {
	if !(m.Seconds == 0 || m.Seconds >= probeS && m.Seconds <= 60) {
		return Result{}, fmt.Errorf("a measurement cannot last %g s\n  fix: give %g to 60 seconds", m.Seconds, probeS)
	}
	if !(m.LengthMS == 0 || m.LengthMS >= 1 && m.LengthMS <= 10000) {
		return Result{}, fmt.Errorf("a response cannot be %g ms long\n  fix: give 1 to 10000 ms, or 0 to keep it until it has decayed", m.LengthMS)
	}
	j := b.newJob()
	defer b.Stream.Wear(true, seating(m))
	b.Stream.Wear(m.Kind != protocol.KindOpen && m.Kind != protocol.KindOpenNoise, seating(m))
	switch err := j.measure(ctx, m, earlier); {
	case errors.Is(err, errFatal):
		clear(j.Signals)
	case err != nil:
		return Result{}, err
	}
	for _, name := range slices.Sorted(maps.Keys(j.Signals)) {
		if name != protocol.OpenNoise {
			j.plot(name, j.Signals[name])
		}
	}
	return j.Result, nil
}

func seating(m protocol.Measure) int {
	if m.Kind == protocol.KindHeadphone {
		return len(m.Earlier)
	}
	return 0
}

func (j *job) measure(ctx context.Context, m protocol.Measure, earlier []audio.Signal) error {
	if (m.Kind == protocol.KindIsolation || m.Kind == protocol.KindIsolationNoise) && len(earlier) != 1 {
		return errors.New("isolation is relative to the open ear, which has not been measured\n  fix: measure without the headset first")
	}
	switch m.Kind {
	case protocol.KindHeadphone:
		return j.headphone(ctx, m, earlier)
	case protocol.KindRoom, protocol.KindOpen:
		return j.room(ctx, m)
	case protocol.KindIsolation:
		return j.isolation(ctx, m, earlier[0])
	case protocol.KindOpenNoise, protocol.KindIsolationNoise:
		return j.diffuse(ctx, m, earlier)
	case protocol.KindElectrical:
		return j.electrical(ctx)
	}
	return protocol.Errorf(protocol.CodeUnknown, "there is no measurement called %q\n  fix: install the same release of server and agent", m.Kind)
}

func (j *job) needsInternal() error {
	return j.needs(j.rig.Microphones.Internal != nil, "microphones at the ears", "microphones.internal")
}

func (j *job) headphone(ctx context.Context, m protocol.Measure, earlier []audio.Signal) error {
	if err := cmp.Or(j.needs(j.rig.Headphone != nil, "a headphone", "headphone"), j.needsInternal()); err != nil {
		return err
	}
	s, err := j.sweep(ctx, []int{rig.Headphone, rig.Headphone + 1}, cmp.Or(m.Seconds, 2), cmp.Or(m.LengthMS/1000, 1))
	if err != nil {
		return err
	}
	if j.nameHeadsetSwaps(s) {
		return errFatal
	}
	var ears []arrival
	for ear := range 2 {
		ears = append(ears, s.arrival(ear, rig.Internal+ear))
		j.judge(ears[ear], rig.Headphone+ear, rig.Internal+ear)
	}
	if err := j.verdict(); err != nil {
		return err
	}
	j.estimateLatency(ears, 0, false)
	response := j.cut(m.LengthMS, ears...)
	j.Signals[protocol.Seating], j.Signals[protocol.HPTF] = response, response
	if len(earlier) > 0 {
		j.Signals[protocol.HPTF], err = measure.Average(append(earlier, response))
	}
	return err
}

// estimateLatency stands in for a loopback, with the earliest onset less the way through the air.
func (j *job) estimateLatency(arrivals []arrival, distanceM float64, reuse bool) {
	if j.rig.Loopback != nil {
		return
	}
	j.warn(protocol.FoundNoLoopback, "", "without a loopback the latency is estimated from the response, and a dropout may go unnoticed",
		"connect an output to an input, and add loopback to the rig file")
	first := slices.MinFunc(arrivals, func(a, b arrival) int { return a.OnsetSample - b.OnsetSample })
	j.LatencySamples = max(0, first.OnsetSample-onsetLead-j.frames(distanceM/speedOfSoundMS))
	if j.estimate == nil || j.estimate.dropouts != j.Stream.Dropouts() {
		j.estimate = &estimate{j.LatencySamples, j.Stream.Dropouts()}
	} else if reuse {
		j.LatencySamples = j.estimate.latency
	}
}

func (j *job) loudspeaker(name string) (output int, err error) {
	if err := j.needs(len(j.rig.Loudspeakers) > 0, "a loudspeaker", "loudspeakers"); err != nil {
		return 0, err
	}
	outputs := j.rig.Outputs()
	loudspeakers := outputs[rig.FirstLoudspeaker : len(outputs)-1]
	if i := rig.Index(loudspeakers, cmp.Or(name, loudspeakers[0].Name)); i >= 0 {
		return rig.FirstLoudspeaker + i, nil
	}
	return 0, fmt.Errorf("the rig has no loudspeaker called %q\n  fix: %s", name, decode.Suggest(name, rig.Names(loudspeakers)))
}

func (j *job) room(ctx context.Context, m protocol.Measure) error {
	output, err := j.loudspeaker(m.Loudspeaker)
	if err = cmp.Or(err, j.needsInternal()); err != nil {
		return err
	}
	j.still = true
	s, err := j.sweep(ctx, []int{output}, cmp.Or(m.Seconds, 8), cmp.Or(m.LengthMS/1000, 2))
	if err != nil {
		return err
	}
	atEar, microphones := protocol.BRIR, j.microphones()
	if m.Kind == protocol.KindOpen { // the external microphones have left with the headset
		atEar, microphones = protocol.Open, microphones[:2]
	}
	arrivals := make([]arrival, len(microphones))
	for _, microphone := range microphones {
		arrivals[microphone] = s.arrival(0, microphone)
		j.judge(arrivals[microphone], output, microphone)
	}
	l := j.rig.Loudspeakers[output-rig.FirstLoudspeaker]
	j.nameWrongSide(l, arrivals)
	if err := j.verdict(); err != nil {
		return err
	}
	j.estimateLatency(arrivals, l.DistanceM, true)
	all := j.cut(m.LengthMS, arrivals...)
	j.Signals[atEar+l.Name] = audio.Signal{RateHz: all.RateHz, Channels: all.Channels[:rig.External]}
	if len(all.Channels) > rig.External {
		j.Signals[protocol.External+l.Name] = audio.Signal{RateHz: all.RateHz, Channels: all.Channels[rig.External:]}
	}
	return nil
}

func (j *job) electrical(ctx context.Context) error {
	if err := j.needs(j.rig.Loopback != nil, "a loopback cable", "loopback"); err != nil {
		return err
	}
	recording, err := j.record(ctx, func(int) (map[int][]float64, int) { return nil, j.Stream.PilotPeriod() })
	if err != nil {
		return err
	}
	h := j.Stream.LoopbackResponse(recording.Channels[rig.LoopbackIn], recording.Start, j.LatencySamples, electricalLead)
	j.Signals[protocol.Electrical] = audio.Signal{RateHz: j.rig.RateHz, Channels: [][]float64{h[:electricalTaps]}}
	return nil
}

// Latency finds the round trip, as it would be removed from a headphone's response. Without a
// loopback that takes a short sweep.
func (b *Bench) Latency(ctx context.Context) (int, error) {
	if b.Stream.Rig.Loopback != nil {
		return b.Stream.AwaitLatency(ctx)
	}
	j := b.newJob()
	err := j.headphone(ctx, protocol.Measure{Seconds: 0.5, LengthMS: 100}, nil)
	if i := slices.IndexFunc(j.Findings, func(f protocol.Finding) bool { return f.Fatal }); i >= 0 {
		err = j.Findings[i]
	}
	return j.LatencySamples, err
}

func (j *job) plot(name string, s audio.Signal) {
	for c, h := range s.Channels {
		label := name
		if len(s.Channels) == 2 {
			label += []string{" left", " right"}[c]
		}
		j.Curves = append(j.Curves, Curve(label, measure.Magnitude(h, s.RateHz, 1.0/12)))
	}
}

// Curve makes a curve fit for a message.
func Curve(name string, c measure.Curve) protocol.Curve {
	curve := protocol.Curve{Name: name}
	for i, db := range c.DB {
		curve.FrequencyHz, curve.DB = append(curve.FrequencyHz, math.Round(10*c.FrequencyHz[i])/10), append(curve.DB, stream.Rounded(db))
	}
	return curve
}
