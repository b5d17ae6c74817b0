// Package analysis reads analysis plans: lists of the statistics to compute from a rating table.
// Package report carries them out.
package analysis

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"auricle/analysis/internal/compute"
	"auricle/analysis/textfile"
)

// Plan is a list of analyses. It round-trips through encoding/json. The zero Plan asks for the default report.
type Plan struct {
	Analyses []Analysis `json:"analyses"`
	// File and Warning come from ParsePlan: the file's name, and any guess about its encoding.
	File    string `json:"-"`
	Warning string `json:"-"`
}

// Analysis is a named request.
type Analysis struct {
	ID      string  `json:"id"`
	Request Request `json:"request"`
	Line    int     `json:"-"` // in the plan's file, if known
}

// Request asks for one statistic; docs/analysis-plans.md lists the types and their options.
// The type "report" asks for the default report, with chosen factors, filters and screening rules.
type Request = compute.Request

var (
	yamlError     = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	surrogatePair = regexp.MustCompile(`(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}`)
)

// ParsePlan reads a JSON or YAML file with an analyses list. Other top-level keys are ignored, and so
// are results, so the output of auricle analyze --json is a plan. The error is a textfile.Problems.
func ParsePlan(file string, text []byte) (Plan, error) {
	decoded, warning, err := textfile.Decode(text)
	if err != nil {
		return Plan{}, textfile.Problems{{File: file, Cause: err.Error()}}
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(joinSurrogates(decoded)), &document); err != nil {
		problem := textfile.Problem{File: file, Cause: yamlError.ReplaceAllString(err.Error(), ""),
			Fix: "check the indentation (spaces, not tabs), brackets and quotes around this line"}
		if match := yamlError.FindStringSubmatch(err.Error()); match != nil {
			problem.Line, _ = strconv.Atoi(match[1])
		}
		return Plan{}, textfile.Problems{problem}
	}
	p := parser{file: file}
	if len(document.Content) == 1 && document.Content[0].Kind == yaml.MappingNode {
		entries := p.entries(document.Content[0])
		if i := slices.IndexFunc(entries, func(e entry) bool { return e.key.Value == "analyses" }); i >= 0 {
			plan := p.plan(entries[i].value)
			if warning != "" {
				plan.Warning = file + ": " + warning
			}
			return plan, p.problems.Err()
		}
	}
	return Plan{}, textfile.Problems{{File: file, Cause: "the plan has no analyses list",
		Fix: "start it with analyses: and list {id, request} entries; auricle analyze TABLE --json prints one to edit"}}
}

// joinSurrogates spells out the one JSON escape that YAML lacks.
func joinSurrogates(text string) string {
	return surrogatePair.ReplaceAllStringFunc(text, func(pair string) string {
		_ = json.Unmarshal([]byte(`"`+pair+`"`), &pair) // the pattern admits only valid pairs
		return pair
	})
}

// ParsePlanNode reads the list of {id, request} entries itself, from a larger YAML file.
// The error is a textfile.Problems.
func ParsePlanNode(file string, list *yaml.Node) (Plan, error) {
	p := parser{file: file}
	plan := p.plan(list)
	return plan, p.problems.Err()
}

func (p *parser) plan(list *yaml.Node) Plan {
	plan := Plan{File: p.file}
	if list = resolve(list); list.Kind != yaml.SequenceNode || len(list.Content) == 0 {
		p.problem(list, "write one entry per analysis, such as - {id: means, request: {type: descriptives, by: [condition]}}", "the plan must be a list of analyses")
		return plan
	}
	lines := map[string]int{}
	for i, item := range list.Content {
		a := p.analysis(item)
		if a.ID == "" {
			a.ID = fmt.Sprintf("%s-%d", a.Request.Type, i+1)
		}
		if line, used := lines[a.ID]; used {
			p.problem(item, "give each analysis its own id", "the id %q is already used on line %d", a.ID, line)
		}
		lines[a.ID] = a.Line
		plan.Analyses = append(plan.Analyses, a)
	}
	return plan
}

func (p *parser) analysis(item *yaml.Node) Analysis {
	a := Analysis{Line: item.Line}
	before, hasRequest := len(p.problems), false
	for _, e := range p.entries(item) {
		switch e.key.Value {
		case "id":
			a.ID = p.text(e)
		case "request":
			a.Request, a.Line, hasRequest = p.request(e.value), e.key.Line, true
		case "result":
		default:
			p.problem(e.key, "an analysis has an id and a request; the type and its options go under request", "unknown key %q", e.key.Value)
		}
	}
	if !hasRequest && len(p.problems) == before {
		p.problem(item, "add one, such as request: {type: descriptives, by: [condition]}", "this analysis has no request")
	}
	return a
}
