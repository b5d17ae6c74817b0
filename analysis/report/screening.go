package report

import (
	"fmt"
	"slices"
	"strings"

	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/prose"
	"auricle/analysis/stats"
)

// applies reports whether a screening rule is to be used: all are, unless a plan lists some.
func (p part) applies(rule string) bool {
	return p.choices.Screening == nil || slices.Contains(p.choices.Screening, rule)
}

func (p part) declineScreening() {
	p.say("Nobody was screened, as asked.")
	p.find("Post-screening was turned off.")
	addOnce(&p.account.exclusions, "%s", p.within("no post-screening was applied."))
}

// screened leaves out the excluded subjects, unless nobody would remain.
func (p part) screened(excluded []string) part {
	if kept := p.without(excluded); kept.rows.Scored().Len() > 0 {
		return kept
	}
	p.alerts = append(p.alerts, strings.Join(append(slices.Clip(p.path),
		"Every listener fails the post-screening. The results include them all, and are not a valid outcome of this method."), ": "))
	addOnce(&p.account.exclusions, "%s", p.within("as that left nobody, all listeners were analysed all the same."))
	return p
}

// findScreening states the outcome, from one reason per excluded subject.
func (p part) findScreening(rule string, screened int, reasons []string) {
	addOnce(&p.account.exclusions, "%s", p.within(fmt.Sprintf("post-screening %s %s.", rule, either(p.planned, "flagged ", "excluded ")+
		either(len(reasons) == 0, "nobody", fmt.Sprintf("%d of %s", len(reasons), prose.Count(screened, "listener"))))))
	text := fmt.Sprintf("Post-screening excludes nobody (%s screened).", prose.Count(screened, "listener"))
	if len(reasons) > 0 {
		text = fmt.Sprintf("Post-screening excludes %d of %s: %s.", len(reasons), prose.Count(screened, "listener"), prose.List(reasons))
	}
	if p.planned && len(reasons) > 0 {
		text += " The plan's other requests leave them out only if they say so."
	}
	p.find("%s", text)
	p.say("%s", text)
}

func outcomeText(excluded bool) string { return either(excluded, "excluded", "kept") }

func (p part) mushra() {
	s := p.section("Post-screening")
	q := compute.Request{Type: "screening_bs1534", Reference: p.role("reference")}
	if mid := p.role("mid_anchor"); len(mid) > 0 && p.applies("mid_anchor") {
		q.MidAnchor = mid
	}
	if !p.applies("reference") {
		s.declineScreening()
	} else if len(q.Reference) == 0 {
		s.find("Nobody was screened, because no condition is known to be the hidden reference.%s", p.suggestReference())
		s.say("Nobody was screened. The rules of ITU-R BS.1534-3 need a hidden reference; name it with --reference or in a role column.")
	} else if result, ok := run[compute.BS1534](s, "screening", q); ok {
		s.showBS1534(q, result)
		p = p.screened(result.Excluded)
	}
	p.ratings()
}

// suggestReference points out a likely hidden reference. Nobody is excluded on such a guess.
func (p part) suggestReference() string {
	var likely []string
	for _, condition := range p.rows.Scored().GroupBy("condition") {
		if stats.Quantiles(condition.Scores(), 0.5)[0] >= 95 {
			likely = append(likely, condition.Key[0])
		}
	}
	if len(likely) != 1 || p.choices.Reference != nil {
		return ""
	}
	result, _ := compute.Run(p.rows, compute.Request{Type: "screening_bs1534", Reference: likely})
	screening, _ := result.(compute.BS1534)
	return fmt.Sprintf(" The ratings of %s look like one: if it is, --reference %[1]q would exclude %s.", likely[0],
		either(screening.Excluded == nil, "nobody", prose.List(screening.Excluded)))
}

