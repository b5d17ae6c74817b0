package results

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
)

// measured matches a number with decimals that stands as a word, as gains and residuals do.
var measured = regexp.MustCompile(` [-+]?\d+\.\d+\b`)

// summaries maps each note to itself or, where several differ only in such numbers, to one that gives their ranges.
func summaries(notes []string) map[string]string {
	const fewestSummed = 3
	alike, summary := map[string][]string{}, map[string]string{}
	for _, note := range notes {
		if _, seen := summary[note]; !seen {
			pattern := measured.ReplaceAllString(note, "\x00")
			alike[pattern], summary[note] = append(alike[pattern], note), note
		}
	}
	for _, family := range alike {
		if len(family) >= fewestSummed {
			text := withRanges(family)
			for _, note := range family {
				summary[note] = text
			}
		}
	}
	return summary
}

func withRanges(family []string) string {
	var numbers [][]string
	for _, note := range family {
		numbers = append(numbers, measured.FindAllString(note, -1))
	}
	place := -1
	bySize := func(a, b []string) int {
		x, _ := strconv.ParseFloat(a[place][1:], 64)
		y, _ := strconv.ParseFloat(b[place][1:], 64)
		return cmp.Compare(x, y)
	}
	return measured.ReplaceAllStringFunc(family[0], func(string) string {
		place++
		low, high := slices.MinFunc(numbers, bySize)[place], slices.MaxFunc(numbers, bySize)[place]
		if low == high {
			return low
		}
		return " between" + low + " and" + high
	})
}

// summarised gives the summaries of some notes, each once.
func summarised(notes []string, summary map[string]string) (lines []string) {
	for _, note := range notes {
		lines = union(lines, summary[note])
	}
	return lines
}
