package takes

import (
	"context"
	"fmt"
	"math"
	"slices"

	"auricle/internal/agent/device"
	"auricle/internal/agent/protocol"
	"auricle/internal/agent/stream"
	"auricle/stimuli/audio"
	"auricle/stimuli/dsp"
	"auricle/stimuli/measure"
)

const (
	// A sweep peaks this far under its output's ceiling at most, and the probe before it further still.
	sweepBelowCeilingDB = 12
	probeBelowSweepDB   = 24
	probeS              = 0.25
	// headroom is the peak that a sweep may reach at a microphone.
	headroom = 0.5
	// unknownLatencyS is allowed for where no loopback shows the latency.
	unknownLatencyS = 0.7
	// restS of silence ends each sweep's turn.
	restS = 0.05
)

// sweeps is one recording of a sweep on several outputs in turn.
type sweeps struct {
	sweep audio.Signal
	// turns holds the inputs during each output's turn.
	turns [][][]float64
}

// sweep plays a quiet probe, and then the loudest sweep that is safe and that does not clip.
// decayS is how long the responses may be.
func (j *job) sweep(ctx context.Context, outputs []int, seconds, decayS float64) (sweeps, error) {
	j.PeakDB = j.ceilingDB(outputs) - sweepBelowCeilingDB
	probeDB := j.PeakDB - probeBelowSweepDB
	s, err := j.sweepAt(ctx, outputs, probeDB, probeS, restS)
	if err != nil {
		return s, err
	}
	if j.nameClipping(s.turns...) {
		return s, errFatal
	}
	j.PeakDB = math.Floor(min(j.PeakDB, probeDB+dsp.DB(headroom/j.peakOverNoise(s))))
	for {
		if s, err = j.sweepAt(ctx, outputs, j.PeakDB, seconds, decayS); err != nil || len(j.clipped(s.turns...)) == 0 {
			return s, err
		}
		if j.PeakDB <= probeDB {
			j.nameClipping(s.turns...)
			return s, errFatal
		}
		j.PeakDB -= 10
		j.Repeats++
		j.Progress("Repeating the take 10 dB lower: a microphone clipped")
	}
}

func (j *job) ceilingDB(outputs []int) float64 {
	ceiling := 1.0
	for _, output := range outputs {
		ceiling = min(ceiling, j.Stream.Ceilings()[output])
	}
	return dsp.DB(ceiling)
}

func (j *job) sweepAt(ctx context.Context, outputs []int, peakDB, seconds, decayS float64) (s sweeps, err error) {
	settings := measure.DefaultSweep(j.rig.RateHz)
	settings.Seconds, settings.PeakDB, settings.SilenceSeconds = seconds, peakDB, 0
	// A long sweep starts lower, since it would otherwise leave nothing at all below 10 Hz.
	settings.LowHz = min(settings.LowHz, 16/seconds)
	if s.sweep, err = settings.Signal(); err != nil {
		return s, err
	}
	turn := 0
	recording, err := j.record(ctx, func(latency int) (map[int][]float64, int) {
		if latency < 0 {
			latency = j.frames(unknownLatencyS)
		}
		turn = s.sweep.Frames() + latency + j.frames(decayS+restS)
		signals := map[int][]float64{}
		for i, output := range outputs {
			signals[output] = slices.Concat(make([]float64, i*turn), s.sweep.Channels[0])
		}
		return signals, len(outputs) * turn
	})
	if err != nil {
		return s, err
	}
	for i := range outputs {
		s.turns = append(s.turns, recording.Map(func(x []float64) []float64 { return x[i*turn : (i+1)*turn] }).Channels)
	}
	return s, nil
}

func (j *job) frames(seconds float64) int { return int(math.Round(seconds * float64(j.rig.RateHz))) }

// peakOverNoise is the part of the largest peak at a microphone that would grow with the sweep.
func (j *job) peakOverNoise(s sweeps) (peak float64) {
	for _, turn := range s.turns {
		for _, m := range j.microphones() {
			peak = max(peak, device.Peak(turn[m])-device.Peak(turn[m][len(turn[m])-j.frames(restS/2):]))
		}
	}
	return peak
}

