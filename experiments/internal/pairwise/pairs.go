package pairwise

import (
	"fmt"
	"slices"

	"auricle/experiments/trial"
)

// checkPairs checks a list of pairs, and by default tests just the conditions that it names.
func (s *step) checkPairs(c *trial.Checker) (wellFormed bool) {
	wellFormed = true
	if s.Neighbours > 0 && (s.Pairs != nil || s.Pick > 0) {
		c.Problem(&s.Neighbours, "neighbours chooses the pairs, and so do pairs and pick", "use neighbours alone, or remove it")
	}
	var named []string
	for i, pair := range s.Pairs {
		if len(pair) != 2 || pair[0] == pair[1] {
			c.Problem(&s.Pairs[i], "a pair needs two different conditions", "write it as in \"pairs: [[a, b], [b, c]]\"")
			wellFormed = false
			continue
		}
		for j, name := range pair {
			switch {
			case !c.Condition(&pair[j]):
			case name == s.Reference || s.Conditions != nil && !slices.Contains(s.Conditions, name):
				c.Problem(&pair[j], fmt.Sprintf("%q is in a pair, but not among the conditions that this step compares", name),
					"add it to conditions; the open reference cannot be in a pair")
			case !slices.Contains(named, name):
				named = append(named, name)
			}
		}
	}
	if s.Conditions == nil {
		s.Conditions = named
	}
	return wellFormed
}

func (s *step) lists(a, b string) bool {
	return slices.ContainsFunc(s.Pairs, func(pair []string) bool { return slices.Contains(pair, a) && slices.Contains(pair, b) })
}

// checkConnected refuses a design whose conditions cannot be put on one scale.
func (s *step) checkConnected(c *trial.Checker, items []trial.Item) {
	if len(s.conditions) == 0 {
		return
	}
	reached := map[string]bool{s.conditions[0]: true}
	for range s.conditions {
		for _, item := range items {
			if pair := pairOf(item); reached[pair[0].Condition] || reached[pair[1].Condition] {
				reached[pair[0].Condition], reached[pair[1].Condition] = true, true
			}
		}
	}
	for _, name := range s.conditions {
		if !reached[name] {
			c.Problem(&s.Pairs, fmt.Sprintf("no chain of pairs links %q to %q, so they cannot be put on one scale", name, s.conditions[0]),
				"add a pair that joins the two groups")
			return
		}
	}
}
