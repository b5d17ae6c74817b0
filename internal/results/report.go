package results

import (
	"context"
	"slices"

	"auricle/analysis"
	"auricle/analysis/report"
	"auricle/analysis/table"
	"auricle/internal/store"
)

// Analysis is a report, with what it was made from.
type Analysis struct {
	*report.Report

	src     source
	ratings *table.Table
	plans   Plans
}

// Analyse analyses one version: the selected one, or else the current. Versions are never pooled.
// Excluded subjects are left out, and listed. A plan to try, unless nil, replaces the one in use.
func (s Service) Analyse(ctx context.Context, sel store.Selection, try *analysis.Plan) (a Analysis, err error) {
	if a.plans, err = s.Plans(ctx, sel); err != nil {
		return a, err
	}
	sel.Version = a.plans.Version
	if a.src, err = s.open(ctx, sel); err != nil {
		return a, err
	}
	study := a.src.studies[0]
	sessions := newHistory(study, a.src.rigs)
	if a.ratings, err = a.src.ratingTable(ctx, sessions.add); err != nil {
		return a, err
	}
	decisions, err := a.src.decisions(ctx)
	if err != nil {
		return a, err
	}
	options := report.Options{Title: study.Title, Plan: a.plans.InUse(), Procedure: sessions.procedure(decisions)}
	if try != nil {
		options.Plan = *try
	}
	if options.Procedure.Plan = report.PlanAfterFirstAnswer; a.plans.FixedBeforehand(options.Plan) {
		options.Procedure.Plan = report.PlanBeforeFirstAnswer
	}
	options.Facts = slices.Concat(decisionFacts(decisions), []report.Fact{a.plans.fact(options.Plan)}, a.src.rigs.facts(study), []report.Fact{stimulusFacts(study)})
	// Ratings are worth reporting even where the audio is not at hand.
	if options.Figures, err = s.figures(ctx, a); err != nil {
		options.Facts = append(options.Facts, report.Fact{Heading: "Spectral differences", Lines: []string{"These could not be computed: " + err.Error()}})
	}
	a.Report, err = report.Build(a.ratings, options)
	return a, err
}
