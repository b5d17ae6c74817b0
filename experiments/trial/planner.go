package trial

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// Order is how a list is arranged for each subject.
type Order string

// The orders.
const (
	Random      Order = "random"
	Fixed       Order = "fixed"
	LatinSquare Order = "latin_square"
)

// Draw records that a subject got one option of a balanced choice.
type Draw struct {
	Name   string
	Option int
}

// Planner makes the random and the balanced choices of one subject's plan.
type Planner struct {
	*rand.Rand
	// Draws are the balanced choices made so far.
	Draws []Draw
	// Group is the subject's between-subject group, which is drawn before all else.
	Group string
	// Overrun is set if a step was left out for having over MaxPages trials.
	Overrun bool

	coverage func() map[Draw]int
}

// NewPlanner starts a plan. Coverage counts the subjects who hold each draw; it is called
// only if the plan has a balanced choice.
func NewPlanner(seed uint64, coverage func() map[Draw]int) *Planner {
	return &Planner{Rand: rand.New(rand.NewPCG(seed, 0)), coverage: coverage}
}

// Least picks the k of n options that the fewest subjects hold, in ascending order. It counts
// the subject's own group first, so that no order or item goes with one group, and then everybody.
// Ties are broken at random.
func (p *Planner) Least(name string, k, n int) []int {
	held := p.coverage()
	inGroup := name
	if p.Group != "" {
		inGroup += "/in/" + p.Group
	}
	options := p.Perm(n)
	slices.SortStableFunc(options, func(a, b int) int {
		return cmp.Or(held[Draw{inGroup, a}]-held[Draw{inGroup, b}], held[Draw{name, a}]-held[Draw{name, b}])
	})
	options = options[:k]
	slices.Sort(options)
	for _, option := range options {
		p.Draws = append(p.Draws, Draw{name, option})
		if inGroup != name {
			p.Draws = append(p.Draws, Draw{inGroup, option})
		}
	}
	return options
}

// Share returns the k items of a list that the fewest subjects hold, or all of them if k is 0.
func Share[T any](p *Planner, name string, k int, list []T) []T {
	if k == 0 || k >= len(list) {
		return list
	}
	return pick(list, p.Least(name, k, len(list)))
}

// Arrange returns a copy of a list in this subject's order. The name tells one Latin square
// of an experiment from another.
func Arrange[T any](p *Planner, order Order, name string, list []T) []T {
	n := len(list)
	switch {
	case order == Fixed || n < 2:
		return slices.Clone(list)
	case order == LatinSquare:
		return pick(list, williamsRow(n, p.Least(name, 1, n*(1+n%2))[0]))
	default:
		return Shuffled(p, list)
	}
}

// Shuffled returns a copy of a list in random order.
func Shuffled[T any](p *Planner, list []T) []T { return pick(list, p.Perm(len(list))) }

func pick[T any](list []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = list[index]
	}
	return picked
}

// williamsRow returns one row of a Latin square in which every item follows every other
// equally often. Row r is 0, 1, n-1, 2, n-2, ... plus r, modulo n. An odd n needs 2n rows:
// the second n are the first n reversed.
//
// Reference: Williams (1949), doi:10.1071/CH9490149.
func williamsRow(n, r int) []int {
	row := make([]int, n)
	for i := range row {
		if i%2 == 1 {
			row[i] = (r + (i+1)/2) % n
		} else {
			row[i] = (r + n - i/2) % n
		}
	}
	if r >= n {
		slices.Reverse(row)
	}
	return row
}
