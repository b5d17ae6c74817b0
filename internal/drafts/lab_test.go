package drafts

import (
	"archive/zip"
	"bytes"
	"slices"
	"strings"
	"testing"

	"auricle/internal/fault"
	"auricle/internal/store"
	"auricle/internal/testkit"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
	"auricle/stimuli/dsp"
)

func TestMain(m *testing.M) { testkit.Main(m) }

var must = testkit.Must

// lab is an installation with two experimenters.
type lab struct {
	Service
	t        *testing.T
	ada, ben store.User
}

func newLab(t *testing.T) lab {
	catalogue, _ := testkit.Site(t)
	ada, err := catalogue.DB.AddUser(t.Context(), "ada", store.Experimenter)
	must(t, err)
	ben, err := catalogue.DB.AddUser(t.Context(), "ben", store.Experimenter)
	must(t, err)
	return lab{Service{catalogue}, t, ada, ben}
}

const rateHz = 24000

// noise is one second of the same noise, after some silence and at some gain.
func noise(t *testing.T, silentFrames int, gain float64) []byte {
	var wav bytes.Buffer
	x := slices.Concat(make([]float64, silentFrames), dsp.PinkNoise(rateHz, rateHz, 1))
	must(t, audiofile.WriteWAV(&wav, audio.Signal{RateHz: rateHz, Channels: [][]float64{x}}.Scaled(gain/20)))
	return wav.Bytes()
}

func zipped(t *testing.T, files map[string][]byte) *bytes.Buffer {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for name, data := range files {
		entry, err := w.Create(name)
		must(t, err)
		_, _ = entry.Write(data)
	}
	must(t, w.Close())
	return &archive
}

func (l lab) create(user store.User, start Start) string {
	l.t.Helper()
	e, err := l.Create(l.t.Context(), user, start)
	must(l.t, err)
	return e.ID
}

func (l lab) draft(id string) Draft {
	l.t.Helper()
	d, err := l.Get(l.t.Context(), id)
	must(l.t, err)
	return d
}

func (l lab) save(user store.User, id string, e Edit) Draft {
	l.t.Helper()
	e.Revision = l.draft(id).Number
	d, err := l.Save(l.t.Context(), user, id, e)
	must(l.t, err)
	return d
}

// findings lists the draft's findings of one severity, each as "PATH: CAUSE".
func (l lab) findings(id, severity string) (list []string) {
	l.t.Helper()
	v, err := l.Check(l.t.Context(), id)
	must(l.t, err)
	for _, f := range v.Findings {
		if f.Severity == severity {
			list = append(list, strings.Join(f.Path, "/")+": "+f.Cause)
		}
	}
	return list
}

func (l lab) publish(id string) store.Publication {
	l.t.Helper()
	must(l.t, l.db().RequestPublication(l.t.Context(), id, l.draft(id).Number))
	must(l.t, l.Publish(l.t.Context(), id))
	p, err := l.db().Publication(l.t.Context(), id)
	must(l.t, err)
	return p
}

// expectLines wants as many lines as there are phrases, each with its phrase.
func expectLines(t *testing.T, lines []string, phrases ...string) {
	t.Helper()
	if !slices.EqualFunc(lines, phrases, strings.Contains) {
		t.Errorf("got %q, want %q", lines, phrases)
	}
}

func expectFault(t *testing.T, what string, err error, kind fault.Kind) {
	t.Helper()
	if err == nil || fault.KindOf(err) != kind {
		t.Errorf("%s: got %v, want a fault of kind %d", what, err, kind)
	}
}
