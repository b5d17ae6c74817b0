package render

import (
	"fmt"
	"slices"
	"strings"

	"auricle/experiments"
	"auricle/internal/agent/protocol"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/chain"
	"auricle/stimuli/dsp"
	"auricle/stimuli/model"
)

// standIn marks, in a description, a measurement that a model takes the place of.
const standIn = "modelled"

// measured says what a subject's measurement resolves to: its hash, standIn, or "" for its fallback.
func (j *job) measured(s chain.Source) string {
	if j.standIns && s.Fallback == nil {
		return standIn
	}
	return j.subject.Measurements[s.Subject]
}

func (j *job) loadMeasured(s chain.Source, notes *notebook) (audio.Signal, error) {
	name := "subject." + s.Subject
	if j.measured(s) == standIn {
		notes.add(fmt.Sprintf("Outside the lab, a modelled head stands in for %s.", name))
		return modelled(s.Subject, j.rateHz)
	}
	data, err := j.subject.Read(j.measured(s))
	if err != nil {
		return audio.Signal{}, err
	}
	signal, err := audiofile.Decode(name, data)
	if s.Direction != nil {
		notes.add(name + " has one direction, so azimuth and elevation apply only to its fallback.")
	}
	if err == nil && signal.RateHz != j.rateHz {
		signal, _, err = dsp.ResampleResponse(signal, j.rateHz)
	}
	return signal, err
}

// modelled is the generic head in an open headset, with every loudspeaker in front.
func modelled(name string, rateHz int) (audio.Signal, error) {
	const headset = model.Headset("open")
	room := model.Room{DistanceM: 1.2, ReverbSeconds: 0.1, Headset: headset, Microphone: model.Internal}
	switch {
	case name == protocol.HPTF:
		return model.Headphone{Headset: headset}.Response(rateHz)
	case name == protocol.Isolation:
		leak, err := headset.Isolation(rateHz)
		leak.Channels = slices.Repeat(leak.Channels, 2)
		return leak, err
	case strings.HasPrefix(name, protocol.External):
		room.Microphone = model.External
	case strings.HasPrefix(name, protocol.Open):
		room.Microphone = model.OpenEar
	}
	return room.Response(rateHz, 0, 0)
}

// measurementsIn lists the measurements that a recipe names, each with whether it lacks a fallback.
func measurementsIn(r experiments.Recipe) map[string]bool {
	required := map[string]bool{}
	describer{
		fileHash: func(string) string { return "" },
		measured: func(s chain.Source) string {
			required[s.Subject] = required[s.Subject] || s.Fallback == nil
			return ""
		},
	}.recipe(r)
	return required
}

// Needs is what an experiment asks of a rig and of its subject.
type Needs struct {
	// Measurements maps each name to true if the experiment has no fallback for it.
	Measurements map[string]bool
	Loudspeakers []string
	Headphone    bool
	Live         []*experiments.Live
}

// NeedsOf goes through an experiment's stimuli as a rig plays them.
func NeedsOf(e *experiments.Experiment) Needs {
	n := Needs{Measurements: map[string]bool{}}
	for _, id := range e.Stimuli() {
		recipe := forRig(e.Recipe(id))
		for name, required := range measurementsIn(recipe) {
			n.Measurements[name] = n.Measurements[name] || required
		}
		for _, output := range outputsOf(recipe) {
			if !isLoudspeaker(output) {
				n.Headphone = true
			} else if !slices.Contains(n.Loudspeakers, output) {
				n.Loudspeakers = append(n.Loudspeakers, output)
			}
		}
		if recipe.Live != nil && !slices.Contains(n.Live, recipe.Live) {
			n.Live, n.Headphone = append(n.Live, recipe.Live), true
		}
	}
	return n
}

// rigOnly reports that a browser could play only stand-ins for some of an experiment's sounds.
func rigOnly(e *experiments.Experiment) bool {
	for _, id := range e.Stimuli() {
		recipe := e.Recipe(id)
		for _, required := range measurementsIn(recipe) {
			if required {
				return true
			}
		}
		if recipe.Live != nil {
			return true
		}
	}
	return false
}