func (j *job) clipped(recordings ...[][]float64) []int {
	return slices.DeleteFunc(j.microphones(), func(m int) bool {
		return !slices.ContainsFunc(recordings, func(inputs [][]float64) bool { return device.Peak(inputs[m]) >= stream.ClipLevel })
	})
}

func (j *job) nameClipping(recordings ...[][]float64) bool {
	clipped := j.clipped(recordings...)
	for _, m := range clipped {
		j.fail(protocol.FoundClipping, j.inputName(m), j.inputName(m)+" clips even on a quiet signal", "turn down its gain")
	}
	return len(clipped) > 0
}

// arrival is what one microphone heard of one sweep. Its response still has the latency.
type arrival struct {
	response []float64
	measure.Quality
}

func (a arrival) heard() bool { return a.response != nil }

// arrival has no response if the microphone heard only noise.
func (s sweeps) arrival(turn, microphone int) arrival {
	recording := audio.Signal{RateHz: s.sweep.RateHz, Channels: s.turns[turn][microphone : microphone+1]}
	take, err := measure.Deconvolve(s.sweep, recording, measure.Window{})
	if err != nil || take.Channels[0].Smeared && take.Channels[0].SNRDB < unusableSNRDB {
		return arrival{}
	}
	return arrival{take.Response.Channels[0], take.Channels[0]}
}

// The ratios of a response's peak to its noise below which it is poor, and useless.
const poorSNRDB, unusableSNRDB = 55, 35

// judge names what is wrong with the way from an output to a microphone.
func (j *job) judge(a arrival, output, microphone int) {
	from, to := j.outputName(output), j.inputName(microphone)
	if !a.heard() {
		j.fail(protocol.FoundDead, to, fmt.Sprintf("%s hears nothing of %s", to, from), "check both cables and the microphone's power; auricle-agent check tells which is dead")
		return
	}
	j.SNRDB[to] = stream.Rounded(a.SNRDB)
	if a.SNRDB < poorSNRDB {
		j.find(protocol.Finding{Code: protocol.FoundLowSNR, Channel: to, Fatal: a.SNRDB < unusableSNRDB,
			Cause: fmt.Sprintf("at %s the response to %s is only %.0f dB above the noise", to, from, a.SNRDB),
			Fix:   "quieten the room, turn the output up, or use a longer sweep"})
	}
	// An amplifier can clip below the converter's full scale. The flat tops show it.
	if a.ClippedSamples > 0 && a.THDDB > -30 {
		j.fail(protocol.FoundClipping, to, fmt.Sprintf("the recording at %s has flat tops", to), "turn down its gain, or "+from)
	}
}

// cut removes the latency, and truncates to a length, or where the responses sink into their noise.
func (j *job) cut(lengthMS float64, arrivals ...arrival) audio.Signal {
	s := audio.Signal{RateHz: j.rig.RateHz}
	frames := j.frames(lengthMS / 1000)
	for _, a := range arrivals {
		h := a.response[min(j.LatencySamples, len(a.response)-1):]
		if s.Channels = append(s.Channels, h); lengthMS == 0 {
			frames = max(frames, decayFrames(h))
		}
	}
	return s.Map(func(h []float64) []float64 {
		h = slices.Clone(h[:min(frames, len(h))])
		dsp.Fade(h, 0, len(h)/16)
		return h
	})
}

// decayFrames is a power of two, 2048 or more, beyond the last block that stands 6 dB above the
// noise and holds more than −70 dB of the energy. The noise is that of the last tenth.
func decayFrames(h []float64) int {
	const block = 256
	noise := dsp.RMS(h[len(h)-len(h)/10:])
	least := max(4*noise*noise*block, 1e-7*dsp.Energy(h))
	end := len(h) / block * block
	for end > 0 && dsp.Energy(h[end-block:end]) < least {
		end -= block
	}
	return dsp.NextPowerOfTwo(max(2048, end*9/8))
}
