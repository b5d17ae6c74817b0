package render

import (
	"encoding/json"
	"reflect"
	"strings"
	"sync"

	"auricle/experiments"
	"auricle/internal/blobs"
	"auricle/stimuli/chain"
)

// describer writes a recipe out in full, defaults included, as plain maps and lists.
// That is both what the manifest shows and what the recipe's name is the hash of.
type describer struct {
	fileHash func(path string) string
	// measured names what takes the place of a subject's measurement, or is "" for its fallback.
	measured func(chain.Source) string
}

func (j *job) describer() describer {
	return describer{func(path string) string {
		hash, err := j.hash(path)
		if err != nil {
			return "" // rendering reports it
		}
		return hash
	}, j.measured}
}

func hashOf(values ...any) string {
	data, err := json.Marshal(values)
	if err != nil {
		panic(err) // descriptions hold only plain, finite values
	}
	return blobs.Hash(data)
}

func (d describer) recipe(r experiments.Recipe) map[string]any {
	described := map[string]any{"chain": d.chain(r.Chain)}
	if r.Live != nil {
		described["live"] = map[string]any{"settings": d.value(reflect.ValueOf(r.Live)), "parameters": r.Live.EffectParameters()}
	}
	if r.Parts == nil {
		described["source"] = d.source(r.Source)
		return described
	}
	var parts []any
	for _, part := range r.Parts {
		p := d.recipe(part.Recipe)
		p["at_s"], p["loudspeaker"], p["to_ears"] = part.AtS, part.Loudspeaker, d.chain(part.ToEars)
		parts = append(parts, p)
	}
	described["scene"] = parts
	return described
}

func (d describer) chain(steps []experiments.Located) []any {
	described := []any{}
	for _, step := range steps {
		described = append(described, d.step(step))
	}
	return described
}

func (d describer) step(s experiments.Located) any {
	return map[string]any{s.Kind: d.value(reflect.ValueOf(s.Step))}
}

func (d describer) source(s chain.Source) any {
	described := map[string]any{}
	if s.File != "" {
		described["file"], described["sha256"] = s.File, d.fileHash(s.File)
	}
	if s.Subject != "" {
		described["subject"] = s.Subject
		if measured := d.measured(s); measured != "" {
			described["measured"] = measured
			return described
		}
	}
	if s.Generator != nil {
		described[generatorNames()[reflect.TypeOf(s.Generator)]] = d.value(reflect.ValueOf(s.Generator))
	}
	if s.Direction != nil {
		described["azimuth"], described["elevation"] = s.Direction.AzimuthDeg, s.Direction.ElevationDeg
	}
	if s.Fallback != nil {
		described["fallback"] = d.source(*s.Fallback)
	}
	return described
}

var generatorNames = sync.OnceValue(func() map[reflect.Type]string {
	names := map[reflect.Type]string{}
	for _, kind := range chain.Generators() {
		t := reflect.TypeOf(kind.New())
		if other, taken := names[t]; taken {
			panic("generators " + other + " and " + kind.Name + " share a type, so their recipes would share a name")
		}
		names[t] = kind.Name
	}
	return names
})

func (d describer) value(v reflect.Value) any {
	if s, ok := v.Interface().(chain.Source); ok {
		return d.source(s)
	}
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			return nil
		}
		return d.value(v.Elem())
	case reflect.Slice:
		items := make([]any, v.Len())
		for i := range items {
			items[i] = d.value(v.Index(i))
		}
		return items
	case reflect.Struct:
		settings := map[string]any{}
		for _, f := range reflect.VisibleFields(v.Type()) {
			if key, _, _ := strings.Cut(f.Tag.Get("json"), ","); key != "" && f.IsExported() {
				settings[key] = d.value(v.FieldByIndex(f.Index))
			}
		}
		return settings
	default:
		return v.Interface()
	}
}
