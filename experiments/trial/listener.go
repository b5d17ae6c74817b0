package trial

import (
	"math"
	"math/rand/v2"
	"strconv"

	"auricle/stimuli/audio"
)

// Listener is a step that a simulated listener can take. Simulate is as blind as a subject:
// it is called on the step's default settings, and goes by the view and the audio alone.
type Listener interface {
	Simulate(v View, ear Ear) (values map[string]string)
}

// Ear is a simulated listener's hearing of one page. Every judgement has fresh noise.
type Ear interface {
	// Difference runs from about 0, for sounds that are the same, to 1, for very unlike ones.
	Difference(slotA, slotB string) float64
	// Quality judges a sound without a reference, from 0 (bad) to 1 (excellent).
	Quality(slot string) float64
	// Familiar reports whether the listener has met this very sound on an earlier page.
	Familiar(slot string) bool
	// Signal is the audio in a slot.
	Signal(slot string) audio.Signal
	Rand() *rand.Rand
}

// Liking is a sound's likeness to the open reference, or its quality where the page has none.
func Liking(v View, ear Ear, slot string) float64 {
	if v.Sounds[0].Slot == ReferenceSlot {
		return 1 - ear.Difference(ReferenceSlot, slot)
	}
	return ear.Quality(slot)
}

// Original names the sound of a pair that seems untouched: the one that has come up before, or else the better.
func Original(ear Ear) string {
	second := ear.Quality("B") > ear.Quality("A")
	if ear.Familiar("A") != ear.Familiar("B") {
		second = ear.Familiar("B")
	}
	return Ordinals[int(Score(second))]
}

// At returns the answer that lies at a fraction of the question's scale, from its lowest
// value (0) to its highest (1). Options that are not numbers count in the order listed.
func (q Question) At(fraction float64) string {
	fraction = min(max(fraction, 0), 1)
	if q.Input == Choice {
		first, errFirst := strconv.ParseFloat(q.Options[0].Value, 64)
		last, errLast := strconv.ParseFloat(q.Options[len(q.Options)-1].Value, 64)
		if errFirst == nil && errLast == nil && first > last {
			fraction = 1 - fraction
		}
		return q.Options[int(math.Round(fraction*float64(len(q.Options)-1)))].Value
	}
	steps := math.Floor((*q.Max-*q.Min)/q.Step + 1e-9)
	return strconv.FormatFloat(*q.Min+math.Round(fraction*steps)*q.Step, 'g', 12, 64)
}

// RateEach answers every question that is about one sound by its Liking, and gives the
// favourite the top rating where the view needs one.
func RateEach(v View, ear Ear) map[string]string {
	values := map[string]string{}
	var favourite Question
	best := math.Inf(-1)
	for _, q := range v.Questions {
		if q.Slot == "" {
			continue
		}
		liking := Liking(v, ear, q.Slot)
		values[q.ID] = q.At(liking)
		if liking > best {
			favourite, best = q, liking
		}
	}
	if v.NeedsTop {
		values[favourite.ID] = favourite.At(1)
	}
	return values
}
