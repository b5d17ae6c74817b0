package live

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"auricle/experiments/decode"
	"auricle/stimuli/effects"
)

func presets() map[string]effects.Effect {
	all := effects.Presets()
	for preset, comb := range effects.CombPresets() {
		all["comb_"+preset] = comb
	}
	all["wah"] = effects.Wah{Control: effects.LFO, LowHz: 400, HighHz: 2200, BandwidthHz: 300, ModulationHz: 2, Mix: 0.85}
	return all
}

var unitSpelling = strings.NewReplacer("Ms", "_ms", "Hz", "_hz")

// editable copies a preset, and finds its numbers by their keys.
func editable(preset effects.Effect) (settings reflect.Value, numbers map[string]reflect.Value) {
	settings, numbers = reflect.New(reflect.TypeOf(preset)).Elem(), map[string]reflect.Value{}
	settings.Set(reflect.ValueOf(preset))
	for field, value := range settings.Fields() {
		if value.CanFloat() {
			numbers[strings.ToLower(unitSpelling.Replace(field.Name))] = value
		}
	}
	return settings, numbers
}

// Effects gives the parameters of each effect that can tag a source.
func Effects() map[string]map[string]float64 {
	all := map[string]map[string]float64{}
	for name, preset := range presets() {
		_, numbers := editable(preset)
		all[name] = map[string]float64{}
		for key, number := range numbers {
			all[name][key] = number.Float()
		}
	}
	return all
}

// Effect returns a preset with some of its numbers replaced.
func Effect(name string, parameters map[string]float64) (effects.Effect, error) {
	all := presets()
	if all[name] == nil {
		return nil, fmt.Errorf("there is no effect called %q\n  fix: %s", name, decode.Suggest(name, slices.Sorted(maps.Keys(all))))
	}
	settings, numbers := editable(all[name])
	for key, x := range parameters {
		if !numbers[key].IsValid() {
			return nil, fmt.Errorf("%s has no parameter %q\n  fix: %s", name, key, decode.Suggest(key, slices.Sorted(maps.Keys(numbers))))
		}
		numbers[key].SetFloat(x)
	}
	return settings.Interface().(effects.Effect), nil
}
