package trial

import (
	"cmp"
	"slices"
)

// Attributes holds the settings of a method that can rate several qualities, each in a block of trials.
type Attributes struct {
	List           []Attribute `json:"attributes" doc:"The qualities to rate, each in its own block of trials."`
	AttributeOrder Order       `json:"attribute_order" enum:"random,fixed,latin_square" doc:"The order of the blocks that are not pinned first. Default: random."`
}

// Attribute is one quality.
type Attribute struct {
	Name       string   `key:"true"`
	Title      string   `json:"title" doc:"What the subject sees. Default: the attribute's name."`
	Definition string   `json:"definition" short:"true" doc:"Markdown shown before the block and on each of its trials."`
	First      bool     `json:"first" doc:"Pin this block before those that are not pinned."`
	Labels     []string `json:"labels" doc:"The words beside a slider, from its bottom to its top."`
}

// Sections gives the items one section for each attribute, in this subject's order.
func (a *Attributes) Sections(p *Planner, b *Block, items []Item) []Section {
	if len(a.List) == 0 {
		return []Section{{Items: items}}
	}
	var pinned, rest []Section
	for _, attribute := range a.List {
		section := Section{Name: attribute.Name, Items: items, Introduced: len(a.List) > 1}
		if attribute.First {
			pinned = append(pinned, section)
		} else {
			rest = append(rest, section)
		}
	}
	return append(pinned, Arrange(p, a.AttributeOrder, b.ID+"/attributes", rest)...)
}

// Of returns the attribute that a page rates, with its title filled in; it is zero if there is none.
func (a *Attributes) Of(page Page) Attribute {
	i := slices.IndexFunc(a.List, func(at Attribute) bool { return at.Name == page.Section })
	if i < 0 {
		return Attribute{}
	}
	attribute := a.List[i]
	attribute.Title = cmp.Or(attribute.Title, attribute.Name)
	return attribute
}
