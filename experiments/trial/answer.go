package trial

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// MaxTextLength is the most characters in a typed answer.
const MaxTextLength = 10000

// maxEvents is twice what the player logs on one page.
const maxEvents = 10_000

// CommentID is the ID of a trial's optional comment.
const CommentID = "comment"

// Answer is what a subject sends for one page. Its JSON form is stored.
type Answer struct {
	// Values holds the answer to each question, by its ID. Numbers are in decimal.
	Values map[string]string `json:"values,omitempty"`
	// Plays and ListenedMS say how often and how long each slot was played.
	Plays      map[string]int `json:"plays,omitempty"`
	ListenedMS map[string]int `json:"listened_ms,omitempty"`
	// DurationMS is the time on the page, and LoadMS the wait for its sounds.
	DurationMS int `json:"duration_ms"`
	LoadMS     int `json:"load_ms,omitempty"`
	// SampleRate is the rate that the player ran at, and DeviceRate that of the output device.
	SampleRate int     `json:"sample_rate,omitempty"`
	DeviceRate int     `json:"device_rate,omitempty"`
	Events     []Event `json:"events,omitempty"`
}

// Event is one entry of a page's playback log.
type Event struct {
	AtMS   int    `json:"at_ms"`
	Action string `json:"action"` // play, stop or loop
	Slot   string `json:"slot,omitempty"`
	// FromS is the position in the sound. A loop event gives the region, FromS to ToS.
	FromS float64 `json:"from_s"`
	ToS   float64 `json:"to_s,omitempty"`
}

// Number returns a numeric value, or NaN if the question was left blank.
func (a Answer) Number(id string) float64 {
	x, err := strconv.ParseFloat(a.Values[id], 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// Score is 1 for true and 0 for false.
func Score(yes bool) float64 {
	if yes {
		return 1
	}
	return 0
}

// Accept checks an answer against what the view asked.
func (v View) Accept(a Answer) error {
	if len(a.Events) > maxEvents {
		return fmt.Errorf("the playback log has over %d events", maxEvents)
	}
	for id := range a.Values {
		if !slices.ContainsFunc(v.Questions, func(q Question) bool { return q.ID == id }) {
			return fmt.Errorf("this page has no question %q", id)
		}
	}
	for _, s := range v.Sounds {
		if v.Playback.Listen != ListenOptional && a.Plays[s.Slot] < 1 {
			return fmt.Errorf("sound %s has not been played", s.Label)
		}
	}
	top, taken := false, map[string]bool{}
	for _, q := range v.Questions {
		value := a.Values[q.ID]
		if err := q.accept(value, a.Number(q.ID)); err != nil {
			return fmt.Errorf("question %s: %w", q.ID, err)
		}
		top = top || q.Input == Slider && a.Number(q.ID) == *q.Max
		if v.Distinct && q.Slot != "" {
			if taken[value] {
				return fmt.Errorf("%s is given to two sounds", value)
			}
			taken[value] = true
		}
	}
	if v.NeedsTop && !top {
		return errors.New("one sound must get the top rating")
	}
	return nil
}

func (q Question) accept(value string, x float64) error {
	if strings.TrimSpace(value) == "" {
		if q.Optional {
			return nil
		}
		return errors.New("it has no answer")
	}
	switch q.Input {
	case Choice:
		if !slices.ContainsFunc(q.Options, func(o Option) bool { return o.Value == value }) {
			return fmt.Errorf("%q is not one of its options", value)
		}
	case Slider, Number:
		if math.IsNaN(x) || math.IsInf(x, 0) || q.Min != nil && x < *q.Min || q.Max != nil && x > *q.Max {
			return fmt.Errorf("%q is not a number in its range", value)
		}
		if q.Input == Slider && math.Abs(math.Remainder(x-*q.Min, q.Step)) > q.Step*1e-6 {
			return fmt.Errorf("%s is not on its scale, which has steps of %g", value, q.Step)
		}
	case Text, LongText:
		if utf8.RuneCountInString(value) > MaxTextLength {
			return fmt.Errorf("it is longer than %d characters", MaxTextLength)
		}
	}
	return nil
}
