package render

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"auricle/analysis/textfile"
	"auricle/experiments"
	"auricle/internal/agent/protocol"
	"auricle/stimuli/audio"
)

func isLoudness(step experiments.Located) bool { return step.Kind == "loudness" }

// forRig drops the stand-ins for the way to the ears, unless a scene's loudness is to be matched there.
func forRig(r experiments.Recipe) experiments.Recipe {
	if !slices.ContainsFunc(r.Chain, isLoudness) {
		r.Parts = slices.Clone(r.Parts)
		for i := range r.Parts {
			r.Parts[i].ToEars = nil
		}
	}
	return r
}

func isLoudspeaker(channel string) bool {
	return channel != protocol.HeadphoneLeft && channel != protocol.HeadphoneRight && channel != protocol.Source
}

// destination names the channels that a part goes to. Under a live mode, the headset's parts are its source.
func destination(r experiments.Recipe, loudspeaker string) []string {
	switch {
	case loudspeaker != "":
		return []string{loudspeaker}
	case r.Live != nil:
		return []string{protocol.Source}
	}
	return []string{protocol.HeadphoneLeft, protocol.HeadphoneRight}
}

func outputsOf(r experiments.Recipe) (outputs []string) {
	if r.Parts == nil {
		return destination(r, "")
	}
	for _, part := range r.Parts {
		if names := destination(r, part.Loudspeaker); !slices.Contains(outputs, names[0]) {
			outputs = append(outputs, names...)
		}
	}
	return outputs
}

// route renders a recipe to the channels that outputsOf names.
func (j *job) route(recipe experiments.Recipe, notes *notebook) (audio.Signal, textfile.Problems) {
	if recipe.Parts == nil {
		return j.feed(recipe, destination(recipe, ""), notes)
	}
	mixed, problems := j.mixOutputs(recipe, notes)
	for i, step := range recipe.Chain {
		if problems != nil {
			break
		}
		if isLoudness(step) {
			var gain float64
			gain, problems = j.gainAtEars(recipe, i)
			mixed = mixed.Scaled(gain)
			notes.add("A scene's loudness is matched as it reaches the ears.")
			continue
		}
		channels := len(mixed.Channels)
		if mixed, problems = j.apply(mixed, nil, recipe.Chain[i:i+1], notes); problems == nil && len(mixed.Channels) != channels {
			problems = j.problem(step.Line, fmt.Errorf("%s changes the number of channels, which on a rig are the scene's outputs\n  fix: move it into the chain of one part", step.Kind))
		}
	}
	return mixed, problems
}

// gainAtEars is the gain that a scene's loudness step has in a browser. The signals that drive a
// loudspeaker and a headset are not alike in loudness when they sound alike.
func (j *job) gainAtEars(scene experiments.Recipe, step int) (float64, textfile.Problems) {
	var unused notebook
	loudness := scene.Chain[step : step+1]
	scene.Chain, scene.Live = scene.Chain[:step], nil
	heard, problems := j.cook(scene, &unused)
	peak := heard.Peak()
	if heard, problems = j.apply(heard, problems, loudness, &unused); problems != nil || peak == 0 {
		return 1, problems
	}
	return heard.Peak() / peak, nil
}

func (j *job) mixOutputs(scene experiments.Recipe, notes *notebook) (audio.Signal, textfile.Problems) {
	outputs := outputsOf(scene)
	mixed := audio.New(j.rateHz, len(outputs), 0)
	for _, part := range scene.Parts {
		names := destination(scene, part.Loudspeaker)
		signal, problems := j.feed(part.Recipe, names, notes)
		if problems != nil {
			return mixed, problems
		}
		start := int(math.Round(part.AtS * float64(j.rateHz)))
		if err := audio.CheckSize(len(outputs), start+signal.Frames()); err != nil {
			return mixed, j.problem(scene.Line, err)
		}
		more := make([]float64, max(0, start+signal.Frames()-mixed.Frames()))
		for c, name := range outputs {
			mixed.Channels[c] = append(mixed.Channels[c], more...)
			if from := slices.Index(names, name); from >= 0 {
				floats.Add(mixed.Channels[c][start:start+signal.Frames()], signal.Channels[from])
			}
		}
	}
	return mixed, nil
}

// feed renders one sound for one channel, or for the headphone's two.
func (j *job) feed(recipe experiments.Recipe, names []string, notes *notebook) (audio.Signal, textfile.Problems) {
	recipe.Live = nil
	s, problems := j.cook(recipe, notes)
	switch n := len(s.Channels); {
	case problems != nil || n == len(names):
	case n == 1:
		s.Channels = slices.Repeat(s.Channels, 2)
	case n == 2:
		notes.add("A stereo sound for a loudspeaker or a live mode is mixed to mono.")
		s = s.Mono()
	default:
		problems = j.problem(recipe.Line, fmt.Errorf("this sound has %d channels, and a rig cannot tell where they go\n  fix: mix it down, or make it a scene with a part for each loudspeaker", n))
	}
	return s, problems
}
