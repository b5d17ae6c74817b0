package synth

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Pitches are steps of a major scale: 0 is the tonic near middle C, and 7 its octave.
type pitch int

// bar is one chord of a piece.
type bar struct {
	startS, lengthS float64
	root            pitch    // 0 to 6
	voices          [4]pitch // bass, tenor, alto, soprano
	last            bool
}

// score is a chord progression that starts at home and ends on a perfect cadence.
type score struct {
	tonicHz float64
	bars    []bar
}

var progressions = [][]pitch{{0, 5, 3, 1}, {0, 4, 5, 3}, {0, 2, 3, 1}, {0, 3, 5, 1}}

// compose fills the canvas with bars of about barS. The last is longer, to ring out.
func compose(c *canvas, barS float64) score {
	const leadS, lastBars = 0.03, 1.4
	count := max(1, int(math.Round(c.seconds()/barS-lastBars))+1)
	barS = (c.seconds() - leadS) / (float64(count-1) + lastBars)
	semitones := []float64{2, -3, 0, -2, -5}[c.seed%5]
	s := score{tonicHz: 440 * math.Exp2((semitones-9)/12)}
	progression := progressions[c.seed%uint64(len(progressions))]
	voices := [4]pitch{-7, -3, 2, 7}
	for i := range count {
		b := bar{startS: leadS + float64(i)*barS, lengthS: barS, root: progression[i%len(progression)]}
		switch i {
		case count - 1:
			b.root, b.last, b.lengthS = 0, true, lastBars*barS
		case count - 2:
			b.root = 4
		}
		voices = lead(voices, b.root)
		b.voices = voices
		s.bars = append(s.bars, b)
	}
	return s
}

func (s score) hz(p pitch) float64 {
	semitones := []float64{0, 2, 4, 5, 7, 9, 11}[p.degree()]
	return s.tonicHz * math.Exp2(float64(p-p.degree())/7+semitones/12)
}

func (p pitch) degree() pitch { return (p%7 + 7) % 7 }

func (p pitch) in(root pitch) bool { return slices.Contains([]pitch{0, 2, 4}, (p - root).degree()) }

// next is the nearest note of the triad beyond p, upwards for step 1 and downwards for -1.
func (p pitch) next(root, step pitch) pitch {
	for p += step; !p.in(root); {
		p += step
	}
	return p
}

// lead moves four voices to a new triad: the bass to its root, the others as little as
// their ranges allow.
func lead(from [4]pitch, root pitch) [4]pitch {
	soprano := from[3]
	if !soprano.in(root) {
		step := pitch(1)
		if soprano > 7 {
			step = -1
		}
		soprano = soprano.next(root, step)
	}
	alto := soprano.next(root, -1).next(root, -1)
	return [4]pitch{(root + 3).degree() - 10, alto.next(root, -1).next(root, -1), alto, soprano}
}

// note is a pitch placed in time. Its force is from 0 to 1.
type note struct{ startS, lengthS, hz, force float64 }

// melody puts notes of the chord on the beats and passing notes between them, and ends on the tonic.
func (s score) melody(rng *rand.Rand) []note {
	rhythms := [][]int{{2, 1, 1}, {1, 1, 2}, {1, 1, 1, 1}, {3, 1}}
	var notes []note
	p, step := pitch(4), pitch(1)
	for _, b := range s.bars {
		if b.last {
			return append(notes, note{b.startS, 0.8 * b.lengthS, s.hz(7), 0.9})
		}
		at := 0
		for _, length := range rhythms[rng.IntN(len(rhythms))] {
			if p >= 9 || p > 4 && rng.IntN(4) == 0 {
				step = -1
			} else if p <= 3 {
				step = 1
			}
			force := 0.7
			if at%2 == 0 {
				p, force = p.next(b.root, step), 0.9
			} else {
				p += step
			}
			notes = append(notes, note{b.startS + float64(at)*b.lengthS/4, float64(length) * b.lengthS / 4, s.hz(p), force})
			at += length
		}
	}
	return notes
}

// played gives a note a player's small errors of timing and force.
func (n note) played(rng *rand.Rand) note {
	n.startS += 0.008 * rng.Float64()
	n.force *= 0.9 + 0.15*rng.Float64()
	return n
}
