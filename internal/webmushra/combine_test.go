package webmushra

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// drawGroup returns a random nesting of pages in flow style, with every order of screens that
// webMUSHRA can give it, found by enumeration. Each page has the next letter as its id.
func drawGroup(t *rapid.T, pages *int, depth int) (config string, orders []string) {
	const mostPages = 4
	if depth == 0 || depth < 3 && rapid.IntRange(0, 2).Draw(t, "leaf") > 0 {
		id := string(rune('a' + *pages))
		*pages++
		page := "{id: " + id + ", name: " + id + ", reference: " + []string{"r", "a", "b", "c"}[*pages-1] + ".wav, "
		switch rapid.IntRange(0, 5).Draw(t, "type") {
		case 0:
			return page + "type: paired_comparison, stimuli: {x: a.wav, y: b.wav}}", []string{id + id}
		case 1:
			return page + "type: paired_comparison, stimuli: {x: a.wav}}", []string{id}
		case 2:
			return page + "type: generic}", []string{id}
		default:
			return page + "type: mushra, stimuli: {x: a.wav}}", []string{id}
		}
	}
	var configs []string
	var children [][]string
	for n := rapid.IntRange(1, 3).Draw(t, "children"); n > 0 && *pages < mostPages; n-- {
		config, orders := drawGroup(t, pages, depth-1)
		configs, children = append(configs, config), append(children, orders)
	}
	shuffled := rapid.Bool().Draw(t, "random")
	if shuffled {
		configs = slices.Insert(configs, 0, "random")
	}
	return "[" + strings.Join(configs, ", ") + "]", arrangements(children, shuffled)
}

func arrangements(children [][]string, shuffled bool) (orders []string) {
	if len(children) == 0 {
		return []string{""}
	}
	for i, first := range children {
		if i > 0 && !shuffled {
			break
		}
		for _, rest := range arrangements(slices.Delete(slices.Clone(children), i, i+1), shuffled) {
			for _, order := range first {
				orders = append(orders, order+rest)
			}
		}
	}
	return orders
}

func TestNestedGroupsGiveExactlyTheOrdersTheyHad(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		group, want := drawGroup(t, new(0), 3)
		s, seen := mustImport(t, "pages: ["+group+"]"), map[string]bool{}
		// With 20 plans for each possible order, a given one is missed with a chance of e^-20.
		for seed := range 20 * len(want) {
			order := ""
			for _, page := range s.pages(uint64(seed)) {
				order += s.View(page).Title
			}
			seen[order] = true
		}
		if got := slices.Sorted(maps.Keys(seen)); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
			t.Fatalf("%s gives the orders %q, want %q", group, got, want)
		}
	})
}

func TestWhichPagesShareAStep(t *testing.T) {
	page := func(id, name, reference, stimuli string) string {
		return fmt.Sprintf("{type: mushra, id: %s, name: %s, reference: %s.wav, stimuli: {%s}}", id, name, reference, stimuli)
	}
	const xy, xz = "x: a.wav, y: b.wav", "x: b.wav, z: c.wav"
	for name, c := range map[string]struct {
		pages []string
		want  string
	}{
		"same conditions":         {[]string{page("p", "Harp", "r", xy), page("q", "Voice", "c", xy)}, "mushra"},
		"a repeated trial":        {[]string{page("p", "Trial 1", "r", xy), page("q", "Trial 2", "r", xy)}, "mushra"},
		"other conditions":        {[]string{page("p", "T", "r", xy), page("q", "T", "c", xz)}, "p q"},
		"shuffled all together":   {[]string{"random", page("p", "T", "r", xy), page("q", "T", "c", xz)}, "mushra"},
		"training":                {[]string{page("p", "Practice", "r", xy), page("q", "Harp", "r", xy), page("s", "Voice", "c", xy)}, "p mushra"},
		"two questions, in turn":  {[]string{page("p", "Width", "r", xy), page("q", "Depth", "r", xy), page("s", "Width", "c", xy)}, "mushra q mushra/2"},
		"two questions, in parts": {[]string{page("p", "Width", "r", xy), page("q", "Width", "c", xy), page("s", "Depth", "r", xy), page("u", "Depth", "c", xy)}, "mushra mushra_2"},
	} {
		s := mustImport(t, "pages: [["+strings.Join(c.pages, ", ")+"]]")
		var steps []string
		for _, step := range s.Steps() {
			steps = append(steps, step.ID)
		}
		expect(t, name, strings.Join(steps, " "), c.want)
	}
}

func TestAPathPatternAddsNoSoundToAPage(t *testing.T) {
	page := "- {type: mushra, id: %[1]s, reference: configs/sounds/%[1]s/ref.wav, stimuli: {opus: configs/sounds/%[1]s/opus.wav}}\n  "
	s := mustImport(t, "pages:\n- - random\n  "+fmt.Sprintf(page, "harp")+fmt.Sprintf(page, "voice")+"- {type: mushra, id: other, reference: r.wav, stimuli: {x: a.wav}}")
	for _, p := range s.pages(1) {
		expect(t, p.Material+"'s sounds", len(p.Hidden()), 2)
	}
}

func TestStepsKeptApartAreReportedTogether(t *testing.T) {
	s := mustImport(t, `pages:
- {type: bs1116, id: harp, reference: r.wav, stimuli: {x: a.wav, y: b.wav}}
- {type: bs1116, id: voice, reference: c.wav, stimuli: {x: b.wav, y: a.wav}}
- {type: bs1116, id: other, reference: a.wav, stimuli: {z: b.wav}}`)
	var names []string
	for _, step := range s.Steps() {
		names = append(names, step.Name)
	}
	expect(t, "the steps' names", strings.Join(names, " "), "bs1116 bs1116 other")
}
