package webmushra

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// mapping is a YAML map being written, whose keys stay in order.
type mapping struct{ yaml.Node }

// newMap takes keys and values in turn.
func newMap(pairs ...any) *mapping {
	m := &mapping{yaml.Node{Kind: yaml.MappingNode}}
	for pair := range slices.Chunk(pairs, 2) {
		m.set(pair[0].(string), pair[1])
	}
	return m
}

// set adds a key, unless its text, list or map is empty.
func (m *mapping) set(key string, value any) *mapping {
	if n := toNode(value); n.Value != "" || len(n.Content) > 0 {
		m.setNode(key, n)
	}
	return m
}

func (m *mapping) setNode(key string, value *yaml.Node) *mapping {
	m.Content = append(m.Content, toNode(key), value)
	return m
}

func (m *mapping) get(key string) *yaml.Node {
	for pair := range slices.Chunk(m.Content, 2) {
		if pair[0].Value == key {
			return pair[1]
		}
	}
	return nil
}

// inline writes the map on one line.
func (m *mapping) inline() *mapping {
	m.Style = yaml.FlowStyle
	return m
}

func (m *mapping) equal(other *mapping) bool { return sameNode(&m.Node, &other.Node) }

func sameNode(a, b *yaml.Node) bool {
	return a.Value == b.Value && slices.EqualFunc(a.Content, b.Content, sameNode)
}

func toNode(value any) *yaml.Node {
	switch v := value.(type) {
	case *mapping:
		return &v.Node
	case string:
		// Older YAML readers would take these words for a merge or a switch.
		n := &yaml.Node{}
		if n.SetString(v); slices.Contains([]string{"<<", "yes", "no", "on", "off"}, strings.ToLower(v)) {
			n.Style = yaml.DoubleQuotedStyle
		} else if n.Style == 0 && strings.Contains(v, "\u00a0") {
			n.Style = yaml.SingleQuotedStyle // unquoted, a no-break space after a colon is read as a space
		}
		return n
	case []string:
		items := make([]any, len(v))
		for i, item := range v {
			items[i] = item
		}
		return toNode(items)
	case []any:
		// A few plain values go on one line.
		const mostColumns = 90
		list, columns := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}, 0
		for _, item := range v {
			n := toNode(item)
			if columns += len(n.Value) + 2; n.Kind != yaml.ScalarNode || columns > mostColumns {
				list.Style = 0
			}
			list.Content = append(list.Content, n)
		}
		return list
	default:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(v)}
	}
}
