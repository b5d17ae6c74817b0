package render

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"

	"auricle/stimuli/audiofile"
)

// Write puts each stimulus into a folder as MATERIAL/CONDITION.wav, beside manifest.json.
func (r Renderer) Write(ctx context.Context, m *Manifest, dir string) error {
	err := r.each(ctx, "Writing", len(m.Stimuli), func(ctx context.Context, i int) error {
		signal, err := r.Signal(ctx, m, m.Stimuli[i])
		if err != nil {
			return err
		}
		wav := wavBuffer(len(signal.Channels), signal.Frames())
		if err := audiofile.WriteWAV(wav, signal); err != nil {
			return err
		}
		return writeFile(dir, m.Stimuli[i].File, wav.Bytes())
	})
	if err != nil {
		return err
	}
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return writeFile(dir, "manifest.json", append(text, '\n'))
}

func writeFile(dir, name string, data []byte) error {
	path := filepath.Join(dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o644)
}

// Overwrites returns a file of the experiment, which lies in sourceDir, that Write would replace.
func (m *Manifest) Overwrites(sourceDir, outDir string) (path string, found bool) {
	for _, s := range m.Stimuli {
		target, err := os.Stat(filepath.Join(outDir, s.File))
		if err != nil {
			continue
		}
		for path := range m.Files {
			if source, err := os.Stat(resolve(sourceDir, path)); err == nil && os.SameFile(source, target) {
				return path, true
			}
		}
	}
	return "", false
}
