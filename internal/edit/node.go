package edit

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// nodeOf writes a decoded JSON value as a person would: short lists on one line, paragraphs as blocks.
func nodeOf(value any) *yaml.Node {
	switch v := value.(type) {
	case string:
		n := scalar(v)
		if v == "<<" || strings.Contains(v, "\n") && (strings.TrimLeft(v, " \t\n") != v || strings.HasSuffix(v, "\n\n")) {
			n.Style = yaml.DoubleQuotedStyle // a block would lose the space around it
		}
		return n
	case float64:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: strconv.FormatFloat(v, 'f', -1, 64)}
	case bool:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: strconv.FormatBool(v)}
	case []any:
		n := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
		for _, item := range v {
			child := nodeOf(item)
			if n.Content = append(n.Content, child); child.Kind != yaml.ScalarNode {
				n.Style = 0
			}
		}
		return n
	case map[string]any:
		n := &yaml.Node{Kind: yaml.MappingNode}
		for _, key := range slices.Sorted(maps.Keys(v)) {
			n.Content = append(n.Content, nodeOf(key), nodeOf(v[key]))
		}
		return n
	default:
		return null()
	}
}
