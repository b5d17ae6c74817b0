package library

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"auricle/internal/store"
)

func named(names ...string) (files []store.LibraryFile) {
	for i, name := range names {
		files = append(files, store.LibraryFile{ID: int64(i + 1), Name: name + ".wav", Facts: store.FileFacts{Kind: "audio"}})
	}
	return files
}

func TestEveryUsualLayoutGivesTheSameGrid(t *testing.T) {
	materials, conditions := []string{"jazz", "male_speech"}, []string{"reference", "aac", "opus_64", "low_anchor"}
	for _, layout := range [][2]string{ // of the references, and of the others
		{"M/ref", "M/C"}, {"study/audio/M/Reference", "study/audio/M/C"}, {"original/M", "C/M"}, {"M", "C/M"}, {"M", "M_C"},
		{"M_ref", "M_C"}, {"M - Original", "M - C"}, {"ref_M", "C_M"}, {"M/M_ref", "M/M_C"}, {"M/M", "M/M_C"}, {"ref/M_ref", "C/M_C"},
	} {
		var names []string
		for _, material := range materials {
			for c, condition := range []string{"", "aac", "opus_64", "anchor35"} {
				names = append(names, strings.NewReplacer("M", material, "C", condition).Replace(layout[min(c, 1)]))
			}
		}
		if got, want := fmt.Sprint(propose(named(names...))), fmt.Sprint(Grid{materials, conditions, [][]int64{{1, 2, 3, 4}, {5, 6, 7, 8}}}); got != want {
			t.Errorf("%q: got %s, want %s", layout, got, want)
		}
	}
}

func TestIrregularFolders(t *testing.T) {
	for names, want := range map[string]string{
		"jazz male_speech female_speech":              "{[female_speech jazz male_speech] [reference] [[3] [1] [2]]}",
		"song/ref song/lp7k song/mp3":                 "{[song] [reference mp3 mid_anchor] [[1 3 2]]}",
		"jazz_a jazz_b rock_a rock_b":                 "{[jazz rock] [a b] [[1 2] [3 4]]}",
		"jazz/ref jazz/A jazz/b rock/ref rock/a":      "{[jazz rock] [reference A b] [[1 2 3] [4 5 0]]}",
		"jazz/ref jazz/orig jazz/x rock/ref rock/x":   "{[jazz rock] [reference reference_2 x] [[2 1 3] [4 0 5]]}",
		"guitar_solo piano_duet drum_kit street_band": "{[drum_kit guitar_solo piano_duet street_band] [reference] [[3] [1] [2] [4]]}",
	} {
		if got := fmt.Sprint(propose(named(strings.Fields(names)...))); got != want {
			t.Errorf("%s: got %s, want %s", names, got, want)
		}
	}
}

func TestEveryFileGetsOneCell(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		names := rapid.SliceOfN(rapid.StringMatching(`(ref|a|A|b|_|-)+(/(ref|a|é|_| )+){0,2}`), 0, 12).Draw(t, "names")
		cells := slices.DeleteFunc(slices.Concat(propose(named(names...)).Files...), func(id int64) bool { return id == 0 })
		slices.Sort(cells)
		if len(cells) != len(names) || len(slices.Compact(cells)) != len(names) {
			t.Fatalf("the cells hold %v", cells)
		}
	})
}
