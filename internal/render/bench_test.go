package render_test

import (
	"testing"

	"auricle/experiments/examples"
	"auricle/internal/blobs"
	"auricle/internal/render"
)

// BenchmarkDemo renders and encodes what the first "serve --demo" does.
func BenchmarkDemo(b *testing.B) {
	for b.Loop() {
		r := render.Renderer{Store: blobs.New(blobs.Disk(b.TempDir()))}
		for _, name := range examples.Demo {
			source, err := examples.Source(name)
			must(b, err)
			_, m, err := r.Prepare(b.Context(), render.Draft{Name: name + ".yaml", Source: source}, true)
			must(b, err)
			must(b, r.Encode(b.Context(), m))
		}
	}
}
