package trial

// Lineup holds the settings of a method whose trials have several sounds side by side.
type Lineup struct {
	SoundOrder Order `json:"sound_order" enum:"random,fixed" doc:"The order of a trial's sounds. Fixed is that of the conditions, then any hidden reference, then any anchors."`
	ShowNames  bool  `json:"show_names" doc:"Show each sound's condition beside its button, as for teaching. The trials are then not blind."`
}

// LinedUp is a method that has a Lineup.
type LinedUp interface{ Lined() Lineup }

// Blind returns the defaults: shuffled and unnamed.
func Blind() Lineup { return Lineup{SoundOrder: Random} }

// Lined implements LinedUp.
func (l *Lineup) Lined() Lineup { return *l }

// Deal puts an item's stimuli into slots. With open set, the first is the open reference.
func (l *Lineup) Deal(p *Planner, stimuli []Stimulus, open bool) []Sound {
	if open {
		return WithReference(stimuli[0], Arrange(p, l.SoundOrder, "", stimuli[1:])...)
	}
	return Slots(Arrange(p, l.SoundOrder, "", stimuli)...)
}

// Ask asks one question about each of a page's hidden sounds.
func (l *Lineup) Ask(page Page, q Question) []Question {
	questions := ForEach(page.Hidden(), q)
	if l.ShowNames {
		for i, s := range page.Hidden() {
			questions[i].SoundName = s.RatedAs()
		}
	}
	return questions
}
