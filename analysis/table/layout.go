package table

import (
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/textfile"
)

// Layout says how a file holds its ratings. What is left empty is worked out from the header.
type Layout struct {
	// These name the columns that play each part. Versus is the other sound of a paired comparison.
	Subject   string `json:"subject,omitempty"`
	Trial     string `json:"trial,omitempty"`
	Condition string `json:"condition,omitempty"`
	Score     string `json:"score,omitempty"`
	Versus    string `json:"versus,omitempty"`

	// Wide is for a table with several scores in a row. It says what their columns' names stand for,
	// such as "{condition}" or "{trial}_{condition}"; any other name in braces becomes a column.
	// Scores lists those columns. Without it, they are all that fit Wide and hold a number.
	Wide   string   `json:"wide,omitempty"`
	Scores []string `json:"scores,omitempty"`

	Sheet    string `json:"sheet,omitempty"`    // of a workbook; default: the first that holds ratings
	Encoding string `json:"encoding,omitempty"` // a code page, as for textfile.DecodeAs
}

// The parts that a column can play.
const (
	subjectPart = iota
	trialPart
	conditionPart
	scorePart
	versusPart
)

// partNames has each part's own name, and then the others that it commonly goes by.
var partNames = [...][]string{
	strings.Fields("subject subject_id subjectid subj participant participant_id participant_ids participantid listener listener_id assessor assessor_id observer rater rater_id panelist"),
	strings.Fields("trial trial_id item material signal sample excerpt scene programme program track"),
	strings.Fields("condition system stimulus treatment codec algorithm condition_a"),
	strings.Fields("score rating ratings scores grade vote correct is_a_selected"),
	strings.Fields("versus condition_b"),
}

func (l *Layout) parts() []*string {
	return []*string{&l.Subject, &l.Trial, &l.Condition, &l.Score, &l.Versus}
}

// maps reports whether any column is named.
func (l Layout) maps() bool {
	return l.Subject+l.Trial+l.Condition+l.Score+l.Versus+l.Wide != "" || len(l.Scores) > 0
}

// placement is a header with the position of each part, or -1.
type placement struct {
	header
	at      [len(partNames)]int
	guesses []string
	faults  []textfile.Problem
}

func place(h header, l Layout) placement {
	p := placement{header: h}
	var named []int
	for part, name := range l.parts() {
		if p.at[part] = -1; *name != "" {
			if p.at[part] = h.find(*name); p.at[part] < 0 {
				p.fault("name one of "+h.list(), "the header has no column named %q", *name)
			}
			named = append(named, p.at[part])
		}
	}
	for _, name := range l.Scores {
		if named = append(named, h.find(name)); h.find(name) < 0 {
			p.fault("name one of "+h.list(), "the header has no column named %q", name)
		}
	}
	for part, name := range l.parts() {
		if *name == "" && (l.Wide == "" || part != scorePart && !strings.Contains(l.Wide, "{"+partNames[part][0]+"}")) {
			p.guess(part, named, l.Wide != "")
		}
	}
	return p
}

// guess finds a part by its own name, or else by the one other name for it that the header has.
func (p *placement) guess(part int, taken []int, wide bool) {
	own := partNames[part][0]
	if at := p.find(own); at >= 0 && !slices.Contains(taken, at) {
		p.at[part] = at
		return
	}
	var found []string
	for i, name := range p.names {
		if slices.Contains(partNames[part][1:], Fold(name)) && !slices.Contains(taken, i) {
			p.at[part], found = i, append(found, name)
		}
	}
	switch {
	case len(found) == 1:
		p.guesses = append(p.guesses, fmt.Sprintf("%q as %s", found[0], own))
	case len(found) > 1:
		p.at[part] = -1
		p.fault("say which, with --"+own, "the %s could be in the column %s", own, strings.Join(found, " or "))
	case part == trialPart || part == versusPart:
	case part == subjectPart || wide:
		p.fault(fmt.Sprintf("say which column holds it, with --%s; there are %s", own, p.list()), "the header has no column named %s", own)
	default:
		p.fault(fmt.Sprintf(`say which column holds it, with --%s, or use --wide "{condition}" if each condition has a column; there are %s`, own, p.list()),
			"the header has no column named %s", own)
	}
}

func (p *placement) fault(fix, format string, args ...any) {
	p.faults = append(p.faults, textfile.Problem{Line: p.line, Cause: fmt.Sprintf(format, args...), Fix: fix})
}

func (h header) list() string {
	const most = 15
	if len(h.names) > most {
		return strings.Join(h.names[:most], ", ") + " and more"
	}
	return strings.Join(h.names, ", ")
}

// chooseHeader returns the first line that has every part. Failing that, it returns the likeliest header, with its faults.
func chooseHeader(headers []header, l Layout) (p placement, found bool) {
	for _, h := range headers {
		if p = place(h, l); p.faults == nil {
			return p, true
		}
	}
	h, found := likeliest(headers)
	return place(h, l), found
}

// extras returns the positions and names of the columns that play no part and are not skipped.
func (p *placement) extras(skipped []int) (at []int, names []string) {
	// A header that restyles the name subject has restyled the others too.
	restyled := p.find("subject") >= 0 && !slices.Contains(p.names, "subject")
	seen := map[string]bool{}
	for i, name := range p.names {
		folded := Fold(name)
		if name == "" {
			continue // such as the row numbers that R and pandas write
		}
		if seen[folded] {
			p.fault("rename or delete one of them", "two columns are named %q", name)
		}
		switch seen[folded] = true; {
		case i == p.at[versusPart]:
			name = "versus"
		case slices.Contains(skipped, i) || slices.Contains(p.at[:], i) && folded != "sample":
			continue
		case slices.ContainsFunc(partNames[:], func(names []string) bool { return names[0] == folded }):
			name = "original_" + folded // another column was asked to play its part
		case restyled:
			name = folded
		}
		at, names = append(at, i), append(names, name)
	}
	return at, names
}
