// Package experiments reads and checks experiment files, and plans each subject's session.
// It opens no file: package render does that for the recipes given here.
package experiments

import (
	"slices"

	"auricle/analysis"
	"auricle/analysis/textfile"
	"auricle/experiments/decode"
	"auricle/experiments/trial"
	"auricle/stimuli/chain"
)

// Format is the newest version of the experiment file that this release reads.
const Format = 1

// Experiment is a parsed experiment file. It is not changed after Parse, and may be shared.
type Experiment struct {
	Format     int      `json:"format" min:"1" doc:"The version of the file format: 1."`
	ID         string   `json:"id" doc:"The experiment's name in commands and in the console. Default: the file's name."`
	Title      string   `json:"title" doc:"What subjects and the report call the study."`
	Language   string   `json:"language" enum:"en,de,fr,es,zh,ja" doc:"The language of the subject's pages."`
	SampleRate int      `json:"sample_rate" min:"8000" max:"192000" doc:"In hertz. Audio at other rates is converted to it, and reported. Without it, all files must have one rate."`
	Loudness   *float64 `json:"loudness" min:"-70" max:"0" doc:"Match every stimulus to this integrated loudness, in LUFS, with mono measured in both ears. Default: levels stay as given."`
	LevelDBA   *float64 `json:"level_dba" min:"20" max:"95" doc:"On a rig, play the first sound of the test at this A-weighted level, and all others with the same gain. Subjects there get no automatic volume page."`

	Materials    []material    `json:"materials" doc:"The dry audio, by name."`
	Conditions   []condition   `json:"conditions" doc:"What is done to each material, by name."`
	Loudspeakers []loudspeaker `json:"loudspeakers" doc:"The loudspeakers that scenes use, by name."`
	Headset      headset       `json:"headset" doc:"The headset that scenes use."`
	Scenes       []scene       `json:"scenes" doc:"Materials placed in time and space, by name. A scene can be used like a material."`

	Flow           []entry       `json:"flow" doc:"The steps of a session, in order."`
	SetVolume      bool          `json:"set_volume" doc:"Put a volume page before the first sound, unless the flow has a volume step."`
	Thanks         string        `json:"thanks" doc:"Markdown for the last page."`
	Overrides      []override    `json:"words" doc:"Replacements for the standard words of the subject's pages, by key."`
	DropoutMinutes float64       `json:"dropout_minutes" min:"1" doc:"After this long without an answer, a subject's place in the quota, group, order and items are offered to others."`
	Analysis       analysis.Plan `json:"analysis" doc:"The analysis plan: a list of {id, request}. Default: each method brings its own."`

	// Warnings do not stop the experiment from running.
	Warnings textfile.Problems

	file        string
	digest      string
	decoder     *decode.Decoder
	steps       []Step
	stimuli     []trial.Stimulus
	comparisons []Comparison
	comparedIn  map[Comparison][]string // step IDs
	words       trial.Words
	problems    textfile.Problems
}

type material struct {
	Name   string       `key:"true"`
	Source chain.Source `inline:"true"`
	Chain  []Link       `json:"chain" doc:"Steps applied before any condition's, and to the reference too. A condition's ready-made file does not go through them."`
}

type condition struct {
	Name    string   `key:"true"`
	File    string   `json:"file" short:"true" doc:"Ready-made audio in place of the material. {material} stands for the material's name."`
	Files   []file   `json:"files" doc:"Ready-made audio for each material, by its name. Materials that are not listed do not have this condition."`
	Scene   []part   `json:"scene" doc:"A scene in place of the material. Its parts play the material unless they name another."`
	Chain   []Link   `json:"chain" doc:"The steps that make this condition."`
	Live    *Live    `json:"live" doc:"Processing that the rig applies as the sound plays, with the sound as its virtual source. The experiment then runs only on a rig."`
	Factors []factor `json:"factors" doc:"This condition's level of each factor, for the ANOVA."`

	Corrections []correction `json:"corrections" doc:"Timing and length corrections, by material. They follow the chain, and the report lists them."`
}

type file struct {
	Material string `key:"true"`
	Path     string `inline:"true"`
}

type factor struct {
	Name  string `key:"true"`
	Level string `inline:"true"`
}

type override struct {
	Key  string `key:"true"`
	Text string `inline:"true"`
}

// Link is one step of a chain.
type Link struct {
	Kind string     `variant:"name"`
	Step chain.Step `variant:"value"`
}

// File is the name that the experiment has in messages.
func (e *Experiment) File() string { return e.file }

// Digest changes with the file's content, but not with its comments or layout.
func (e *Experiment) Digest() string { return e.digest }

// Words looks up the text of the subject's pages.
func (e *Experiment) Words() trial.Words { return e.words }

// Stimuli lists every sound that a session can need, material by material.
func (e *Experiment) Stimuli() []trial.Stimulus { return e.stimuli }

// Comparison is a stimulus and the reference that subjects hear it against.
type Comparison struct{ Reference, Stimulus trial.Stimulus }

// Comparisons lists the comparisons of all methods that have a reference, without their anchors.
func (e *Experiment) Comparisons() []Comparison { return e.comparisons }

// Switched reports whether any step lets subjects switch between the two sounds in mid-play.
func (e *Experiment) Switched(c Comparison) bool {
	return slices.ContainsFunc(e.steps, func(s Step) bool {
		method, ok := s.Step.(trial.Method)
		return ok && method.Shared().Switching == "keep" && slices.Contains(e.comparedIn[c], s.ID)
	})
}

// ConditionLine is where a stimulus's condition is defined, or else its material.
func (e *Experiment) ConditionLine(s trial.Stimulus) int {
	if c := e.condition(s.Condition); c != nil {
		return e.line(c)
	}
	return e.materialRecipe(s.Material).Line
}

// Factors lists the names of the conditions' factors, in the file's order.
func (e *Experiment) Factors() []string {
	var names []string
	for _, c := range e.Conditions {
		for _, f := range c.Factors {
			if !slices.Contains(names, f.Name) {
				names = append(names, f.Name)
			}
		}
	}
	return names
}

// Levels returns a condition's level of each factor that it has.
func (e *Experiment) Levels(name string) map[string]string {
	levels := map[string]string{}
	if c := e.condition(name); c != nil {
		for _, f := range c.Factors {
			levels[f.Name] = f.Level
		}
	}
	return levels
}

func (e *Experiment) condition(name string) *condition {
	return find(e.Conditions, func(c condition) bool { return c.Name == name })
}

func find[T any](list []T, match func(T) bool) *T {
	if i := slices.IndexFunc(list, match); i >= 0 {
		return &list[i]
	}
	return nil
}
