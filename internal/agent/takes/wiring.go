package takes

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"auricle/internal/agent/protocol"
	"auricle/internal/agent/rig"
	"auricle/internal/agent/stream"
	"auricle/stimuli/dsp"
)

// Check sweeps each output in turn, and names the channels that are dead, swapped or clipping.
func (b *Bench) Check(ctx context.Context) (protocol.Wiring, error) {
	j := b.newJob()
	paths, err := j.check(ctx)
	if errors.Is(err, errFatal) {
		err = nil
	}
	return protocol.Wiring{Paths: paths, Findings: j.Findings, LatencySamples: j.LatencySamples}, err
}

func (j *job) check(ctx context.Context) ([]protocol.Path, error) {
	if err := j.findLatency(ctx); err != nil {
		return nil, err
	}
	var paths []protocol.Path
	var headset sweeps
	for _, c := range j.rig.Audible() {
		j.Progress(fmt.Sprintf("Playing %s on output %d", c.Name, c.Number))
		output := rig.Index(j.rig.Outputs(), c.Name)
		s, err := j.sweep(ctx, []int{output}, 0.5, 0.2)
		if err != nil {
			return paths, err
		}
		path, arrivals := protocol.Path{Output: c.Name, GainDB: map[string]float64{}}, make([]arrival, rig.LoopbackIn)
		for _, m := range j.microphones() {
			if arrivals[m] = s.arrival(0, m); arrivals[m].heard() {
				path.GainDB[j.inputName(m)] = stream.Rounded(dsp.PowerDB(dsp.Energy(arrivals[m].response)))
			}
		}
		if paths = append(paths, path); output < rig.FirstLoudspeaker {
			headset.turns = append(headset.turns, s.turns[0])
		} else {
			j.nameWrongSide(j.rig.Loudspeakers[output-rig.FirstLoudspeaker], arrivals)
		}
	}
	if headset.turns != nil {
		j.nameHeadsetSwaps(headset)
	}
	j.nameDead(paths)
	return paths, nil
}

func (j *job) nameDead(paths []protocol.Path) {
	for _, p := range paths {
		switch {
		case len(p.GainDB) > 0:
		case j.rig.Microphones.Internal == nil:
			j.warn(protocol.FoundUnheard, p.Output, "no microphone can confirm "+p.Output, "listen for it while the check runs")
		default:
			j.fail(protocol.FoundDead, p.Output, "no microphone hears "+p.Output, "check its channel, cable, power and volume")
		}
	}
	for _, m := range j.microphones() {
		name := j.inputName(m)
		switch {
		case slices.ContainsFunc(paths, func(p protocol.Path) bool { _, heard := p.GainDB[name]; return heard }):
		case m >= rig.External && len(j.rig.Loudspeakers) == 0 || len(paths) == 0:
			j.warn(protocol.FoundUnheard, name, "no loudspeaker can confirm "+name, "tap it, and watch its level in the console")
		default:
			j.fail(protocol.FoundDead, name, name+" hears no output", "check its channel, cable, power and gain")
		}
	}
}

// nameHeadsetSwaps judges the turns of the left and the right driver, each of which should be
// loudest at its own internal microphone.
func (j *job) nameHeadsetSwaps(s sweeps) (found bool) {
	// Sound must stand out from the turn's last stretch, so that a dead channel is not taken for a swap.
	louder := func(ear, microphone int) bool {
		x := s.turns[ear][microphone]
		return dsp.RMS(x) > 2*max(dsp.RMS(s.turns[ear][rig.Internal+ear]), dsp.RMS(x[len(x)-j.frames(restS/2):]))
	}
	if j.rig.Microphones.Internal == nil {
		return false
	}
	if found = louder(0, rig.Internal+1) && louder(1, rig.Internal); found {
		j.fail(protocol.FoundSwapped, "headphone", "each side of the headphone is heard at the other ear",
			"exchange left and right, of the headphone or of the internal microphones, or turn the headset round")
	}
	for ear := range 2 {
		// A dead internal microphone leaves only the faint spill outside; a swapped one hears that spill.
		inside, outside := rig.Internal+ear, rig.External+ear
		if x := s.turns[ear][inside]; louder(ear, outside) && dsp.RMS(x) > 1.5*dsp.RMS(x[len(x)-j.frames(restS/2):]) {
			found = true
			j.fail(protocol.FoundSwapped, j.inputName(inside), fmt.Sprintf("the headphone is louder at %s than at %s", j.inputName(outside), j.inputName(inside)),
				"exchange their cables, or their channels in the rig file")
		}
	}
	return found
}

// nameWrongSide compares the time between the ears with the loudspeaker's place. Unlike a
// level, that does not depend on the microphones' gains.
func (j *job) nameWrongSide(l rig.Loudspeaker, arrivals []arrival) {
	const radians, clearlyAside, clearLeadS = math.Pi / 180, 0.3, 1e-4
	leftward := math.Sin(l.AzimuthDeg*radians) * math.Cos(l.ElevationDeg*radians)
	for left := 0; left < len(arrivals) && math.Abs(leftward) > clearlyAside; left += 2 {
		a, b := arrivals[left], arrivals[left+1]
		leadS := float64(b.OnsetSample-a.OnsetSample) / float64(j.rig.RateHz)
		if min(a.SNRDB, b.SNRDB) > unusableSNRDB && leadS*leftward < 0 && math.Abs(leadS) > clearLeadS {
			j.fail(protocol.FoundSwapped, l.Name, fmt.Sprintf("%s is at %g°, but %s and %s hear it on the other side", l.Name, l.AzimuthDeg, j.inputName(left), j.inputName(left+1)),
				"check the cables of this loudspeaker and these microphones; in the rig file 90° is on the left")
		}
	}
}
