package table

import (
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/textfile"
)

var fixedNames = []string{"subject", "trial", "condition", "score"}

// header is where a file's column names are, and what they say.
type header struct {
	line, start, end int // its line number and byte range
	delimiter        rune
	width            int
	fixed            [4]int // positions of fixedNames
	extraAt          []int
	extraNames       []string
}

// findHeader looks near the top of the text for a line that names the four fixed columns.
func findHeader(file, text string) (header, textfile.Problems) {
	const linesSearched = 100
	nearest := textfile.Problem{File: file, Cause: "no line names the columns " + strings.Join(fixedNames, ", "),
		Fix: "start the table with the header subject,trial,condition,score and give each answer a row"}
	fewestMissing := len(fixedNames)
	var h header
	for line := range strings.Lines(text) {
		if h.line, h.start, h.end = h.line+1, h.end, h.end+len(line); h.line > linesSearched {
			break
		}
		for _, h.delimiter = range ",;\t|" {
			names, err := newCSV(line, h.delimiter).Read()
			if err != nil {
				continue
			}
			missing := h.locateFixed(names)
			if len(missing) == 0 {
				problems := h.nameExtras(file, names)
				return h, problems
			}
			if len(missing) < fewestMissing {
				fewestMissing, nearest.Line = len(missing), h.line
				nearest.Cause = "the header has no column named " + strings.Join(missing, " or ")
			}
		}
	}
	return h, textfile.Problems{nearest}
}

func (h *header) locateFixed(names []string) (missing []string) {
	for i, want := range fixedNames {
		h.fixed[i] = slices.IndexFunc(names, func(name string) bool { return Fold(name) == want })
		if h.fixed[i] < 0 {
			missing = append(missing, want)
		}
	}
	return missing
}

func (h *header) nameExtras(file string, names []string) (problems textfile.Problems) {
	for strings.TrimSpace(names[len(names)-1]) == "" {
		names = names[:len(names)-1]
	}
	h.width = len(names)
	// A header that restyles the fixed names has restyled the others too.
	restyled := strings.TrimSpace(names[h.fixed[0]]) != fixedNames[0]
	seen := map[string]bool{}
	for i, name := range names {
		if name = unguard(strings.TrimSpace(name)); name == "" {
			continue // such as the row numbers that R and pandas write
		}
		if seen[Fold(name)] {
			problems = append(problems, textfile.Problem{File: file, Line: h.line,
				Cause: fmt.Sprintf("two columns are named %q", name), Fix: "rename or delete one of them"})
		}
		seen[Fold(name)] = true
		if restyled {
			name = Fold(name)
		}
		if !slices.Contains(h.fixed[:], i) {
			h.extraAt, h.extraNames = append(h.extraAt, i), append(h.extraNames, name)
		}
	}
	return problems
}
