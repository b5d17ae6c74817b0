package decode

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"
)

// Pair is one entry of a YAML map.
type Pair struct{ Key, Value *yaml.Node }

// Pairs lists a map's entries in order, with "<<" merges expanded. Other nodes have none.
func (d *Decoder) Pairs(n *yaml.Node) []Pair {
	if n.Kind != yaml.MappingNode {
		return nil
	}
	var pairs, merged []Pair
	seen := map[string]int{}
	for entry := range slices.Chunk(n.Content, 2) {
		key, value := Resolve(entry[0]), entry[1]
		first, repeated := seen[key.Value]
		switch {
		case key.Tag == "!!merge":
			merged = append(merged, d.Pairs(Resolve(value))...)
			if Resolve(value).Kind == yaml.SequenceNode {
				for _, item := range Resolve(value).Content {
					merged = append(merged, d.Pairs(Resolve(item))...)
				}
			}
		case repeated:
			d.Problem(key.Line, fmt.Sprintf("%q is given twice; it is also on line %d", key.Value, first), "rename or remove one of them")
		default:
			seen[key.Value] = key.Line
			pairs = append(pairs, Pair{key, value})
		}
	}
	for _, p := range merged {
		if _, overridden := seen[p.Key.Value]; !overridden {
			seen[p.Key.Value] = p.Key.Line
			pairs = append(pairs, p)
		}
	}
	return pairs
}

// Resolve follows an alias to its anchor.
func Resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// IsNull reports whether no value was written.
func IsNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

func null(line int) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null", Line: line} }

func describe(n *yaml.Node) string {
	switch n.Kind {
	case yaml.SequenceNode:
		return "a list"
	case yaml.MappingNode:
		return "a map"
	default:
		return fmt.Sprintf("the value %q", n.Value)
	}
}
