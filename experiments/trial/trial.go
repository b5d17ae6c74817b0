// Package trial is the vocabulary that test methods share: a trial is sounds plus questions.
//
// A Step plans Pages, which are stored and never leave the server. A subject gets a page's
// View, which holds slots in place of conditions, and sends back an Answer.
package trial

import (
	"strings"

	"auricle/stimuli/audio"
)

// Step is one entry of an experiment's flow, holding its settings.
type Step interface {
	// Check validates the settings against the experiment. It runs once, before any other method.
	Check(c *Checker)
	// Plan lays out the step's pages for one subject.
	Plan(p *Planner) []Page
	// View is what the subject sees of a page.
	View(page Page, w Words) View
}

// Method is a step whose answers become ratings.
type Method interface {
	Step
	Listener
	// Shared returns the settings that all methods have.
	Shared() *Block
	// Rows turns the checked answer to a counted trial into rows of the rating table.
	Rows(page Page, a Answer) []Row
}

// Judge is a step whose answers have consequences.
type Judge interface {
	Judge(page Page, a Answer, w Words) Outcome
}

// Interlude is a step that can be set among a method's trials.
type Interlude interface {
	// Host is the name of that method's step, or "" if the interlude stays where it stands.
	Host() string
}

// Responder is a step whose answers describe the subject, in the table of sessions.
type Responder interface {
	Responses(page Page, a Answer) []Response
}

// Response is one fact about a subject. A factor also becomes a column of the rating table.
type Response struct {
	Name, Value string
	Factor      bool
}

// Synthesiser is a step that makes its sounds afresh for each page, from the page's seed.
type Synthesiser interface {
	// Synthesise returns one signal for each of the page's sounds.
	Synthesise(page Page, rateHz int) []audio.Signal
}

// Names under which the reference and the anchors are rated.
const (
	Reference = "reference"
	LowAnchor = "low_anchor"
	MidAnchor = "mid_anchor"
)

// Stimulus names a sound of the experiment.
type Stimulus struct {
	Material string `json:"material,omitempty"`
	// Condition is Reference for the material itself, unless a condition has that name.
	Condition string `json:"condition,omitempty"`
	// Anchor is "low" or "mid" for a low-passed copy.
	Anchor string `json:"anchor,omitempty"`
}

// RatedAs is the stimulus's name in the rating table.
func (s Stimulus) RatedAs() string {
	if s.Anchor != "" {
		return s.Anchor + "_anchor"
	}
	return s.Condition
}

// Sound is a stimulus in its slot.
type Sound struct {
	Slot string `json:"slot"`
	Stimulus
}

// Kind says what a page is for.
type Kind string

// The kinds of page. Only Counted pages give ratings.
const (
	Plain    Kind = ""
	Counted  Kind = "trial"
	Practice Kind = "practice"
	Training Kind = "training"
	Intro    Kind = "intro"
	Break    Kind = "break"
)

// Page is one screen of one subject's plan. Its JSON form is stored.
type Page struct {
	Step       string  `json:"step"`
	Kind       Kind    `json:"kind,omitempty"`
	Section    string  `json:"section,omitempty"` // the attribute or set
	Item       string  `json:"item,omitempty"`    // SECTION/NAME if it belongs to one section only
	Material   string  `json:"material,omitempty"`
	Repetition int     `json:"repetition,omitempty"`
	Number     int     `json:"number,omitempty"` // among the step's pages of this kind, from 1
	Of         int     `json:"of,omitempty"`
	Sounds     []Sound `json:"sounds,omitempty"`
	// Key is what the step must remember to mark the answer, such as the right slot.
	Key  string `json:"key,omitempty"`
	Seed uint64 `json:"seed,omitempty,string"`
}

// Trial is the page's name in the rating table. It is the same for all subjects.
func (p Page) Trial() string {
	if p.Section == "" || strings.HasPrefix(p.Item, p.Section+"/") {
		return strings.Replace(p.Item, "/", "_", 1)
	}
	return p.Section + "_" + p.Item
}

// Sound returns the stimulus in a slot.
func (p Page) Sound(slot string) Stimulus {
	for _, s := range p.Sounds {
		if s.Slot == slot {
			return s.Stimulus
		}
	}
	return Stimulus{}
}

// Hidden lists the page's sounds without the open reference.
func (p Page) Hidden() []Sound {
	if len(p.Sounds) > 0 && p.Sounds[0].Slot == ReferenceSlot {
		return p.Sounds[1:]
	}
	return p.Sounds
}

// ReferenceSlot holds the open reference, which is always a page's first sound.
const ReferenceSlot = "open"

// Slots puts stimuli into the slots A, B, C and so on.
func Slots(stimuli ...Stimulus) []Sound {
	sounds := make([]Sound, len(stimuli))
	for i, s := range stimuli {
		slot := ""
		for n := i + 1; n > 0; n = (n - 1) / 26 {
			slot = string(rune('A'+(n-1)%26)) + slot
		}
		sounds[i] = Sound{slot, s}
	}
	return sounds
}

// WithReference is Slots, after an open reference.
func WithReference(reference Stimulus, stimuli ...Stimulus) []Sound {
	return append([]Sound{{ReferenceSlot, reference}}, Slots(stimuli...)...)
}

// Row is one rating. The caller adds the columns that all methods share, unless Columns has
// them: attribute (the page's section), material, and role (test).
type Row struct {
	Condition string
	Score     float64 // NaN: no score
	Slot      string  // where the rated sound was, if the row is about one sound
	Columns   map[string]string
}

// Outcome is what follows from an answer. The zero value goes on to the next page.
type Outcome struct {
	Skip     int      // pages to pass over, such as unused attempts
	Flag     string   // marks the session, such as a failed check
	End      Status   // ends the session early
	Feedback string   // shown to the subject before going on
	VolumeDB *float64 // the playback gain from here on
	// PeopleOnly spares simulated listeners, who cannot read.
	PeopleOnly bool
}

// Status is the state of a session.
type Status string

// A session is active until it ends in one of the other states.
const (
	Active      Status = "active"
	Finished    Status = "finished"
	Declined    Status = "declined"
	ScreenedOut Status = "screened_out"
)

// Words looks up the subject's text by key. Arguments are pairs: a placeholder's name, its value.
type Words func(key string, args ...any) string
