package synth

import (
	"math"
	"slices"
	"strings"
)

// segment is one phone of a sentence, placed in time.
type segment struct {
	phone
	stress       int // 0, 1 or 2, as in sentences
	word         int
	startS, endS float64
}

func (s segment) seconds() float64 { return s.endS - s.startS }

// utterance is a sentence between two short pauses.
type utterance []segment

func (u utterance) seconds() float64 { return u[len(u)-1].endS }

// parse times a sentence. Stretch multiplies every duration.
func parse(sentence string, stretch float64) utterance {
	silence := segment{phone: phone{lengthS: 0.05}, word: -1}
	u := utterance{silence}
	lastVowel := 0
	for w, word := range strings.Fields(sentence) {
		for name := range strings.SplitSeq(word, "-") {
			s := segment{phone: phones[strings.TrimRight(name, "12")], word: w}
			s.stress = 1 + strings.IndexByte("12", name[len(name)-1])
			if s.manner == vowel {
				lastVowel = len(u)
			}
			u = append(u, s)
		}
	}
	u = append(u, silence)
	for i := 1; i < len(u)-1; i++ {
		u.coarticulate(i)
	}
	nowS := 0.0
	for i := range u {
		u[i].startS = nowS
		nowS += stretch * u.lengthS(i, i >= lastVowel)
		u[i].endS = nowS
	}
	return u
}

// coarticulate adapts the phones that take their shape from a neighbour.
func (u utterance) coarticulate(i int) {
	s, neighbour := &u[i], u[i+1].start
	if u[i+1].word != s.word || u[i+1].manner > approximant {
		neighbour = u[i-1].end
	}
	switch {
	case s.manner == aspirate:
		s.start, s.end = neighbour, neighbour
	case s.place == &velum && neighbour[1] < 1500:
		s.place, s.start, s.end = &backward, backward.locus, backward.locus
	case s.manner == vowel && s.stress == 0:
		schwa := phones["ax"].start
		s.start, s.end = s.start.towards(schwa, 0.15), s.end.towards(schwa, 0.15)
	}
}

// lengthS shortens unstressed vowels and clusters, and draws out the last syllable.
func (u utterance) lengthS(i int, final bool) float64 {
	s := u[i]
	length := s.lengthS
	switch {
	case s.manner == pause:
		return length
	case s.manner == vowel && s.stress == 0:
		length *= 0.62
	case s.manner == vowel && !u[i+1].voiced && u[i+1].word == s.word:
		length *= 0.85
	case s.manner != vowel && (u[i-1].manner > vowel || u[i+1].manner > vowel):
		length *= 0.82
	}
	if final {
		length *= 1.45
	}
	return length + u.aspirationS(i)
}

// aspirationS is the time from the release of a stop to the start of the voice.
func (u utterance) aspirationS(i int) float64 {
	switch s, next := u[i], u[min(i+1, len(u)-1)]; {
	case s.manner != stop || s.voiced || next.manner > approximant:
		return 0
	case u[i-1].place == &groove && u[i-1].word == s.word:
		return 0.005
	case next.word == s.word && (next.stress > 0 || u[i-1].word != s.word):
		return 0.045
	}
	return 0.02
}

// edge gives the formants where segment i-1 meets segment i, as each of the two sees them.
func (u utterance) edge(i int) (before, after formants) {
	a, b := u[i-1], u[i]
	switch {
	case a.manner == pause:
		return b.start, b.start
	case b.manner == pause:
		return a.end, a.end
	case a.place == nil && b.place == nil:
		middle := a.end.towards(b.start, 0.5)
		return middle, middle
	}
	p, target := a.place, b.start
	if b.manner > a.manner {
		p, target = b.place, a.end
	}
	for k := range target {
		target[k] = p.locus[k] + p.pull[k]*(target[k]-p.locus[k])
	}
	before, after = target, target
	// The nose's resonances switch in and out abruptly.
	if a.manner == nasal {
		before = murmur(a)
	}
	if b.manner == nasal {
		after = murmur(b)
	}
	return before, after
}

func murmur(s segment) formants { return formants{260, 0.5*s.start[1] + 650, s.start[2]} }

// formantsAt moves from one edge of segment i through its targets to the other edge.
func (u utterance) formantsAt(i int, atS float64) formants {
	s := u[i]
	if s.manner == pause {
		f, _ := u.edge(max(i, 1))
		return f
	}
	if s.manner == nasal {
		return murmur(s)
	}
	_, in := u.edge(i)
	out, _ := u.edge(i + 1)
	if s.manner == stop && atS > s.endS-u.aspirationS(i)-burstS {
		return out
	}
	f := s.start.towards(s.end, ease((atS-s.startS)/s.seconds()*1.5-0.35))
	moveS := min(0.055, 0.55*s.seconds())
	f = f.towards(in, square(max(0, 1-(atS-s.startS)/moveS)))
	return f.towards(out, square(max(0, 1-(s.endS-atS)/moveS)))
}

// burstS is how long the release of a stop hisses.
const burstS = 0.016

// gesture is the state of the voice at one instant. Levels are linear amplitudes.
type gesture struct {
	formants
	voice, breath float64
	muffle        float64 // 0 for an open mouth, 1 when only the lowest harmonics escape
	hiss          float64
	place         *place
}

func (u utterance) gestureAt(atS float64) gesture {
	i := slices.IndexFunc(u, func(s segment) bool { return atS < s.endS })
	if i < 0 {
		i = len(u) - 1
	}
	s := u[i]
	g := gesture{formants: u.formantsAt(i, atS), place: s.place}
	switch s.manner {
	case vowel:
		g.voice = [3]float64{0.72, 0.92, 1}[s.stress]
	case approximant:
		g.voice, g.muffle = 0.68, 0.05
	case nasal:
		g.voice, g.muffle = 0.62, 0.3
	case aspirate:
		g.breath = 0.8
	case fricative:
		g.hiss = ease((atS-s.startS)/0.025+0.25) * ease((s.endS-atS)/0.02+0.25)
		if s.voiced {
			g.voice, g.muffle, g.hiss = 0.3, 0.45, 0.55*g.hiss
		}
	case stop:
		g.release(s, atS-(s.endS-u.aspirationS(i)-burstS))
	}
	// The voice tires through the sentence and dies away at its end.
	leftS := u[len(u)-1].startS - atS
	g.voice *= (1 - 0.2*atS/u.seconds()) * (0.25 + 0.75*ease(leftS/0.22))
	return g
}

// release shapes a stop: closure, then a burst at time zero, then aspiration.
func (g *gesture) release(s segment, sinceS float64) {
	if s.voiced {
		g.voice, g.muffle = 0.2, 1
	}
	if sinceS < 0 {
		return
	}
	g.hiss = 1.3 * math.Exp(-sinceS/0.018)
	if s.voiced {
		g.hiss *= 0.6
	} else {
		g.breath = ease(sinceS / burstS)
	}
}

// semitonesAt is the intonation of a statement: a falling baseline, a hump on each stressed
// vowel, and a drop through the last accented one.
func (u utterance) semitonesAt(atS float64) float64 {
	pitch, lastS := 1.5-3.5*atS/u.seconds(), 0.0
	for _, s := range u {
		if s.stress == 0 {
			continue
		}
		height := [3]float64{0, 1.5, 4.2}[s.stress]
		pitch += height * math.Exp(-square((atS-s.startS-0.5*min(s.seconds(), 0.16))/0.13))
		lastS = s.startS
	}
	return pitch - 2.5*ease((atS-lastS-0.05)/0.25)
}
