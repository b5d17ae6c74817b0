package experiments

import (
	"reflect"
	"sync"

	"auricle/analysis"
	"auricle/experiments/decode"
	"auricle/experiments/shape"
	"auricle/experiments/trial"
	"auricle/stimuli/chain"
)

//go:generate go test -run TestKeyReferenceIsCurrent -update-reference

// Shape describes every key of the experiment file. The result is shared, and must not be changed.
var Shape = sync.OnceValue(func() *shape.File {
	reader := shape.Reader{
		Custom: map[reflect.Type]shape.Type{reflect.TypeFor[chain.Source](): shape.Source, reflect.TypeFor[analysis.Plan](): shape.Free},
		Families: map[reflect.Type]string{
			reflect.TypeFor[trial.Step](): shape.Flow, reflect.TypeFor[chain.Step](): shape.Chain, reflect.TypeFor[chain.Generator](): shape.Generators,
		},
	}
	file := &shape.File{Root: reader.Read(defaults()), Source: reader.Read(&sourceKeys{}), Families: map[string][]*shape.Shape{}}
	for t, kinds := range variants() {
		file.Families[reader.Families[t]] = reader.Kinds(kinds, menuGroup)
	}
	return file
})

func menuGroup(v decode.Variant) string {
	switch v.New().(type) {
	case trial.Method:
		return shape.Methods
	case container:
		return "Order and groups"
	case trial.Step:
		return "Pages and checks"
	case chain.Step:
		return shape.StepGroup(v.Name)
	default:
		return ""
	}
}

// FilePath returns a path that is written in an experiment file as recipes have it.
func FilePath(written string) string { return cleanPath(written) }

// IDLine is where the file gives its ID, or 0.
func (e *Experiment) IDLine() int { return e.line(&e.ID) }
