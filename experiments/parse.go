package experiments

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"auricle/analysis"
	"auricle/analysis/textfile"
	"auricle/experiments/decode"
	"auricle/experiments/trial"
	"auricle/stimuli/chain"
)

// Parse reads an experiment file and lists all of its problems. The experiment is nil only if
// the text is not YAML, or not of this format; with any problem it must not be run, but its audio can still be checked.
func Parse(file string, data []byte) (*Experiment, textfile.Problems) {
	if isWebMUSHRA(data) {
		return nil, textfile.Problems{{File: file, Cause: "this is a webMUSHRA config, not an experiment file",
			Fix: "convert it with \"auricle import webmushra CONFIG --out DIR\", or open a zip of it and its audio under New experiment"}}
	}
	document, warning, problem := decode.Parse(file, data)
	if problem != nil {
		return nil, textfile.Problems{*problem}
	}
	e := defaults()
	e.file, e.digest = file, decode.Digest(document)
	base := path.Base(strings.ReplaceAll(file, `\`, "/"))
	e.ID = strings.TrimSuffix(base, path.Ext(base))
	if warning != "" {
		e.warn(0, warning, "save it as UTF-8")
	}
	e.decoder = e.newDecoder()
	e.decoder.Decode(document, e, "the experiment")
	if e.Format > Format {
		return nil, textfile.Problems{{File: file, Line: e.line(&e.Format),
			Cause: fmt.Sprintf("the file has format %d, but this release reads up to format %d", e.Format, Format), Fix: "upgrade Auricle"}}
	}
	e.check()
	return e, InOrder(e.problems)
}

// isWebMUSHRA goes by the text, since many such configs are not valid YAML.
func isWebMUSHRA(data []byte) bool {
	starts := func(key string) bool {
		return bytes.HasPrefix(data, []byte(key+":")) || bytes.Contains(data, []byte("\n"+key+":"))
	}
	return starts("pages") && (starts("testname") || starts("testId")) && !starts("flow")
}

func defaults() *Experiment {
	return &Experiment{Format: Format, Language: "en", SetVolume: true, DropoutMinutes: 30}
}

// InOrder sorts problems by line and drops repeats.
func InOrder(problems textfile.Problems) textfile.Problems {
	slices.SortFunc(problems, func(a, b textfile.Problem) int {
		return cmp.Or(a.Line-b.Line, strings.Compare(a.Cause, b.Cause))
	})
	return slices.Compact(problems)
}

func (e *Experiment) newDecoder() *decode.Decoder {
	return &decode.Decoder{
		Variants: variants(),
		Problem:  e.problem,
		Custom: map[reflect.Type]func(*yaml.Node, any){
			reflect.TypeFor[chain.Source]():  func(n *yaml.Node, into any) { e.decodeSource(n, into.(*chain.Source)) },
			reflect.TypeFor[analysis.Plan](): func(n *yaml.Node, into any) { e.decodeAnalysis(n, into.(*analysis.Plan)) },
		},
	}
}

func variants() map[reflect.Type][]decode.Variant {
	var flow []decode.Variant
	for _, k := range kinds {
		flow = append(flow, decode.Variant{Name: k.name, Doc: k.doc, New: func() any { return k.defaults() }})
	}
	return map[reflect.Type][]decode.Variant{
		reflect.TypeFor[trial.Step]():      flow,
		reflect.TypeFor[chain.Step]():      engineVariants(chain.Steps()),
		reflect.TypeFor[chain.Generator](): engineVariants(chain.Generators()),
	}
}

func engineVariants[T any](kinds []chain.Kind[T]) []decode.Variant {
	var list []decode.Variant
	for _, k := range kinds {
		list = append(list, decode.Variant{Name: k.Name, Doc: k.Doc, New: func() any { return k.New() }})
	}
	return list
}

func (e *Experiment) decodeAnalysis(n *yaml.Node, plan *analysis.Plan) {
	if decode.IsNull(n) {
		return
	}
	var err error
	*plan, err = analysis.ParsePlanNode(e.file, n)
	if problems, ok := errors.AsType[textfile.Problems](err); ok {
		e.problems = append(e.problems, problems...)
	} else if err != nil {
		e.problem(n.Line, err.Error(), "correct the analysis plan")
	}
}

func (e *Experiment) problem(line int, cause, fix string) {
	e.problems = append(e.problems, textfile.Problem{File: e.file, Line: line, Cause: cause, Fix: fix})
}

func (e *Experiment) warn(line int, cause, fix string) {
	e.Warnings = append(e.Warnings, textfile.Problem{File: e.file, Line: line, Cause: cause, Fix: fix})
}

// line returns where a setting was written, given a pointer to it, or 0.
func (e *Experiment) line(place any) int { return e.decoder.Line(place) }
