package trial

// View is all that a subject may know of a page.
type View struct {
	// Task is the kind of step, or of the page where all methods share it.
	Task    string `json:"task"`
	Caption string `json:"caption,omitempty"` // above the title, such as "Trial 2 of 12"
	Title   string `json:"title"`
	Text    string `json:"text,omitempty"` // Markdown
	Hint    string `json:"hint,omitempty"`

	Sounds   []Button `json:"sounds,omitempty"` // in the order of the page's sounds
	Playback Playback `json:"playback"`

	// Desk sets the sounds' sliders side by side, with the reference on their left.
	Desk      bool       `json:"desk,omitempty"`
	Questions []Question `json:"questions,omitempty"`
	// NeedsTop asks for at least one slider at its maximum.
	NeedsTop bool `json:"needs_top,omitempty"`
	// Distinct forbids giving two sounds the same answer.
	Distinct bool `json:"distinct,omitempty"`
	// WaitSeconds must pass before the page can be left.
	WaitSeconds float64 `json:"wait_seconds,omitempty"`
}

// Button plays the sound in a slot.
type Button struct {
	Slot  string `json:"slot"`
	Label string `json:"label"`
}

// Playback says how a page's sounds are played. Its keys are also those of the experiment file.
type Playback struct {
	Switching string  `json:"switching" enum:"keep,restart" doc:"Whether a switch between sounds keeps the position or starts again."`
	FadeMS    float64 `json:"fade_ms" min:"0" max:"100" doc:"Length of the fade out, and of the fade in that follows it, at a switch and at the ends of the loop."`
	Loop      bool    `json:"loop" doc:"Repeat the sound until it is stopped."`
	Waveform  bool    `json:"waveform" doc:"Show the open reference's waveform, with a loop region."`
	Listen    string  `json:"listen" enum:"optional,start,whole,in_order" doc:"What must be heard before going on: nothing, some of each sound, all of each, or all of each from first to last."`
}

// The values of Playback.Listen.
const (
	ListenOptional = "optional"
	ListenStart    = "start"
	ListenWhole    = "whole"
	ListenInOrder  = "in_order"
)

// Switched is BS.1534-3's playback: looped, keeping the position, with 5 ms fades.
func Switched() Playback {
	return Playback{Switching: "keep", FadeMS: 5, Loop: true, Waveform: true, Listen: ListenStart}
}

// Once plays each sound from its start to its end.
func Once(listen string) Playback { return Playback{Switching: "restart", FadeMS: 5, Listen: listen} }

// Input is the kind of control that a question has.
type Input string

// The kinds of control.
const (
	Slider   Input = "slider"
	Choice   Input = "choice"
	Number   Input = "number"
	Text     Input = "text"
	LongText Input = "long_text"
)

// Question asks for one value.
type Question struct {
	ID     string `json:"id"`
	Input  Input  `json:"input"`
	Prompt string `json:"prompt,omitempty"`
	// Slot is set if the question is about one sound.
	Slot string `json:"slot,omitempty"`
	// SoundName is that sound's condition. It is empty unless the step has show_names.
	SoundName string `json:"sound_name,omitempty"`
	Optional  bool   `json:"optional,omitempty"`

	Min  *float64 `json:"min,omitempty"`
	Max  *float64 `json:"max,omitempty"`
	Step float64  `json:"step,omitempty"`
	// Start presets a slider. Rating sliders start unset.
	Start *float64 `json:"start,omitempty"`
	// Labels run from Min to Max. They name equal bands if Banded, else evenly spaced points.
	Labels []string `json:"labels,omitempty"`
	Banded bool     `json:"banded,omitempty"`

	Options []Option `json:"options,omitempty"`
}

// Option is one answer to a choice.
type Option struct {
	Value string `json:"value"`
	Label string `json:"label"`
}

// Buttons labels a page's sounds by their slots.
func Buttons(page Page, w Words) []Button {
	buttons := make([]Button, len(page.Sounds))
	for i, s := range page.Sounds {
		buttons[i] = Button{s.Slot, s.Slot}
		if s.Slot == ReferenceSlot {
			buttons[i].Label = w("reference")
		}
	}
	return buttons
}

// ForEach asks the same question about each sound, under the sound's slot as its ID.
func ForEach(sounds []Sound, q Question) []Question {
	questions := make([]Question, len(sounds))
	for i, s := range sounds {
		q.ID, q.Slot = s.Slot, s.Slot
		questions[i] = q
	}
	return questions
}

// RowForEach gives the row of each answer to ForEach.
func RowForEach(page Page, a Answer) []Row {
	var rows []Row
	for _, s := range page.Hidden() {
		rows = append(rows, Row{Condition: s.RatedAs(), Score: a.Number(s.Slot), Slot: s.Slot, Columns: map[string]string{}})
	}
	return rows
}
