package report

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"auricle/analysis"
	"auricle/analysis/chart"
	"auricle/analysis/internal/compute"
	"auricle/analysis/internal/document"
	"auricle/analysis/internal/prose"
	"auricle/analysis/table"
)

// builder collects a report's content. Findings, checks, assumptions and the sentences of the methods
// paragraph arise along the way, and are put before and after the body at the end.
type builder struct {
	table   *table.Table
	options Options
	report  Report
	ids     map[string]bool

	alerts, assumptions []string
	findings            []Fact
	body, checks        []document.Block
	checksTopic         string // of the last check
	account             account
}

func newPart(t *table.Table, o Options) part {
	return part{builder: &builder{table: t, options: o, ids: map[string]bool{}}, rows: t.All(), measure: genericMeasure}
}

func (p part) add(block document.Block) {
	if p.aside {
		if block.Heading != nil {
			block.Heading.Minor = true
		}
		p.checks = append(p.checks, block)
	} else {
		p.body = append(p.body, block)
	}
}

func (p part) say(format string, args ...any) {
	p.add(document.Block{Text: fmt.Sprintf(format, args...)})
}

func (p part) note(format string, args ...any) {
	p.add(document.Block{Note: fmt.Sprintf(format, args...)})
}

func (p part) notes(notes []string) {
	for _, note := range notes {
		p.add(document.Block{Note: note})
	}
}

// quote shows results as a paper would state them.
func (p part) quote(lines ...string) {
	if len(lines) > 0 {
		p.add(document.Block{Quotes: lines})
	}
}

func addOnce(list *[]string, format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(*list, text) {
		*list = append(*list, text)
	}
}

func (b *builder) assume(format string, args ...any) { addOnce(&b.assumptions, format, args...) }

func (p part) figure(c chart.Chart, format string, args ...any) {
	p.add(document.Block{Figure: &document.Figure{Chart: c, Caption: fmt.Sprintf(format, args...)}})
}

// newTable adds a table whose first column names its rows, and returns it to be filled.
func (p part) newTable(caption string, head ...string) *document.Table {
	t := &document.Table{Caption: caption, Head: head, Labels: 1}
	p.add(document.Block{Table: t})
	return t
}

func heading(depth int, text string) document.Block {
	return document.Block{Heading: &document.Heading{Depth: depth, Text: text}}
}

func (b *builder) assemble(rows table.Rows) document.Document {
	var blocks []document.Block
	list := func(depth int, f Fact) {
		if f.Heading != "" && len(f.Lines) > 0 {
			blocks = append(blocks, heading(depth, f.Heading))
		}
		if len(f.Lines) > 0 {
			blocks = append(blocks, document.Block{List: f.Lines})
		}
	}
	for _, alert := range b.alerts {
		blocks = append(blocks, document.Block{Alert: alert})
	}
	if len(b.findings) > 0 {
		blocks = append(blocks, heading(1, "Findings"))
	}
	for _, f := range b.findings {
		list(2, f)
	}
	blocks = append(blocks, b.body...)
	if paragraphs := b.methods(rows); paragraphs != nil {
		blocks = append(blocks, heading(1, "Methods"))
		for _, text := range paragraphs {
			blocks = append(blocks, document.Block{Text: text})
		}
	}
	for _, f := range b.options.Facts {
		list(1, f)
	}
	for i, f := range b.options.Figures {
		if i == 0 {
			blocks = append(blocks, document.Block{Heading: &document.Heading{Depth: 1, Text: "Further figures", OnlyFigures: true}})
		}
		blocks = append(blocks, document.Block{Figure: new(document.Figure(f))})
	}
	if b.checks != nil {
		blocks = slices.Concat(blocks, []document.Block{heading(1, "Checks"), {Text: "These examine the results above. They remove no rating, and are not a second chance of significance."}}, b.checks)
	}
	list(1, Fact{"How the table was read", slices.Concat(b.options.Reading, b.assumptions)})
	subtitle := "No answers yet."
	if n := rows.Scored().Len(); n > 0 {
		subtitle = fmt.Sprintf("%s from %s. Tests are at the 5 %% level.", prose.Count(n, "answer"), countListeners(rows))
	}
	return document.Document{Title: cmp.Or(b.options.Title, "Listening test report"), Subtitle: subtitle, Blocks: blocks}
}

