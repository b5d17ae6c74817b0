package compute

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"auricle/analysis/stats"
	"auricle/analysis/table"
)

// BS1534 is the result of a screening_bs1534 request.
type BS1534 struct {
	Excluded     []string        `json:"excluded"`
	ItemsLeftOut []string        `json:"items_left_out"`
	Subjects     []BS1534Subject `json:"subjects"`
	Items        []BS1534Item    `json:"items"`
}

// BS1534Subject is how a subject rated the hidden reference and the mid anchor.
type BS1534Subject struct {
	Subject          string `json:"subject"`
	ReferenceItems   int    `json:"reference_items"`
	ReferenceBelow90 int    `json:"reference_below_90"`
	AnchorItems      int    `json:"anchor_items"`
	AnchorAbove90    int    `json:"anchor_above_90"`
	FailsReference   bool   `json:"fails_reference"`
	FailsAnchor      bool   `json:"fails_anchor"`
	Excluded         bool   `json:"excluded"`
}

// BS1534Item is how an item's mid anchor was rated.
type BS1534Item struct {
	Trial         string `json:"trial"`
	Listeners     int    `json:"listeners"`
	AnchorAbove90 int    `json:"anchor_above_90"`
	LeftOut       bool   `json:"left_out"`
}

// over compares in whole numbers, so that exactly 15 % is never more than 15 %.
func over(count, total, percent int) bool { return 100*count > percent*total }

func above90(rows table.Rows) table.Rows {
	return rows.Filter(func(i int) bool { return rows.Score(i) > 90 })
}

// screenBS1534 follows ITU-R BS.1534-3, 4.1.2. For a subject, each showing of a repeated trial is an
// item. For an item, a listener counts once, as above 90 if the mean of their repeats is.
func screenBS1534(rows table.Rows, q Request) (any, error) {
	if rows.Where("condition", q.Reference...).Len() == 0 {
		return nil, Mismatch{fmt.Sprintf("no answer rates the reference %q", strings.Join(q.Reference, ", ")),
			"name one of " + strings.Join(rows.Levels("condition"), ", ")}
	}
	var s BS1534
	for _, trial := range rows.Where("condition", q.MidAnchor...).GroupBy("trial") {
		item := BS1534Item{Trial: trial.Key[0]}
		for _, score := range values(trial.Rows, "subject") {
			if item.Listeners++; score > 90 {
				item.AnchorAbove90++
			}
		}
		if item.LeftOut = over(item.AnchorAbove90, item.Listeners, 25); item.LeftOut {
			s.ItemsLeftOut = append(s.ItemsLeftOut, item.Trial)
		}
		s.Items = append(s.Items, item)
	}
	for _, subject := range rows.GroupBy("subject") {
		reference := subject.Where("condition", q.Reference...)
		anchor := subject.Where("condition", q.MidAnchor...).Without("trial", s.ItemsLeftOut...)
		row := BS1534Subject{Subject: subject.Key[0], ReferenceItems: reference.Len(), AnchorItems: anchor.Len(), AnchorAbove90: above90(anchor).Len(),
			ReferenceBelow90: reference.Filter(func(i int) bool { return reference.Score(i) < 90 }).Len()}
		row.FailsReference, row.FailsAnchor = over(row.ReferenceBelow90, row.ReferenceItems, 15), over(row.AnchorAbove90, row.AnchorItems, 15)
		if row.Excluded = row.FailsReference || row.FailsAnchor; row.Excluded {
			s.Excluded = append(s.Excluded, row.Subject)
		}
		s.Subjects = append(s.Subjects, row)
	}
	return s, nil
}

// AnchorScreening is the result of a screening_anchor request.
type AnchorScreening struct {
	Excluded []string        `json:"excluded"`
	Subjects []AnchorSubject `json:"subjects"`
}

// AnchorSubject is how a subject rated the identical pairs.
type AnchorSubject struct {
	Subject  string  `json:"subject"`
	N        int     `json:"n"`
	Lowest   float64 `json:"lowest"`
	Mean     float64 `json:"mean"`
	Excluded bool    `json:"excluded"`
}

func screenAnchor(rows table.Rows, q Request) (any, error) {
	if q.Minimum == nil {
		return nil, Mismatch{"the request has no minimum", "add one, such as minimum: 8"}
	}
	var s AnchorScreening
	for _, subject := range rows.GroupBy("subject") {
		lowest := slices.Min(subject.Scores())
		s.Subjects = append(s.Subjects, AnchorSubject{subject.Key[0], subject.Len(), lowest, mean(subject.Rows), lowest < *q.Minimum})
		if lowest < *q.Minimum {
			s.Excluded = append(s.Excluded, subject.Key[0])
		}
	}
	return s, nil
}

// BS1116 is the result of a screening_bs1116 request.
type BS1116 struct {
	Excluded     []string        `json:"excluded"`
	ItemsLeftOut []string        `json:"items_left_out"` // as trial:condition
	Subjects     []BS1116Subject `json:"subjects"`
}

// BS1116Subject is the one-sided t-test of a subject's difference grades against zero.
type BS1116Subject struct {
	Subject  string  `json:"subject"`
	N        int     `json:"n"`
	Status   string  `json:"status"` // ok, too_few_grades or constant_differences
	Mean     float64 `json:"mean"`
	T        float64 `json:"t"`
	PLess    float64 `json:"p_less"`
	Excluded bool    `json:"excluded"`
}

// screenBS1116 keeps subjects whose difference grades lie significantly below zero, leaving out
// the easy items, on which the mean over all subjects is -2 or lower.
func screenBS1116(rows table.Rows, _ Request) (any, error) {
	var s BS1116
	grades := map[string][]float64{}
	for _, item := range rows.GroupBy("trial", "condition") {
		if mean(item.Rows) <= -2+1e-9 {
			s.ItemsLeftOut = append(s.ItemsLeftOut, item.Label())
			continue
		}
		for i, subject := range item.Text("subject") {
			grades[subject] = append(grades[subject], item.Score(i))
		}
	}
	for _, subject := range rows.Levels("subject") {
		row := testGrades(subject, grades[subject])
		if s.Subjects = append(s.Subjects, row); row.Excluded {
			s.Excluded = append(s.Excluded, subject)
		}
	}
	return s, nil
}

func testGrades(subject string, grades []float64) BS1116Subject {
	t := stats.TTest(grades)
	row := BS1116Subject{Subject: subject, N: len(grades), Status: "ok", Mean: t.MeanDiff, T: t.T, PLess: t.P / 2}
	if t.T > 0 {
		row.PLess = 1 - row.PLess
	}
	switch {
	case len(grades) < 2:
		row.Status = "too_few_grades"
	case math.IsNaN(t.P):
		row.Status, row.Excluded = "constant_differences", t.MeanDiff >= 0
	default:
		row.Excluded = row.PLess > 0.05
	}
	return row
}
