package library

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"auricle/experiments/trial"
	"auricle/internal/fault"
	"auricle/internal/store"
)

// Grid lays files out by material and condition.
type Grid struct {
	Materials  []string  `json:"materials"`
	Conditions []string  `json:"conditions" doc:"The one called reference holds the materials themselves."`
	Files      [][]int64 `json:"files" doc:"For each material, the library file of each condition, or 0."`
}

// A reading takes a file's path, without extension and common folders, as a material and a condition.
// An empty condition is the material itself.
type reading func(name string) (material, condition string)

// Grid proposes a grid for some of a user's files.
func (s Service) Grid(ctx context.Context, user int64, ids []int64) (Grid, error) {
	const mostFiles = 2000
	if len(ids) > mostFiles {
		return Grid{}, fault.New(fault.Invalid, "a grid holds at most %d files\n  fix: add them a folder at a time", mostFiles)
	}
	files, err := s.Files(ctx, user, ids)
	return propose(files), err
}

// propose finds the reading of the audio files' names that fills a grid best. Every file gets a cell.
func propose(files []store.LibraryFile) Grid {
	files = slices.DeleteFunc(slices.Clone(files), func(f store.LibraryFile) bool { return f.Facts.Kind != "audio" })
	slices.SortFunc(files, func(a, b store.LibraryFile) int { return strings.Compare(a.Name, b.Name) })
	files = slices.CompactFunc(files, func(a, b store.LibraryFile) bool { return a.ID == b.ID })
	folder, names := trimmedNames(files)
	best, _ := lay(files, names, func(name string) (string, string) { return name, "" })
	bestScore := 0.7 // a grid with more gaps than this allows is likelier a plain list of materials
	for _, read := range readings(folder, names) {
		for _, read := range []reading{read, swapped(read)} {
			if grid, score := lay(files, names, read); score > bestScore {
				best, bestScore = grid, score
			}
		}
	}
	return best
}

func trimmedNames(files []store.LibraryFile) (folder string, names []string) {
	for _, f := range files {
		names = append(names, strings.TrimSuffix(f.Name, path.Ext(f.Name)))
	}
	for len(names) > 0 {
		top, _, _ := strings.Cut(names[0], "/")
		if slices.ContainsFunc(names, func(name string) bool { return !strings.HasPrefix(name, top+"/") }) {
			break
		}
		for i := range names {
			folder, names[i] = top, names[i][len(top)+1:]
		}
	}
	return folder, names
}

const separators = "_- ./"

// readings lists the ways to split names, the more usual first.
func readings(folder string, names []string) []reading {
	list := []reading{byFolder, byStem(names)}
	for n := 1; n <= 4; n++ {
		list = append(list, atSeparator(n), atSeparator(-n))
	}
	if slices.ContainsFunc(names, func(name string) bool { return role(name) == trial.Reference }) {
		list = append(list, func(name string) (string, string) { return folder, name })
	}
	return list
}

func swapped(read reading) reading {
	return func(name string) (string, string) {
		material, condition := read(name)
		if condition == "" {
			return material, ""
		}
		return condition, material
	}
}

// byFolder also reads speech/speech_opus as speech and opus.
func byFolder(name string) (string, string) {
	folder, file := path.Split(name)
	if folder == "" {
		return file, ""
	}
	repeated := path.Base(folder)
	for _, separator := range separators {
		file = strings.TrimSuffix(strings.TrimPrefix(file, repeated+string(separator)), string(separator)+repeated)
	}
	if file == repeated {
		file = ""
	}
	return folder[:len(folder)-1], file
}

// atSeparator splits at the nth separator, counted from the end if n is negative.
func atSeparator(n int) reading {
	return func(name string) (string, string) {
		places := separatorRun.FindAllStringIndex(name, -1)
		i := n - 1
		if n < 0 {
			i = len(places) + n
		}
		if i < 0 || i >= len(places) {
			return name, ""
		}
		return name[:places[i][0]], name[places[i][1]:]
	}
}

var separatorRun = regexp.MustCompile(`[_\- /]+`)

