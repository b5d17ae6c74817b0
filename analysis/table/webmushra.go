package table

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"
)

// results is a webMUSHRA result file. Each row has the test's id, one cell per questionnaire item,
// and then the fixed columns of its kind. The header is written only once, so later rows can have
// another number of questionnaire cells.
type results struct {
	header
	kind         string
	stimulusIn   string // the column that names the stimulus
	questions    []string
	fixed        []string // folded, from session_uuid or trial_id on
	joinedToHead []string // a first row that follows the header without a line break
}

// resultKinds gives a column that marks each kind of file, and the column that names its stimulus.
var resultKinds = []struct{ kind, mark, stimulus string }{
	{"mushra", "rating_score", "rating_stimulus"},
	{"bs1116", "rating_non_reference_score", "rating_non_reference"},
	{"paired_comparison", "choice_answer", "choice_non_reference"},
	{"likert", "stimuli", "stimuli"},
	{"spatial", "stimulus", "stimulus"},
}

func findWebMUSHRA(headers []header) (results, bool) {
	for _, h := range headers {
		first := h.find("session_test_id")
		if first < 0 || h.find("trial_id") < 0 {
			continue
		}
		if first > 0 {
			h = restoreOrder(h)
		}
		w, trial := results{header: h}, h.find("trial_id")
		w.splitJoinedRow()
		if Fold(w.names[trial-1]) == "session_uuid" {
			trial--
		}
		w.questions = w.names[1:trial]
		for _, name := range w.names[trial:] {
			w.fixed = append(w.fixed, Fold(name))
		}
		for _, k := range resultKinds {
			if slices.Contains(w.fixed, k.mark) && slices.Contains(w.fixed, k.stimulus) {
				w.kind, w.stimulusIn = k.kind, k.stimulus
				return w, true
			}
		}
	}
	return results{}, false
}

// columnOrder has webMUSHRA's own order of columns. The questionnaire, which is any other name, comes second.
var columnOrder = []string{"session_test_id", "", "session_uuid", "trial_id", "stimuli_rating*", "stimul*", "position_*",
	"rating_stimulus", "rating_*reference*", "rating_score", "choice_*reference", "choice_answer", "rating_time", "choice_time", "rating_comment", "choice_comment"}

// restoreOrder undoes a rearrangement of the columns, and drops those without a name, such as row numbers.
func restoreOrder(h header) header {
	rank := func(at int) int {
		name := Fold(h.names[at])
		if h.find("stimulus") >= 0 && (name == "name" || name == "height" || name == "depth") {
			name = "position_" // they belong to a spatial response
		}
		if i := slices.IndexFunc(columnOrder, func(pattern string) bool { ok, _ := path.Match(pattern, name); return ok }); i >= 0 {
			return i
		}
		return 1
	}
	var order []int
	for at, name := range h.names {
		if name != "" {
			order = append(order, at)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Or(rank(a)-rank(b), strings.Compare(h.names[a], h.names[b])) })
	pick := func(cells []string) (picked []string) {
		for _, at := range order {
			picked = append(picked, padded(cells, at+1)[at])
		}
		return picked
	}
	restored := h
	restored.names, restored.rows = pick(h.names), func(lenient bool, visit func(int, []string) bool) {
		h.rows(lenient, func(line int, cells []string) bool { return visit(line, pick(cells)) })
	}
	return restored
}

func (w *results) splitJoinedRow() {
	for i, name := range w.names {
		for _, last := range []string{"rating_comment", "choice_comment", "rating_time"} {
			if id, found := strings.CutPrefix(strings.ToLower(name), last); found && id != "" && i > w.find("trial_id") && len(w.names) >= 2*i {
				w.joinedToHead = padded(append([]string{name[len(last):]}, w.names[i+1:]...), i+1)
				w.names = append(slices.Clone(w.names[:i]), last)
				return
			}
		}
	}
}

// resultRow is a row cut into its parts.
type resultRow struct {
	line      int
	test      string
	questions []string
	fixed     []string
	scales    []string // a Likert row's ratings
}

// cell returns a fixed column's value, or "" if the file lacks the column.
func (w results) cell(row resultRow, name string) string {
	if i := slices.Index(w.fixed, name); i >= 0 {
		return row.fixed[i]
	}
	return ""
}

func (w results) stimulus(row resultRow) string { return w.cell(row, w.stimulusIn) }