func (p part) showBS1534(q compute.Request, r compute.BS1534) {
	rule := fmt.Sprintf("Following ITU-R BS.1534-3, a listener is excluded who rates the hidden reference (%s) below 90 on more than 15 %% of their items", prose.List(q.Reference))
	if len(r.Items) > 0 {
		p.say("%s, or the mid anchor (%s) above 90 on more than 15 %%.", rule, prose.List(q.MidAnchor))
	} else {
		p.say("%s. %s", rule, either(p.applies("mid_anchor"), "There is no mid anchor, so its rule does not apply.", "The mid anchor's rule is turned off."))
	}
	var reasons []string
	for _, s := range r.Subjects {
		var why []string
		if s.FailsReference {
			why = append(why, fmt.Sprintf("reference below 90 on %d of %d items", s.ReferenceBelow90, s.ReferenceItems))
		}
		if s.FailsAnchor {
			why = append(why, fmt.Sprintf("mid anchor above 90 on %d of %d items", s.AnchorAbove90, s.AnchorItems))
		}
		if s.Excluded {
			reasons = append(reasons, listenerName(s.Subject)+" ("+strings.Join(why, "; ")+")")
		}
	}
	p.findScreening("following ITU-R BS.1534-3 (hidden reference below 90"+either(len(r.Items) > 0, ", or mid anchor above 90,", "")+" on more than 15 % of items)", len(r.Subjects), reasons)
	if r.ItemsLeftOut != nil {
		p.note("More than 25 %% of all listeners rated the mid anchor above 90 on %s. Such items leave both the count and the total of the anchor rule.", prose.List(r.ItemsLeftOut))
	}
	missed := slices.DeleteFunc(slices.Clone(r.Subjects), func(s compute.BS1534Subject) bool { return s.ReferenceBelow90+s.AnchorAbove90 == 0 })
	if len(missed) == 0 {
		return
	}
	fit := func(cells ...string) []string { return cells[:3+min(len(r.Items), 1)] }
	t := p.newTable("Listeners with at least one miss. * Excluded.", fit("Listener", "Outcome", "Reference below 90", "Mid anchor above 90")...)
	for _, s := range missed {
		t.Add(s.Excluded, fit(s.Subject, outcomeText(s.Excluded), outOf(s.ReferenceBelow90, s.ReferenceItems), outOf(s.AnchorAbove90, s.AnchorItems))...)
	}
}

func outOf(count, total int) string { return either(total == 0, "–", itoa(count)+" of "+itoa(total)) }

func (p part) bs1116() {
	p.say("A difference grade is the object's grade minus the hidden reference's: 0 is imperceptible, and −4 very annoying.")
	s := p.section("Post-screening")
	if !p.applies("difference_grades") {
		s.declineScreening()
	} else if result, ok := run[compute.BS1116](s.except("condition", p.role("reference")...), "screening", compute.Request{Type: "screening_bs1116"}); ok {
		s.showBS1116(result)
		p = p.screened(result.Excluded)
	}
	p.ratings()
}

func (p part) showBS1116(r compute.BS1116) {
	p.say("Following ITU-R BS.1116-3, a listener is kept whose difference grades lie below zero by a one-sided t-test. A listener with fewer than two grades to test is kept too.")
	var reasons []string
	for _, s := range r.Subjects {
		if s.Excluded {
			reasons = append(reasons, listenerName(s.Subject)+" (not shown to tell the objects from the reference)")
		}
	}
	p.findScreening("following ITU-R BS.1116-3 (a one-sided t-test of each listener's difference grades)", len(r.Subjects), reasons)
	if r.ItemsLeftOut != nil {
		p.note("Easy items, with a mean of −2 or lower, are left out of this test: %s.", prose.List(r.ItemsLeftOut))
	}
	t := p.newTable("Each listener's difference grades against zero. * Excluded.", "Listener", "Grades", "Mean", "t", "p (one-sided)", "Outcome")
	for _, s := range r.Subjects {
		t.Add(s.Excluded, s.Subject, itoa(s.N), fixed(s.Mean, 2), fixed(s.T, 2), pValue(s.PLess), outcomeText(s.Excluded))
	}
}

func (p part) showAnchorScreening(q compute.Request, r compute.AnchorScreening) {
	p.say("A listener is excluded who gives any identical pair a similarity below %s.", short(*q.Minimum))
	var reasons []string
	for _, s := range r.Subjects {
		if s.Excluded {
			reasons = append(reasons, fmt.Sprintf("%s (rated an identical pair %s)", listenerName(s.Subject), short(s.Lowest)))
		}
	}
	p.findScreening("(an identical pair rated below "+short(*q.Minimum)+")", len(r.Subjects), reasons)
	t := p.newTable("Similarity ratings of identical pairs. * Excluded.", "Listener", "Pairs", "Lowest", "Mean", "Outcome")
	for _, s := range r.Subjects {
		t.Add(s.Excluded, s.Subject, itoa(s.N), short(s.Lowest), fixed(s.Mean, 2), outcomeText(s.Excluded))
	}
}
