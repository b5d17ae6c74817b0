package table

import (
	"cmp"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// reservedNames have a meaning in a rating table, so a questionnaire item cannot take them.
var reservedNames = strings.Fields("subject trial condition score method step attribute material item sample role versus grade reference_grade duration_ms comment version excluded finished simulated flags")

// resultColumns come after the questionnaire's, in the order of answer's fields.
var resultColumns = []string{"method", "attribute", "grade", "reference_grade", "step", "session_uuid", "duration_ms", "comment"}

// answer is one score from a row of results.
type answer struct {
	score                                    float64
	method, attribute, grade, referenceGrade string
}

func (r *reader) readWebMUSHRA(w results) {
	sessions := r.sessions(w)
	if w.kind == "mushra" && strings.Contains(strings.ToLower(path.Base(strings.ReplaceAll(r.file, `\`, "/"))), "ranking") {
		w.kind = "ranking"
		r.keepRankings(w, sessions)
	}
	var columns []string
	for _, name := range w.questions {
		if name = Fold(name); slices.Contains(reservedNames, name) || slices.Contains(columns, name) || name == "" {
			name = "questionnaire_" + name
		}
		columns = append(columns, name)
	}
	r.table = New(append(columns, resultColumns...)...)
	condition, several := r.conditionNamer(w, sessions), severalTests(sessions)
	for _, s := range sessions {
		if len(s.rows) > 0 && len(s.rows[0].questions) != len(w.questions) {
			r.warn(s.rows[0].line, "%s has %d questionnaire answers but the header has %d, so they were left out; the ratings are kept", s.subject, len(s.rows[0].questions), len(w.questions))
		}
		for _, row := range s.rows {
			if len(row.questions) != len(w.questions) {
				row.questions = make([]string, len(w.questions))
			}
			if !several {
				row.test = ""
			}
			for _, a := range r.answers(w, s, row) {
				r.table.Append(s.subject, w.cell(row, "trial_id"), condition(row), a.score, slices.Concat(row.questions, []string{a.method, a.attribute, a.grade, a.referenceGrade,
					row.test, s.uuid, w.cell(row, "rating_time") + w.cell(row, "choice_time"), w.cell(row, "rating_comment") + w.cell(row, "choice_comment")})...)
			}
		}
	}
	r.warnOfResults(w)
}

func severalTests(sessions []*session) bool {
	tests := map[string]bool{}
	for _, s := range sessions {
		for _, row := range s.rows {
			tests[row.test] = true
		}
	}
	return len(tests) > 1
}

func (r *reader) answers(w results, s *session, row resultRow) (answers []answer) {
	number := func(column string) float64 { return r.score(row.line, w.cell(row, column)) }
	switch w.kind {
	case "mushra": // such pages are also used with other scales, so the scores decide the method
		return []answer{{score: number("rating_score")}}
	case "ranking":
		return []answer{{score: rankOf(w, s, row, number("rating_score")), method: "ranking"}}
	case "bs1116":
		object, reference := number("rating_non_reference_score"), number("rating_reference_score")
		return []answer{{math.Round(1e6*(object-reference)) / 1e6, "bs1116", "", strconv.FormatFloat(object, 'f', -1, 64), strconv.FormatFloat(reference, 'f', -1, 64)}}
	case "paired_comparison":
		choice := slices.Index([]string{"incorrect", "correct", "undecided", "unknown"}, strings.ToLower(w.cell(row, "choice_answer")))
		if choice < 0 {
			r.problem(row.line, "write correct, incorrect, undecided or unknown", "the answer %q is not one of webMUSHRA's", w.cell(row, "choice_answer"))
		}
		return []answer{{score: []float64{0, 1, math.NaN()}[min(max(choice, 0), 2)], method: "which_reference"}}
	case "likert":
		for i, cell := range row.scales {
			answers = append(answers, answer{score: r.score(row.line, cell), method: "scales", attribute: "scale " + strconv.Itoa(i+1)})
		}
		return answers
	}
	for _, column := range w.fixed {
		if strings.HasPrefix(column, "position_") || column == "height" || column == "depth" {
			answers = append(answers, answer{score: number(column), method: "scales", attribute: w.cell(row, "name") + " " + column})
		}
	}
	return answers
}

// rankOf turns the order of elimination, in which the worst scores 1, into a rank in which the best is 1. Ties share their mean rank.
func rankOf(w results, s *session, row resultRow, score float64) float64 {
	if math.IsNaN(score) {
		return score
	}
	rank := 0.5
	for _, other := range s.rows {
		if v, ok := parseNumber(w.cell(other, "rating_score")); ok && w.cell(other, "trial_id") == w.cell(row, "trial_id") {
			rank += float64(cmp.Compare(v, score)+1) / 2
		}
	}
	return rank
}

// keepRankings drops the MUSHRA trials that ranking.csv repeats: those with a score above their number of stimuli.
func (r *reader) keepRankings(w results, sessions []*session) {
	var rated []string
	for _, s := range sessions {
		stimuli, highest := map[string]float64{}, map[string]float64{}
		for _, row := range s.rows {
			trial := w.cell(row, "trial_id")
			score, _ := parseNumber(w.cell(row, "rating_score"))
			stimuli[trial], highest[trial] = stimuli[trial]+1, max(highest[trial], score)
		}
		for trial, n := range stimuli {
			if highest[trial] > n && !slices.Contains(rated, trial) {
				rated = append(rated, trial)
			}
		}
	}
	for _, s := range sessions {
		s.rows = slices.DeleteFunc(s.rows, func(row resultRow) bool { return slices.Contains(rated, w.cell(row, "trial_id")) })
	}
	r.warn(0, "going by the file's name, the scores are the order of elimination; they were turned into ranks, with 1 the best")
	if slices.Sort(rated); rated != nil {
		r.warn(0, "the trials %s hold MUSHRA ratings, and were left out; mushra.csv has them", header{names: rated}.list())
	}
}

var repeatNumber = regexp.MustCompile(`([-_ ]\d+)+$`)

// conditionNamer names a row's condition by its stimulus. Repeating a paired comparison takes a page
// per repeat, and if all pages give their stimulus the same name, only their ids tell the sounds apart.
func (r *reader) conditionNamer(w results, sessions []*session) func(resultRow) string {
	stem := func(row resultRow) string {
		id := w.cell(row, "trial_id")
		if cut := repeatNumber.ReplaceAllString(id, ""); cut != "" {
			return cut
		}
		return id
	}
	stimuli, stems, numbered := map[string]bool{}, map[string]bool{}, true
	for _, s := range sessions {
		for _, row := range s.rows {
			stimuli[w.stimulus(row)], stems[stem(row)] = true, true
			numbered = numbered && stem(row) != w.cell(row, "trial_id")
		}
	}
	if w.kind != "paired_comparison" || len(stimuli) != 1 || !numbered && len(stems) == 1 || stems[""] {
		return w.stimulus
	}
	r.warn(0, "every trial gives its stimulus the same name, so the conditions are the trial ids without their closing numbers")
	return stem
}

var trainingName = regexp.MustCompile(`(?i)(^|[^a-z])(train|practi[cs]e|familiari)`)

func (r *reader) warnOfResults(w results) {
	rows := r.table.All()
	if training := slices.DeleteFunc(rows.Levels("trial"), func(id string) bool { return !trainingName.MatchString(id) }); len(training) > 0 {
		r.warn(0, "webMUSHRA stores training like any trial; if that is what these are, leave them out with --where \"trial!=%s\"", strings.Join(training, ","))
	}
	if w.kind != "paired_comparison" {
		return
	}
	r.warn(0, "the task is taken to be webMUSHRA's own, \"which is the reference\"; if it was changed to ABX, --method abx gives the right d′, and the same p-values")
	if open := rows.Len() - rows.Scored().Len(); open > 0 {
		r.warn(0, "%d answers are undecided or unknown, and count as missing", open)
	}
}
