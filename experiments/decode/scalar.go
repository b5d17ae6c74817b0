package decode

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// scalar goes by the field's type, not YAML's, so that a condition can be called 010 or no.
func (d *Decoder) scalar(n *yaml.Node, v reflect.Value, name string, tag reflect.StructTag) {
	if IsNull(n) {
		return
	}
	if n.Kind != yaml.ScalarNode {
		d.Problem(n.Line, fmt.Sprintf("%s needs a single value, not %s", name, describe(n)),
			"write one value; put it in quotes if it has a colon or starts with a bracket or a brace")
		return
	}
	var cause, fix string
	switch v.Kind() {
	case reflect.String:
		cause, fix = setText(v, n.Value, tag)
	case reflect.Bool:
		cause, fix = setBool(v, n.Value)
	default:
		cause, fix = setNumber(v, n.Value, tag)
	}
	if cause != "" {
		d.Problem(n.Line, fmt.Sprintf("%s is %q, %s", name, n.Value, cause), fix)
	}
}

func setText(v reflect.Value, text string, tag reflect.StructTag) (cause, fix string) {
	if tag.Get("enum") == "" {
		v.SetString(text)
		return "", ""
	}
	allowed := strings.Split(tag.Get("enum"), ",")
	for _, a := range allowed {
		if strings.EqualFold(a, text) || SameKey(a, text) {
			v.SetString(a)
			return "", ""
		}
	}
	return "which is not one of its values", Suggest(text, allowed)
}

func setBool(v reflect.Value, text string) (cause, fix string) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "true", "yes", "on":
		v.SetBool(true)
	case "false", "no", "off":
		v.SetBool(false)
	default:
		return "which is neither true nor false", "write true or false"
	}
	return "", ""
}

// thousands matches 44.100, which is 44100 in much of the world.
var thousands = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)

func setNumber(v reflect.Value, text string, tag reflect.StructTag) (cause, fix string) {
	text = strings.Replace(strings.TrimSpace(text), "−", "-", 1)
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return "which is not a number", "write digits only, with a point for decimals and no unit or thousands separator"
	}
	if !v.CanFloat() && (x != math.Trunc(x) || math.Abs(x) > 1<<53 || thousands.MatchString(text)) {
		return "which is not a whole number", "write it without decimals or a thousands separator"
	}
	if low, ok := Bound(tag, "min"); ok && x < low {
		return "which is too small", "use " + tag.Get("min") + " or more"
	}
	if high, ok := Bound(tag, "max"); ok && x > high {
		return "which is too large", "use " + tag.Get("max") + " or less"
	}
	switch {
	case v.CanFloat():
		v.SetFloat(x)
	case v.CanInt():
		v.SetInt(int64(x))
	case x < 0:
		return "which is negative", "use 0 or more"
	default:
		v.SetUint(uint64(x))
	}
	return "", ""
}

// Bound reads a min or max tag.
func Bound(tag reflect.StructTag, key string) (float64, bool) {
	x, err := strconv.ParseFloat(tag.Get(key), 64)
	return x, err == nil
}
