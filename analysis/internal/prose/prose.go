// Package prose puts lists and counts into words.
package prose

import (
	"fmt"
	"slices"
	"strings"
)

// List returns "a", "a and b" or "a, b and c". A very long list ends in a count.
func List(items []string) string { return join(items, " and ") }

// AnyOf is List with "or".
func AnyOf(items []string) string { return join(items, " or ") }

func join(items []string, last string) string {
	const most = 30
	if len(items) > most {
		items = append(slices.Clone(items[:most-1]), fmt.Sprintf("%d more", len(items)-most+1))
	}
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + last + items[len(items)-1]
}

// Count returns "1 listener" or "2 listeners".
func Count(n int, noun string) string {
	return fmt.Sprintf("%d %s", n, Pick(n, noun, noun+"s"))
}

// Pick returns the form that agrees with a count of n.
func Pick(n int, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}
