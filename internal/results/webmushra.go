package results

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"auricle/experiments"
	"auricle/experiments/trial"
	"auricle/internal/publish"
	"auricle/internal/results/internal/sheet"
	"auricle/internal/store"
)

// webMUSHRAColumns has, for each of webMUSHRA's result files, the columns that follow the questionnaire's.
var webMUSHRAColumns = map[string]string{
	"mushra":            "session_uuid trial_id rating_stimulus rating_score rating_time rating_comment",
	"ranking":           "session_uuid trial_id rating_stimulus rating_score rating_time rating_comment",
	"bs1116":            "trial_id rating_reference rating_non_reference rating_reference_score rating_non_reference_score rating_time choice_comment",
	"paired_comparison": "trial_id choice_reference choice_non_reference choice_answer choice_time choice_comment",
	"lms":               "trial_id stimuli_rating stimuli rating_time",
	"lss":               "trial_id stimuli_rating stimuli rating_time",
}

// webMUSHRAFile names the file for a step's answers, if there is one, and the scores in each of its rows.
func webMUSHRAFile(step experiments.Step) (name string, scales int) {
	switch step.Kind {
	case "mushra", "bs1116", "ranking":
		return step.Kind, 1
	case "which_reference", "abx":
		return "paired_comparison", 1
	case "acr", "dcr", "ccr":
		return "lss", 1
	case "scales":
		for _, page := range step.Plan(trial.NewPlanner(0, func() map[trial.Draw]int { return nil })) {
			if page.Kind == trial.Counted && page.Section == "" {
				return "lss", len(step.Step.(trial.Method).Rows(page, trial.Answer{}))
			}
		}
		return "lms", 1
	}
	return "", 0
}

// webMUSHRAFiles lists the files that the versions have answers for.
func (all studies) webMUSHRAFiles() (names []string) {
	for _, step := range all.methodSteps() {
		if name, _ := webMUSHRAFile(step); name != "" {
			names = union(names, name)
		}
	}
	return names
}

// webMUSHRALayout is one result file.
type webMUSHRALayout struct {
	name   string
	steps  map[trial.Step]bool
	named  []string // the steps' names
	scales int
}

// webMUSHRASheet holds only subjects who finished, as webMUSHRA's files do, and none who was
// excluded, since the layouts have no column to say so.
func (src source) webMUSHRASheet(ctx context.Context, name string) sheet.Sheet {
	src.sel.WithoutExcluded = true
	l := webMUSHRALayout{name: name, steps: map[trial.Step]bool{}}
	for _, step := range src.methodSteps() {
		if file, scales := webMUSHRAFile(step); file == name {
			l.steps[step.Step], l.named, l.scales = true, union(l.named, step.Name), max(l.scales, scales)
		}
	}
	questions := src.questionNames()
	if src.sel.IncludeSimulated {
		questions = append(questions, "simulated")
	}
	var columns []sheet.Column
	for _, heading := range slices.Concat([]string{"session_test_id"}, questions, l.headings()) {
		columns = append(columns, column(heading, ""))
	}
	return src.sheet(ctx, name, columns, func(study *publish.Study, r store.Record, add func(...string)) {
		if r.Status != trial.Finished {
			return
		}
		lead := append([]string{study.ID}, cells(questions, subjectFacts(study, r))...)
		var row []rating
		for rating := range ratings(study, r) {
			if !l.steps[rating.step.Step] {
				continue
			}
			if row != nil && (name != "lss" || rating.fact("position") != row[0].fact("position")) {
				add(slices.Concat(lead, l.cells(row))...)
				row = nil
			}
			row = append(row, rating)
		}
		if row != nil {
			add(slices.Concat(lead, l.cells(row))...)
		}
	})
}

// questionNames lists the questionnaires' items, without consent and checks.
func (all studies) questionNames() (names []string) {
	for _, study := range all {
		for _, step := range study.Steps() {
			if step.Kind == "questionnaire" {
				for _, q := range study.View(trial.Page{Step: step.ID}).Questions {
					names = union(names, q.ID)
				}
			}
		}
	}
	return names
}

func (l webMUSHRALayout) headings() []string {
	headings := strings.Fields(webMUSHRAColumns[l.name])
	if l.scales == 1 {
		return headings
	}
	numbered := make([]string, l.scales)
	for i := range numbered {
		numbered[i] = "stimuli_rating" + strconv.Itoa(i+1)
	}
	return slices.Replace(headings, 1, 2, numbered...)
}

// cells makes one row from one rating, or in lss.csv from all the ratings of one page.
func (l webMUSHRALayout) cells(row []rating) []string {
	r := row[0]
	id, time, comment := l.trialID(r), r.fact("duration_ms"), r.fact("comment")
	stimulus := cmp.Or(map[string]string{trial.Reference: "reference", trial.LowAnchor: "anchor35", trial.MidAnchor: "anchor70"}[r.fact("role")], r.Condition)
	switch l.name {
	case "mushra":
		return []string{r.fact("subject"), id, stimulus, decimal(r.Score), time, comment}
	case "ranking": // there, the worst sound scores 1
		return []string{r.fact("subject"), id, stimulus, decimal(float64(len(r.page.Hidden())+1) - r.Score), time, comment}
	case "bs1116":
		return []string{id, "reference", stimulus, r.Columns["reference_grade"], r.Columns["grade"], time, comment}
	case "paired_comparison":
		answer := map[float64]string{0: "incorrect", 1: "correct"}[r.Score]
		if r.Columns["answer"] == "cannot_tell" {
			answer = "undecided"
		}
		return []string{id, "reference", stimulus, answer, time, comment}
	}
	scores := slices.Repeat([]string{"NA"}, l.scales)
	for i, r := range row {
		scores[i] = cmp.Or(decimal(r.Score), "NA")
	}
	return slices.Concat([]string{id}, scores, []string{stimulus, time})
}

// trialID keeps steps and repetitions apart, since scripts take a trial's stimulus that recurs for a new subject.
func (l webMUSHRALayout) trialID(r rating) string {
	id := itemName(r.page)
	if len(l.named) > 1 && r.step.Name != id {
		id = r.step.Name + "_" + id
	}
	if r.step.Step.(trial.Method).Shared().Repetitions > 1 {
		id += "_" + strconv.Itoa(r.page.Repetition)
	}
	return id
}