// byStem learns the materials' names from the references, so that both parts may hold separators:
// male_speech_ref, or a plain male_speech, explains male_speech_opus_64.
func byStem(names []string) reading {
	var marked, plain []string
	for _, name := range names {
		if stem, last := atSeparator(-1)(name); role(last) == trial.Reference {
			marked = append(marked, stem)
		} else if first, stem := atSeparator(1)(name); role(first) == trial.Reference && stem != "" {
			marked = append(marked, stem)
		} else if slices.ContainsFunc(names, func(other string) bool { return strings.HasPrefix(other, name+"_") }) {
			plain = append(plain, name)
		}
	}
	slices.SortFunc(marked, func(a, b string) int { return len(b) - len(a) })
	stems := slices.Concat(marked, plain)
	return func(name string) (string, string) {
		for _, stem := range stems {
			if rest, ok := strings.CutPrefix(name, stem); ok && (rest == "" || strings.Contains(separators, rest[:1])) {
				return stem, rest
			}
			if rest, ok := strings.CutSuffix(name, stem); ok && strings.Contains(separators, rest[len(rest)-1:]) {
				return stem, rest
			}
		}
		return name, ""
	}
}

var roles = map[string]*regexp.Regexp{
	trial.Reference: regexp.MustCompile(`^((hidden)?ref(erence|erenz)?s?|orig(inal)?s?|clean|dry|source|uncompressed|unprocessed)$`),
	trial.LowAnchor: regexp.MustCompile(`^(anchor|low(er)?anchor|anchorlow|(anchor|anc|lp|lpf|lowpass|anchorlp)(35|35k|3k5|35khz|3500|3500hz))$`),
	trial.MidAnchor: regexp.MustCompile(`^(mid(dle)?anchor|anchormid|(anchor|anc|lp|lpf|lowpass|anchorlp)(70|7k|7khz|7000|7000hz))$`),
}

// role recognises the common names of the reference and the anchors.
func role(condition string) string {
	letters := strings.ReplaceAll(separatorRun.ReplaceAllString(strings.ToLower(condition), ""), ".", "")
	for name, pattern := range roles {
		if pattern.MatchString(letters) {
			return name
		}
	}
	return ""
}

func tidy(name string) string { return strings.ReplaceAll(strings.Trim(name, separators), "/", "_") }

// lay fills a grid. The score is the share of its cells that have a file, with more for having
// several materials and a reference, and less for two files in one cell.
func lay(files []store.LibraryFile, names []string, read reading) (Grid, float64) {
	g := Grid{Materials: []string{}, Conditions: []string{}, Files: [][]int64{}}
	cells, clashes, references := map[[2]string]int64{}, 0, 0
	for i, f := range files {
		material, condition := read(names[i])
		material, condition = listed(&g.Materials, cmp.Or(tidy(material), "material")), cmp.Or(role(condition), tidy(condition), trial.Reference)
		for n, plain := 2, condition; cells[[2]string{material, strings.ToLower(condition)}] != 0; n++ {
			condition, clashes = fmt.Sprintf("%s_%d", plain, n), clashes+1
		}
		listed(&g.Conditions, condition)
		cells[[2]string{material, strings.ToLower(condition)}] = f.ID
	}
	rank := map[string]int{trial.Reference: -1, trial.LowAnchor: 1, trial.MidAnchor: 2}
	slices.SortStableFunc(g.Conditions, func(a, b string) int { return rank[a] - rank[b] })
	for _, material := range g.Materials {
		row := make([]int64, len(g.Conditions))
		for c, condition := range g.Conditions {
			row[c] = cells[[2]string{material, strings.ToLower(condition)}]
		}
		g.Files = append(g.Files, row)
		if g.Conditions[0] == trial.Reference && row[0] != 0 && slices.Max(append([]int64{0}, row[1:]...)) != 0 {
			references++
		}
	}
	if len(g.Conditions) < 2 || len(files) == len(g.Materials) {
		return g, 0
	}
	filled := float64(len(files)-2*clashes) / float64(len(g.Materials)*len(g.Conditions))
	return g, filled * (1 + 0.3*float64(min(len(g.Materials)-1, 1)) + float64(references)/float64(len(g.Materials)))
}

// listed returns a name as the list spells it, capitals aside, and adds it if it is new.
func listed(list *[]string, name string) string {
	if i := slices.IndexFunc(*list, func(other string) bool { return strings.EqualFold(other, name) }); i >= 0 {
		return (*list)[i]
	}
	*list = append(*list, name)
	return name
}