func countListeners(rows table.Rows) string {
	return prose.Count(len(rows.Levels("subject")), "listener")
}

// part is a stretch of the report, about some of the table's rows.
type part struct {
	*builder
	rows     table.Rows // already narrowed by where and excluded
	where    compute.Selection
	excluded []string
	path     []string // the names of the step, block and attribute that it is about
	depth    int      // of its heading
	method   string
	measure  measure
	choices  compute.Request // what a plan or the options ask of the default report
	planned  bool            // it shows one request of a plan
	quiet    bool            // its results are not among the findings
	aside    bool            // it is among the checks, behind the results
}

// find adds a sentence to the findings.
func (p part) find(format string, args ...any) {
	if p.quiet {
		return
	}
	topic := strings.Join(p.path, " · ")
	if n := len(p.findings); n == 0 || p.findings[n-1].Heading != topic {
		p.findings = append(p.findings, Fact{Heading: topic})
	}
	last := &p.findings[len(p.findings)-1]
	last.Lines = append(last.Lines, fmt.Sprintf(format, args...))
}

// section starts a section inside p.
func (p part) section(title string) part {
	p.depth++
	p.add(heading(p.depth, title))
	return p
}

// check starts a section among the checks.
func (p part) check(title string) part {
	p.aside, p.quiet, p.depth = true, true, 1
	if topic := strings.Join(p.path, " · "); topic != "" {
		if p.depth++; topic != p.checksTopic {
			p.add(heading(p.depth, topic))
		}
		p.checksTopic = topic
	}
	return p.section(title)
}

// named returns p with one more name in its path.
func (p part) named(name string) part {
	p.path = append(slices.Clip(p.path), name)
	return p
}

func (p part) quietly() part {
	p.quiet = true
	return p
}

// only narrows p to the rows in which a column has one of the values.
func (p part) only(column string, values ...string) part {
	if rows := p.rows.Where(column, values...); rows.Len() < p.rows.Len() {
		p.rows, p.where = rows, with(p.where, column, values)
	}
	return p
}

func with(s compute.Selection, column string, values []string) compute.Selection {
	wider := compute.Selection{}
	maps.Copy(wider, s)
	wider[column] = values
	return wider
}

// except narrows p to the rows in which a column has none of the values.
func (p part) except(column string, values ...string) part {
	return p.only(column, p.rows.Without(column, values...).Levels(column)...)
}

func (p part) without(subjects []string) part {
	if len(subjects) > 0 {
		p.rows, p.excluded = p.rows.Without("subject", subjects...), slices.Compact(slices.Sorted(slices.Values(slices.Concat(p.excluded, subjects))))
	}
	return p
}

// each calls visit for every level of a column, in its own section if there are several.
func (p part) each(column string, visit func(part)) {
	names := levels(p.rows, column)
	if len(names) < 2 {
		visit(p)
		return
	}
	for _, level := range names {
		name := cmp.Or(level, "no "+column)
		visit(p.only(column, level).named(name).section(capital(column) + ": " + name))
	}
}

// run answers q for p's rows, and records it in the default plan. If there is no answer, it says why.
func run[Result any](p part, id string, q compute.Request) (result Result, ok bool) {
	answer, err := compute.Run(p.rows, q)
	if err != nil {
		p.note("Not computed (%s): %s.", id, asMismatch(err).Cause)
		return result, false
	}
	p.record(id, q, answer)
	return answer.(Result), true
}

// record adds a request on p's rows, and its result, to the default plan.
func (p part) record(id string, q compute.Request, result any) {
	q.Where, q.ExcludeSubjects = p.where, p.excluded
	base := strings.Join(append([]string{id}, p.path...), "-")
	id = base
	for n := 2; p.ids[id]; n++ {
		id = fmt.Sprintf("%s-%d", base, n)
	}
	p.ids[id] = true
	p.report.outcomes = append(p.report.outcomes, outcome{analysis.Analysis{ID: id, Request: q}, result})
}

// present runs q and shows its result.
func (p part) present(id string, q compute.Request) {
	if result, ok := run[any](p, id, q); ok {
		p.show(q, result)
	}
}

func asMismatch(err error) compute.Mismatch {
	mismatch := compute.Mismatch{Cause: err.Error()}
	errors.As(err, &mismatch)
	return mismatch
}
