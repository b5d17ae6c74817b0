package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"auricle/analysis/table"
)

// sessions makes a table in which each subject meets some steps in turn.
func sessions(orders ...string) *table.Table {
	t := table.New("step", "position")
	for subject, order := range orders {
		for position, step := range slices.Backward(strings.Fields(order)) {
			t.Append(fmt.Sprint(subject), "item", "a", 3, step, fmt.Sprint(position+9))
		}
	}
	return t
}

func TestLevelsComeAsTheListenersMetThem(t *testing.T) {
	for want, orders := range map[string][]string{
		"warm_up main end": {"warm_up main end", "warm_up"},
		"z a b y":          {"z b a y", "z a b y"},
		"start x y end":    {"start y end", "start x end"},
		"a b":              {"b a b"},
		"8 64 128":         {"64 8 128", "128 8 64"},
	} {
		if got := strings.Join(levels(sessions(orders...).All(), "step"), " "); got != want {
			t.Errorf("%q gave %s, want %s", orders, got, want)
		}
	}
	text := written(must(Build(sessions("warm_up main end"), Options{})).WriteText)
	if got := fmt.Sprint(regexp.MustCompile(`(?m)^\w+: Ratings$`).FindAllString(text, -1)); got != "[warm_up: Ratings main: Ratings end: Ratings]" {
		t.Errorf("the sections are %s", got)
	}
}

func TestSetsKeepTheirOrderAndShareTheirNotes(t *testing.T) {
	ratings := table.New("method", "attribute", "set", "position")
	for subject := range 4 {
		for i, pair := range strings.Fields("a b c d e f") {
			score := float64(10 - (i%3/2)*(1+subject)) // two of each set's three pairs never vary
			ratings.Append(fmt.Sprint(subject), pair, pair, score, "real_or_virtual", "similarity", []string{"solo", "duet"}[i/3], fmt.Sprint(i))
		}
	}
	r := must(Build(ratings, Options{}))
	says(t, r, "intervals are: solo [", "The answers to a, b, d and e do not vary")
	text := strings.Join(strings.Fields(written(r.WriteText)), " ")
	if strings.Index(text, "the pairs of solo") > strings.Index(text, "the pairs of duet") || strings.Count(text, "trace formula, which") != 1 {
		t.Error(text)
	}
}

func TestLettersThatChartsLackAreNamed(t *testing.T) {
	for name, want := range map[string]string{"Größe, ηχώ, эхо": "", "音楽": "boxes in place of 音 and 楽,"} {
		ratings := table.New()
		ratings.Append("s1", "item", name, 3)
		if got := must(Build(ratings, Options{})).AssetWarning(); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: the warning is %q", name, got)
		}
	}
}
