package design

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
)

// Figure is one line of a design's results.
type Figure struct {
	Key   string // in JSON, ending in its unit, such as "residual_db"
	Label string // in text, such as "Residual at 1 s"
	Unit  string // in text, such as "dB"
	// Value is an int, float64, bool or string, or a []float64 with a value for each channel.
	// Numbers that are not finite become null in JSON.
	Value any
}

// figures puts the filter's shape before the design's own figures.
func (r Result) figures() []Figure {
	if r.Filter.Frames() == 0 {
		return r.Figures
	}
	return slices.Concat([]Figure{
		{"sample_rate", "Sample rate", "Hz", r.Filter.RateHz},
		{"channels", "Channels", "", len(r.Filter.Channels)},
		{"taps", "Length", "samples", r.Filter.Frames()},
	}, r.Figures)
}

func printText(w io.Writer, r Result) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, f := range r.figures() {
		fmt.Fprintf(table, "%s\t%s\n", f.Label, strings.TrimSpace(valueText(f.Value)+" "+f.Unit))
	}
	return table.Flush()
}

func valueText(value any) string {
	switch v := value.(type) {
	case float64:
		if v == math.Trunc(v) {
			return strconv.FormatFloat(v, 'f', 0, 64)
		}
		if math.Abs(v) < 1e-4 {
			return "0.00" // where %g would turn to exponents
		}
		if math.Abs(v) < 0.01 {
			return strconv.FormatFloat(v, 'g', 2, 64)
		}
		return strconv.FormatFloat(v, 'f', 2, 64)
	case []float64:
		parts := make([]string, len(v))
		for i, x := range v {
			parts[i] = valueText(x)
		}
		return strings.Join(parts, " / ")
	case bool:
		return map[bool]string{true: "yes", false: "no"}[v]
	}
	return fmt.Sprint(value)
}

func printJSON(w io.Writer, r Result) error {
	object := map[string]any{"notes": append([]string{}, r.Notes...)}
	for _, f := range r.figures() {
		object[f.Key] = finiteOrNull(f.Value)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object)
}

func finiteOrNull(value any) any {
	switch v := value.(type) {
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil
		}
	case []float64:
		values := make([]any, len(v))
		for i, x := range v {
			values[i] = finiteOrNull(x)
		}
		return values
	}
	return value
}
