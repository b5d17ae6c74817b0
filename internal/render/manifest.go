package render

import (
	"path"
	"slices"

	"auricle/analysis/textfile"
	"auricle/experiments/trial"
)

const manifestFormat = 1

// Manifest says what an experiment's stimuli are and what was done to make them.
// Its JSON form is stored with each version, and written by "auricle render".
type Manifest struct {
	Format        int    `json:"format"`
	Experiment    string `json:"experiment"`
	EngineVersion int    `json:"engine_version"`
	SampleRate    int    `json:"sample_rate"`
	// Gain lowers all stimuli alike, if any would clip. It is otherwise 1.
	Gain   float64  `json:"gain"`
	GainDB float64  `json:"gain_db"`
	Notes  []string `json:"notes,omitempty"`
	// RigOnly says that some stimuli are only stand-ins for what a rig plays.
	RigOnly bool `json:"rig_only,omitempty"`
	// Files gives the SHA-256 of each file that the experiment reads, by its path.
	Files   map[string]string `json:"files"`
	Stimuli []Stimulus        `json:"stimuli"`

	// Warnings are about audio that can be played, but may not be what was meant.
	Warnings textfile.Problems `json:"-"`
	// Mismatches are the warnings that compare a stimulus with its reference, with their figures.
	Mismatches []Mismatch `json:"-"`
}

// Stimulus is one rendered sound.
type Stimulus struct {
	trial.Stimulus
	// File is its path under the folder that "auricle render" writes.
	File       string `json:"file"`
	Recipe     any    `json:"recipe"`
	RecipeHash string `json:"recipe_hash"`
	Master
	// Served is the hash of the encoding that browsers get. It is set for publishing.
	Served      string `json:"served_sha256,omitempty"`
	ServedBytes int    `json:"served_bytes,omitempty"`
}

// Master describes a recipe's result as float32 WAV, before the experiment's gain.
type Master struct {
	Audio        string   `json:"master_sha256"`
	Frames       int      `json:"frames"`
	Channels     int      `json:"channels"`
	Peak         float64  `json:"peak"`
	LoudnessLUFS *float64 `json:"loudness_lufs"` // nil for silence
	// Unprocessed stimuli have the very samples of their file.
	Unprocessed bool     `json:"unprocessed"`
	Notes       []string `json:"notes,omitempty"`
}

// Find returns a stimulus that the experiment uses.
func (m *Manifest) Find(id trial.Stimulus) (Stimulus, bool) {
	i := slices.IndexFunc(m.Stimuli, func(s Stimulus) bool { return s.Stimulus == id })
	if i < 0 {
		return Stimulus{}, false
	}
	return m.Stimuli[i], true
}

// nameFiles gives anchors their plain names, unless a material has anchors of several references.
func (m *Manifest) nameFiles() {
	uses := map[string]int{}
	for _, s := range m.Stimuli {
		uses[path.Join(s.Material, s.RatedAs())]++
	}
	for i, s := range m.Stimuli {
		name := path.Join(s.Material, s.RatedAs())
		if uses[name] > 1 && s.Anchor != "" {
			name += "_of_" + s.Condition
		}
		m.Stimuli[i].File = name + ".wav"
	}
}
