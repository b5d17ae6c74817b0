package trial

import "fmt"

// Limits on a flow, over all of its steps and groups.
const (
	// maxItems bounds the items that its methods choose from, and MaxPages the pages that they plan.
	maxItems = 100_000
	MaxPages = 10_000
)

// Admits reports whether the flow has room for n more items, and is a problem if not.
func (c *Checker) Admits(n int) bool {
	if c.items+n > maxItems && !c.Overrun {
		c.Overrun = true
		c.Problem(nil, fmt.Sprintf("with %s, the flow has over %d different trials to choose from", c.StepID, maxItems), "use fewer materials, conditions or pairs, or split the experiment")
	}
	return !c.Overrun
}

// tooMany tells the planner of a schedule that is too long even to lay out.
func (b *Block) tooMany(p *Planner, sections []Section) bool {
	trials := 0
	for _, section := range sections {
		trials += len(section.Items) * b.Repetitions
	}
	p.Overrun = p.Overrun || trials > MaxPages
	return p.Overrun
}
