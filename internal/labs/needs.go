package labs

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"auricle/experiments"
	"auricle/internal/agent/protocol"
	"auricle/internal/publish"
	"auricle/internal/render"
)

// needs is what a study asks of one rig.
type needs struct {
	// measurements maps each name to true if there is no fallback for it.
	measurements map[string]bool
	outputs      []string
	// lacks names what the rig would have to have.
	lacks []string
}

func needsOf(study *publish.Study, rig protocol.Rig) needs {
	asked := render.NeedsOf(study.Experiment)
	n := needs{measurements: asked.Measurements}
	for _, live := range asked.Live {
		n.addLive(live, rig)
	}
	if asked.Headphone {
		n.outputs = append(n.outputs, protocol.HeadphoneLeft, protocol.HeadphoneRight)
	}
	n.outputs = append(n.outputs, asked.Loudspeakers...)
	slices.Sort(n.outputs)
	n.outputs = slices.Compact(n.outputs)
	for _, output := range n.outputs {
		if !slices.Contains(Outputs(rig), output) {
			n.lacks = append(n.lacks, "the output "+output)
		}
	}
	return n
}

// addLive follows the protocol's description of the modes.
func (n *needs) addLive(live *experiments.Live, rig protocol.Rig) {
	if len(rig.Loudspeakers) == 0 {
		n.lacks = append(n.lacks, "a loudspeaker for the live mode "+live.Mode)
		return
	}
	name := cmp.Or(live.Loudspeaker, rig.Loudspeakers[0].Name)
	n.outputs = append(n.outputs, name) // whose calibration gives the source's level
	names := []string{protocol.HPTF}
	var allRound []string
	switch live.Mode {
	case protocol.ModeAdaptive:
		if names = append(names, protocol.BRIR+name); rig.External {
			names = append(names, protocol.External+name)
		}
	case protocol.ModeAllPass:
		names = append(names, protocol.Isolation, protocol.Open+name, protocol.External+name)
	case protocol.ModeParametric:
		names, allRound = append(names, protocol.Isolation, protocol.Open+name), []string{protocol.Open, protocol.BRIR, protocol.External}
	case protocol.ModeWFS:
		allRound = []string{protocol.Open, protocol.BRIR}
	}
	for _, l := range rig.Loudspeakers {
		for _, place := range allRound {
			if math.Abs(l.ElevationDeg) <= 10 {
				names = append(names, place+l.Name)
			}
		}
	}
	for _, name := range names {
		n.measurements[name] = true
	}
}

// missing lists the measurements without which the sounds cannot be made.
func (n needs) missing(has map[string]string) (names []string) {
	for _, name := range slices.Sorted(maps.Keys(n.measurements)) {
		if n.measurements[name] && has[name] == "" {
			names = append(names, name)
		}
	}
	return names
}

// Outputs names what a rig can play on.
func Outputs(rig protocol.Rig) (names []string) {
	if rig.Headphone {
		names = append(names, protocol.HeadphoneLeft, protocol.HeadphoneRight)
	}
	for _, l := range rig.Loudspeakers {
		names = append(names, l.Name)
	}
	return names
}

// isMeasurement reports whether a subject can have a response of this name, whatever their rig.
func isMeasurement(name string) bool {
	place, rest, _ := strings.Cut(name, ".")
	switch place += "."; place {
	case protocol.BRIR, protocol.External, protocol.Open:
		return rest != "" && !strings.ContainsAny(rest, "./")
	case protocol.Circle:
		return slices.Contains([]string{protocol.BRIR, protocol.External, protocol.Open}, rest+".")
	}
	return name == protocol.HPTF || name == protocol.Isolation || name == protocol.Electrical
}
