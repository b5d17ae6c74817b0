package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"auricle/experiments/trial"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

// listener has habits that last through a session. They give plausible data to try a study
// on, and predict nothing about people.
type listener struct {
	hearing *hearing
	rng     *rand.Rand
	// halfDB is the spectral distance that this listener puts in the middle of a scale.
	halfDB float64
	// noise is the spread of its judgements, as a share of the scale.
	noise float64
	// met holds the sounds of the pages so far.
	met map[*pattern]bool
}

func newListener(h *hearing, rng *rand.Rand) *listener {
	return &listener{hearing: h, rng: rng, halfDB: 5 * math.Exp(0.25*rng.NormFloat64()), noise: 0.06 + 0.04*rng.Float64(), met: map[*pattern]bool{}}
}

// ear is a listener's hearing of one page.
type ear struct {
	*listener
	files    map[string][]byte
	patterns map[string]*pattern
	familiar map[string]bool
}

func (l *listener) listen(v trial.View, files [][]byte) (*ear, error) {
	if len(files) != len(v.Sounds) {
		return nil, fmt.Errorf("the page has %d sounds, but %d arrived", len(v.Sounds), len(files))
	}
	e := &ear{listener: l, files: map[string][]byte{}, patterns: map[string]*pattern{}, familiar: map[string]bool{}}
	for i, sound := range v.Sounds {
		p, err := l.hearing.pattern(files[i])
		if err != nil {
			return nil, err
		}
		e.files[sound.Slot], e.patterns[sound.Slot], e.familiar[sound.Slot] = files[i], p, l.met[p]
	}
	for _, p := range e.patterns {
		l.met[p] = true
	}
	return e, nil
}

// Difference is surest about sounds that are the same, as people are.
func (e *ear) Difference(a, b string) float64 {
	db := e.patterns[a].distanceDB(e.patterns[b])
	heard := db / (db + e.halfDB)
	return math.Abs(heard + e.rng.NormFloat64()*e.noise*min(0.25+3*heard, 1))
}

func (e *ear) Quality(slot string) float64 {
	return e.patterns[slot].clarity() + e.rng.NormFloat64()*e.noise
}

func (e *ear) Familiar(slot string) bool { return e.familiar[slot] }

func (e *ear) Signal(slot string) audio.Signal {
	signal, _ := audiofile.Decode("sound", e.files[slot]) // listen has decoded it before
	return signal
}

func (e *ear) Rand() *rand.Rand { return e.rng }
