package decode

import (
	"fmt"
	"strings"
)

// Suggest words the fix for an unknown name: the nearest known one, or else all of them.
func Suggest(typed string, known []string) string {
	if len(known) == 0 {
		return "remove it, or define it first"
	}
	letters := []rune(strings.ToLower(typed))
	best, limit := "", 1+len(letters)/3
	for _, name := range known {
		if d := editDistance(letters, []rune(strings.ToLower(name))); d <= limit && d < len(letters) {
			best, limit = name, d-1
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "use one of: " + strings.Join(known, ", ")
}

// editDistance is Levenshtein's.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			replace := diagonal
			if a[i] != b[j] {
				replace++
			}
			diagonal = row[j+1]
			row[j+1] = min(replace, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