// cut finds the fixed columns from the right. Only Likert rows are read from the left, since their
// number of scales varies too. A session that was sent again repeats its questionnaire's cells.
func (w results) cut(line int, cells []string) (row resultRow, ok bool) {
	filled := len(trimmed(cells))
	if filled == 0 {
		return row, false
	}
	if comment := strings.HasSuffix(w.fixed[len(w.fixed)-1], "comment"); !comment {
		cells = cells[:max(filled, min(len(cells), len(w.names)))]
	} else if _, timed := parseNumber(cells[filled-1]); filled != len(w.names) && timed {
		cells = append(cells[:filled], "") // the comment is empty, and a spreadsheet may have cut or padded the row
	}
	cells = slices.Clone(cells)
	start, asked := len(cells)-len(w.fixed), len(w.questions)
	if w.kind == "likert" && start > 1+asked {
		for start = 1 + asked; asked > 0 && start+asked+len(w.fixed) <= len(cells) && slices.Equal(cells[1:1+asked], cells[start:start+asked]); {
			start += asked
		}
	}
	if start < 1 {
		return row, false
	}
	row = resultRow{line: line, test: cells[0], questions: cells[1:start], fixed: cells[start:]}
	for asked > 0 && len(row.questions) >= 2*asked && slices.Equal(row.questions[:asked], row.questions[len(row.questions)-asked:]) {
		row.questions = row.questions[:len(row.questions)-asked]
	}
	if w.kind == "likert" {
		from, to := slices.Index(w.fixed, "trial_id")+1, len(row.fixed)-len(w.fixed)+slices.Index(w.fixed, "stimuli")
		if from > to {
			return row, false
		}
		row.scales = row.fixed[from:to]
		row.fixed = slices.Concat(row.fixed[:slices.Index(w.fixed, "stimuli")], row.fixed[to:])
	}
	return row, true
}

// session is one upload.
type session struct {
	subject, uuid string
	rows          []resultRow
	rated         map[[3]string]bool
}

// sessions tells uploads apart by session_uuid or else the questionnaire, and starts a new one whenever an answer's place recurs.
func (r *reader) sessions(w results) (all []*session) {
	latest := map[string]*session{}
	add := func(line int, cells []string) {
		row, ok := w.cut(line, cells)
		if !ok || w.stimulus(row) == "" {
			r.problem(line, "restore the row from webMUSHRA's own file, or delete it", "this row lacks some of the columns %s", strings.Join(w.fixed, ", "))
			return
		}
		uuid := w.cell(row, "session_uuid")
		who := cmp.Or(uuid, fmt.Sprintf("%q %q", row.test, row.questions))
		place := [3]string{w.cell(row, "trial_id"), w.stimulus(row), tidy(w.cell(row, "name"))}
		s := latest[who]
		if s == nil || s.rated[place] {
			s = &session{uuid: uuid, rated: map[[3]string]bool{}}
			latest[who], all = s, append(all, s)
		}
		s.rows, s.rated[place] = append(s.rows, row), true
	}
	if w.joinedToHead != nil {
		r.warn(w.line, "the first row follows the header without a line break; it was read as a row")
		add(w.line, w.joinedToHead)
	}
	r.eachRow(true, add)
	return r.nameSubjects(w, all)
}

// nameSubjects numbers the subjects in the file's order, and drops an upload that repeats another, times included.
func (r *reader) nameSubjects(w results, all []*session) (kept []*session) {
	uploads, subjects, count := map[string]int{}, map[string]string{}, 0
	for _, s := range all {
		var content strings.Builder
		for _, row := range s.rows {
			fmt.Fprintf(&content, "%q%q%q", row.questions, row.fixed, row.scales)
		}
		if first, again := uploads[content.String()]; again && (s.uuid != "" || w.kind != "spatial") {
			r.warn(s.rows[0].line, "these %d rows repeat the session of line %d, which was sent twice; they were left out", len(s.rows), first)
			continue
		}
		if uploads[content.String()] = s.rows[0].line; s.uuid == "" || subjects[s.uuid] == "" {
			count++
			subjects[s.uuid] = fmt.Sprintf("s%0*d", max(2, len(fmt.Sprint(len(all)))), count)
		}
		s.subject, kept = subjects[s.uuid], append(kept, s)
	}
	how := "by session_uuid"
	if !slices.Contains(w.fixed, "session_uuid") {
		how = "by their questionnaire answers and by where a trial's stimulus recurs, so check their number"
	}
	r.warn(0, "this is a webMUSHRA result file (%s); its subjects (%d) are numbered in the file's order, and were told apart %s", w.kind, count, how)
	return kept
}
