package analysis

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/analysis/internal/compute"
	"auricle/analysis/table"
	"auricle/analysis/textfile"
)

// parser reads a plan's nodes and collects every problem on the way.
type parser struct {
	file     string
	problems textfile.Problems
}

type entry struct{ key, value *yaml.Node }

func (p *parser) problem(at *yaml.Node, fix, format string, args ...any) {
	p.problems = append(p.problems, textfile.Problem{File: p.file, Line: at.Line, Cause: fmt.Sprintf(format, args...), Fix: fix})
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func (p *parser) entries(n *yaml.Node) (entries []entry) {
	if n = resolve(n); n.Kind != yaml.MappingNode {
		p.problem(n, "write it as {key: value, ...}", "keys and values are expected here")
		return nil
	}
	for pair := range slices.Chunk(n.Content, 2) {
		if slices.ContainsFunc(entries, func(e entry) bool { return e.key.Value == pair[0].Value }) {
			p.problem(pair[0], "keep one of them", "the key %q appears twice", pair[0].Value)
		}
		entries = append(entries, entry{pair[0], resolve(pair[1])})
	}
	return entries
}

func (p *parser) request(n *yaml.Node) (q Request) {
	entries := p.entries(n)
	find := func(key string) int {
		return slices.IndexFunc(entries, func(e entry) bool { return e.key.Value == key })
	}
	types := slices.Sorted(maps.Keys(compute.Types))
	if find("type") < 0 {
		p.problem(n, "add type: with one of "+strings.Join(types, ", "), "the request has no type")
		return q
	}
	q.Type = p.oneOf(entries[find("type")], types...)
	kind, known := compute.Types[q.Type]
	if !known {
		return q
	}
	allowed := slices.Concat(kind.Required, kind.Optional, []string{"where", "exclude_subjects"})
	for _, e := range entries {
		if slices.Contains(allowed, e.key.Value) {
			p.option(&q, e)
		} else if e.key.Value != "type" {
			p.problem(e.key, "use one of "+strings.Join(allowed, ", "), "%s has no option %q", q.Type, e.key.Value)
		}
	}
	for _, key := range kind.Required {
		if i := find(key); i < 0 || entries[i].value.Kind != yaml.ScalarNode && len(entries[i].value.Content) == 0 {
			p.problem(n, "add "+key+" to the request, with a value", "%s needs %s", q.Type, key)
		}
	}
	return q
}

func (p *parser) option(q *Request, e entry) {
	lists := map[string]*[]string{"by": &q.By, "within": &q.Within, "between": &q.Between, "factors": &q.Factors, "match": &q.Match,
		"exclude_subjects": &q.ExcludeSubjects, "reference": (*[]string)(&q.Reference), "mid_anchor": (*[]string)(&q.MidAnchor)}
	share := func(v float64) bool { return v > 0 && v < 1 }
	whole := func(least, most float64) func(float64) bool {
		return func(v float64) bool { return v == math.Floor(v) && v >= least && v <= most }
	}
	switch key := e.key.Value; key {
	case "where":
		q.Where = p.selection(e)
	case "x":
		q.X = p.selection(e)
	case "y":
		q.Y = p.selection(e)
	case "unit":
		q.Unit = p.oneOf(e, "rating", "subject")
	case "task":
		q.Task = p.oneOf(e, slices.Sorted(maps.Keys(compute.Tasks))...)
	case "level":
		q.Level = p.number(e, "a number between 0 and 1, such as 0.95", share)
	case "chance":
		q.Chance = p.number(e, "a number between 0 and 1, such as 0.5", share)
	case "minimum":
		q.Minimum = new(p.number(e, "a number, such as 8", func(v float64) bool { return math.Abs(v) < math.MaxFloat64 }))
	case "bound":
		q.Bound = p.number(e, "the largest difference that does not matter, in the scores' units, such as 5", func(v float64) bool { return v > 0 && v < math.MaxFloat64 })
	case "item":
		q.Item = p.text(e)
	case "method":
		q.Method = table.Fold(p.text(e))
	case "screening":
		q.Screening = p.screening(e)
	case "draws":
		q.Draws = int(p.number(e, "a whole number from 100 to 1000000", whole(100, 1e6)))
	case "seed":
		q.Seed = int(p.number(e, "a whole number from 0 to 2147483647", whole(0, math.MaxInt32)))
	default:
		*lists[key] = p.list(e)
	}
}

func (p *parser) screening(e entry) []string {
	rules := p.list(e)
	for i, rule := range rules {
		rules[i] = p.oneOf(entry{e.key, &yaml.Node{Value: rule, Line: e.value.Line}}, append([]string{"none"}, compute.ScreeningRules...)...)
	}
	if slices.Contains(rules, "none") && len(rules) > 1 {
		p.problem(e.value, "list the rules, or write none alone", "screening lists both none and a rule")
	}
	if slices.Contains(rules, "mid_anchor") && !slices.Contains(rules, "reference") {
		p.problem(e.value, "list reference too", "the mid_anchor rule only goes with the reference rule")
	}
	return rules
}

// text takes a value as written, so that 01 and 1.50 match the table's text.
func (p *parser) text(e entry) string {
	if e.value.Kind != yaml.ScalarNode || e.value.Tag == "!!null" {
		p.problem(e.value, `write a name here, in quotes if it is empty or "null"`, "%s needs a plain value", e.key.Value)
	}
	return strings.TrimSpace(e.value.Value)
}

func (p *parser) oneOf(e entry, choices ...string) string {
	choice := table.Fold(e.value.Value)
	if !slices.Contains(choices, choice) {
		p.problem(e.value, "use one of "+strings.Join(choices, ", "), "unknown %s %q", e.key.Value, e.value.Value)
	}
	return choice
}

func (p *parser) number(e entry, wanted string, valid func(float64) bool) float64 {
	v, err := strconv.ParseFloat(e.value.Value, 64)
	if err != nil || !valid(v) {
		p.problem(e.value, "write "+wanted, "%s cannot be %q", e.key.Value, e.value.Value)
		return 0
	}
	return v
}

// list accepts a single value as a list of one.
func (p *parser) list(e entry) []string {
	if e.value.Kind != yaml.SequenceNode {
		return []string{p.text(e)}
	}
	values := []string{}
	for _, item := range e.value.Content {
		values = append(values, p.text(entry{e.key, resolve(item)}))
	}
	return values
}

func (p *parser) selection(e entry) compute.Selection {
	selection := compute.Selection{}
	for _, column := range p.entries(e.value) {
		selection[column.key.Value] = p.list(column)
	}
	return selection
}
