package compute

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
)

// JSON encodes a result as R's tables would have it, which encoding/json cannot: NaN and infinities
// are null, and a nil slice is an empty list. For a number, omitzero omits NaN and keeps 0.
func JSON(result any) json.RawMessage { return appendValue(nil, reflect.ValueOf(result)) }

func appendValue(out []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.Invalid:
		return append(out, "null"...)
	case reflect.Pointer:
		return appendValue(out, v.Elem())
	case reflect.Float64:
		if math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0) {
			return append(out, "null"...)
		}
	case reflect.Struct:
		return append(appendFields(append(out, '{'), v), '}')
	case reflect.Slice:
		out = append(out, '[')
		for i := range v.Len() {
			out = appendValue(separate(out), v.Index(i))
		}
		return append(out, ']')
	}
	text, _ := json.Marshal(v.Interface()) // what is left always encodes: finite numbers, text and maps of text
	return append(out, text...)
}

func appendFields(out []byte, v reflect.Value) []byte {
	for field, value := range v.Fields() {
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		empty := value.IsZero()
		if value.CanFloat() {
			empty = math.IsNaN(value.Float())
		}
		switch {
		case name == "-" || option == "omitzero" && empty:
		case field.Anonymous:
			out = appendFields(out, value)
		default:
			out = appendValue(append(separate(out), `"`+name+`":`...), value)
		}
	}
	return out
}

func separate(out []byte) []byte {
	if last := out[len(out)-1]; last == '{' || last == '[' {
		return out
	}
	return append(out, ',')
}
