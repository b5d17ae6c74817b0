// Package takes measures a rig and its listener, and names what is wrong with a measurement.
package takes

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/stimuli/audio"
)

const maxTakes = 5

// Head is a head tracker.
type Head interface {
	Centre()
	Moved() (deg float64, alive bool)
}

// Bench takes measurements, one at a time.
type Bench struct {
	Stream   *stream.Stream
	Head     Head // nil without a tracker
	Progress func(text string)

	// Without a loopback, the first estimate of the latency is kept until a dropout, so that
	// responses share a time axis.
	estimate *estimate
}

type estimate struct {
	latency  int
	dropouts int64
}

// Result is a measurement whose responses have yet to be delivered.
type Result struct {
	protocol.Measured
	Signals map[string]audio.Signal
}

// errFatal ends a measurement whose findings say why.
var errFatal = errors.New("a finding is fatal")

// job is one measurement in progress.
type job struct {
	*Bench
	Result
	rig *rig.Rig
	// still is set if the head must not move.
	still bool
}

func (b *Bench) newJob() *job {
	j := &job{Bench: b, rig: b.Stream.Rig}
	j.Signals, j.SNRDB, j.LatencySamples = map[string]audio.Signal{}, map[string]float64{}, -1
	return j
}

func (j *job) warn(code, channel, cause, fix string) {
	j.find(protocol.Finding{Code: code, Channel: channel, Cause: cause, Fix: fix})
}

func (j *job) fail(code, channel, cause, fix string) {
	j.find(protocol.Finding{Code: code, Channel: channel, Fatal: true, Cause: cause, Fix: fix})
}

func (j *job) find(f protocol.Finding) {
	if !slices.Contains(j.Findings, f) {
		j.Findings = append(j.Findings, f)
	}
}

// verdict is errFatal once there is a fatal finding.
func (j *job) verdict() error {
	if slices.ContainsFunc(j.Findings, func(f protocol.Finding) bool { return f.Fatal }) {
		return errFatal
	}
	return nil
}

// script returns what to play, by output, and how long to record, for a latency that is −1 if unknown.
type script func(latency int) (signals map[int][]float64, frames int)

// record repeats a take until neither a dropout nor the head has spoilt it.
func (j *job) record(ctx context.Context, script script) (stream.Recording, error) {
	for take := 1; ; take++ {
		if err := j.findLatency(ctx); err != nil {
			return stream.Recording{}, err
		}
		if j.Head != nil {
			j.Head.Centre()
		}
		signals, frames := script(j.LatencySamples)
		recording, err := j.Stream.Record(ctx, signals, frames)
		if err != nil {
			return recording, err
		}
		flaw := j.flaw(recording)
		if flaw == nil {
			return recording, nil
		}
		if take == maxTakes {
			j.fail(flaw.Code, "", fmt.Sprintf("%d takes were spoilt; in the last, %s", take, flaw.Cause), flaw.Fix)
			return recording, errFatal
		}
		j.Repeats++
		j.Progress("Repeating the take: " + flaw.Cause)
	}
}

func (j *job) findLatency(ctx context.Context) (err error) {
	if j.rig.Loopback == nil {
		j.LatencySamples = -1
		return nil
	}
	if j.LatencySamples, err = j.Stream.AwaitLatency(ctx); errors.Is(err, stream.ErrNoPilot) {
		j.fail(protocol.FoundDead, protocol.Loopback,
			fmt.Sprintf("no steady signal comes back on the loopback from output %d to input %d", j.rig.Loopback.Out, j.rig.Loopback.In),
			"check its cable and gain, and raise block_frames if the computer is busy")
		return errFatal
	}
	return err
}

func (j *job) flaw(recording stream.Recording) *protocol.Finding {
	if recording.Dropout || j.Stream.Latency() != j.LatencySamples {
		return &protocol.Finding{Code: protocol.FoundDropout, Cause: "the sound card dropped out", Fix: "close other programs, or raise block_frames"}
	}
	if j.Head == nil || !j.still {
		return nil
	}
	deg, alive := j.Head.Moved()
	if !alive {
		j.warn(protocol.FoundTrackerSilent, "", "the head tracker sends nothing, so movement went unchecked", "start it, and point it at "+j.rig.Tracker.Listen)
	}
	if deg > j.rig.Tracker.MaxDeg {
		return &protocol.Finding{Code: protocol.FoundHeadMoved, Cause: fmt.Sprintf("the head moved by %.1f°", deg), Fix: "ask the subject to look at a mark and keep still"}
	}
	return nil
}

// microphones lists the places of the rig's microphones among its inputs.
func (j *job) microphones() (places []int) {
	for i, c := range j.rig.Inputs()[:rig.LoopbackIn] {
		if c.Number > 0 {
			places = append(places, i)
		}
	}
	return places
}

func (j *job) inputName(place int) string  { return j.rig.Inputs()[place].Name }
func (j *job) outputName(place int) string { return j.rig.Outputs()[place].Name }

// needs explains what a partial rig lacks.
func (j *job) needs(has bool, what, key string) error {
	if has {
		return nil
	}
	return fmt.Errorf("this needs %s, which the rig %q does not have\n  fix: add %s to the rig file", what, j.rig.Name, key)
}
