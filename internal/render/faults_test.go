package render_test

import (
	"errors"
	"strings"
	"testing"

	"auricle/internal/blobs"
	"auricle/internal/render"
)

func TestAPanicWhileRenderingIsAnError(t *testing.T) {
	f := newFolder(t)
	const source = "sample_rate: 8000\nmaterials: {m: m.wav}\nconditions: [a, b, c]" // with the rate given, only workers read files
	broken := render.Draft{Name: "study.yaml", Source: []byte(source), Files: func(string) ([]byte, error) { panic("a bug") }}
	if _, _, err := f.renderer.Prepare(t.Context(), broken, false); err == nil || !strings.Contains(err.Error(), "a bug") {
		t.Errorf("got %v", err)
	}
	f.wav("m.wav", 8000, []float64{0.5})
	f.write(source) // no core was left taken
}

func TestRestoreTakesOnlyTheSameBytes(t *testing.T) {
	f, ctx := newFolder(t), t.Context()
	e, m, err := f.renderer.Prepare(ctx, render.Draft{Name: "study.yaml", Source: []byte("materials: {m: {noise: {seconds: 0.1}}}")}, false)
	must(t, err)
	must(t, f.renderer.Encode(ctx, m))
	s, empty := m.Stimuli[0], newFolder(t).renderer
	for _, hash := range []string{s.Audio, s.Served} {
		must(t, errors.Join(empty.Restore(ctx, e, m, s, hash), empty.Store.Verify(ctx, hash)))
	}
	// As if an earlier engine had published other samples.
	s.Audio, s.Served = blobs.Hash([]byte("master")), blobs.Hash([]byte("served"))
	for _, hash := range []string{s.Audio, s.Served} {
		if err := empty.Restore(ctx, e, m, s, hash); !errors.Is(err, render.ErrChanged) {
			t.Errorf("got %v", err)
		}
	}
}
