package e2e

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestImportsPointDown(t *testing.T) {
	t.Parallel()
	layers := []string{"cmd", "web", "internal", "experiments", "analysis", "stimuli", "migrations"}
	layer := func(path string) int {
		folder, _, _ := strings.Cut(strings.TrimPrefix(path, "auricle/"), "/")
		return slices.Index(layers, folder)
	}
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "auricle/...").Output()
	must(t, err)
	checked := 0
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := paths[0]
		for _, to := range paths[1:] {
			ours := strings.HasPrefix(to, "auricle/")
			if ours && layer(to) < layer(from) {
				t.Errorf("%s imports %s, which is above it", from, to)
			}
			if !ours && layer(from) > layer("internal") && (to == "net/http" || to == "database/sql" || strings.Contains(to, "/pgx")) {
				t.Errorf("%s must know neither HTTP nor SQL, but imports %s", from, to)
			}
			checked++
		}
	}
	if checked == 0 {
		t.Error("go list named no imports")
	}
}
