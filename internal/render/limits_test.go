package render

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"auricle/internal/blobs"
)

func lower(t *testing.T, limit *int64, to int64) {
	was := *limit
	*limit = to
	t.Cleanup(func() { *limit = was })
}

// prepareAt10kHz makes each second of sound 10,000 samples.
func prepareAt10kHz(t *testing.T, source string) (storedAny bool, err error) {
	dir := t.TempDir()
	_, _, err = Renderer{Store: blobs.New(blobs.Disk(dir))}.Prepare(t.Context(), Draft{Name: "study.yaml", Source: []byte("sample_rate: 10000\n" + source)}, false)
	entries, _ := os.ReadDir(dir)
	return len(entries) > 0, err
}

func TestLimitOnAllStimuli(t *testing.T) {
	lower(t, &maxTotalSamples, 200_000)
	for name, c := range map[string]struct {
		firstS, othersS float64 // of 20 materials
		refused, stored bool
	}{
		"at the limit":            {1, 1, false, true},
		"all a little too long":   {1.001, 1.001, true, false},
		"one long among short":    {18.1, 0.1, false, true},
		"one too long among them": {18.2, 0.1, true, true},
	} {
		source := "materials:\n"
		for i, seconds := 0, c.firstS; i < 20; i, seconds = i+1, c.othersS {
			source += fmt.Sprintf("  m%d: {tone: {frequency_hz: 100, seconds: %g}}\n", i, seconds)
		}
		stored, err := prepareAt10kHz(t, source)
		if (err != nil) != c.refused || stored != c.stored || err != nil && !strings.Contains(err.Error(), "fix: shorten the materials") {
			t.Errorf("%s: stored: %t; got %v", name, stored, err)
		}
	}
}

func TestLimitOnAllResponses(t *testing.T) {
	// Two responses: using one again, or as a fallback, takes no more room.
	const source = `materials: {m: {tone: 100}}
conditions:
  a: {chain: [convolve: {response: &one {noise: {seconds: 1}}}, convolve: {response: *one}]}
  b: {chain: [convolve: {response: {subject: hptf, fallback: {noise: {seconds: 2}}}}]}`
	for limit, refused := range map[int64]bool{30_000: false, 29_999: true} {
		lower(t, &maxResponseSamples, limit)
		if _, err := prepareAt10kHz(t, source); (err != nil) != refused || err != nil && !strings.Contains(err.Error(), "responses have over") {
			t.Errorf("with room for %d samples: %v", limit, err)
		}
	}
}
