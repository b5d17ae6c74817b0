package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	alpha      = 0.05
	notDefined = "not defined"
)

var itoa = strconv.Itoa

func significant(p float64) bool { return p <= alpha }

func fixed(v float64, decimals int) string {
	switch {
	case math.IsNaN(v):
		return notDefined
	case math.IsInf(v, 0):
		return strings.NewReplacer("+Inf", "∞", "-Inf", "−∞").Replace(strconv.FormatFloat(v, 'f', 0, 64))
	}
	text := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	if v < 0 && strings.Trim(text, "0.") != "" {
		return "−" + text
	}
	return text
}

// short leaves off the zeros that end a fraction.
func short(v float64) string {
	return strings.TrimSuffix(strings.TrimRight(fixed(v, 2), "0"), ".")
}

// bounded formats a value that cannot exceed 1, without its leading zero.
func bounded(v float64, decimals int) string {
	if math.Abs(v) > 1 {
		return fixed(v, decimals)
	}
	return strings.Replace(fixed(v, decimals), "0.", ".", 1)
}

func percent(share float64) string {
	if math.IsNaN(share) {
		return notDefined
	}
	return fixed(100*share, 1) + " %"
}

func levelText(level float64) string { return short(100*level) + " %" }

func interval(low, high float64, decimals int) string {
	if math.IsNaN(low) || math.IsNaN(high) {
		return notDefined
	}
	return "[" + fixed(low, decimals) + ", " + fixed(high, decimals) + "]"
}

func boundedInterval(low, high float64) string {
	return either(math.IsNaN(low) || math.IsNaN(high), notDefined, "["+bounded(low, 2)+", "+bounded(high, 2)+"]")
}

// listenerName keeps a subject who is known by a number from reading as a count.
func listenerName(subject string) string {
	return either(strings.Trim(subject, "0123456789") == "", "listener ", "") + subject
}

// pValue adds decimals where three would hide which side of 0.05 p is on.
func pValue(p float64) string {
	if p < 0.001 {
		return "< .001"
	}
	decimals := 3
	for decimals < 8 && p != alpha && math.Abs(p-alpha) <= 0.5*math.Pow10(-decimals) {
		decimals++
	}
	return bounded(min(p, 1), decimals)
}

func pEquals(p float64) string {
	if p < 0.001 {
		return "p < .001"
	}
	if p > 0.999 {
		return "p > .999"
	}
	return "p = " + pValue(p)
}

func capital(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	if size == 0 {
		return s
	}
	return string(unicode.ToUpper(first)) + s[size:]
}

// groupHead heads the column that names the groups of a by option.
func groupHead(by []string) string {
	names := slices.Clone(by)
	if i := slices.Index(names, "subject"); i >= 0 {
		names[i] = "listener"
	}
	return capital(cmp.Or(strings.Join(names, " · "), "group"))
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
