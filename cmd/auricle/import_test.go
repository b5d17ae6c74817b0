package main

import (
	"path/filepath"
	"testing"
)

func TestTheUsualRootOfAConfig(t *testing.T) {
	app := t.TempDir()
	t.Chdir(app)
	for config, want := range map[string]string{"configs/a.yaml": app, "old/configs/2024/a.yaml": filepath.Join(app, "old"), "mine/a.yaml": "."} {
		if got := usualRoot(filepath.FromSlash(config)); got != want {
			t.Errorf("%s has the root %q, want %q", config, got, want)
		}
	}
}
