package web

import (
	"encoding/json"
	"fmt"
	"net/http"

	"auricle/analysis"
	"auricle/internal/fault"
	"auricle/internal/store"
	"auricle/web/internal/console"
)

func init() {
	register(func(s *server, r *routes) {
		r.page("GET "+experimentPage+"/analysis", analyst, selecting(s.showAnalysis))
		r.page("POST "+experimentPage+"/plans", experimenter, selecting(s.saveChoices))

		query := map[string]string{"version": "A version's number. Default: the current one."}
		r.api("GET "+experimentAPI+"/plans", analyst, selecting(s.listPlans),
			operation{ID: "listPlans", Summary: "The published analysis plan, and those saved since", Query: query, Response: media("application/json")})
		r.api("POST "+experimentAPI+"/plans", experimenter, selecting(s.postPlan),
			operation{ID: "savePlan", Summary: "Save a plan with an analyses list as the one in use", Query: query, Request: media("application/json")})
	})
}

// showAnalysis shows the report beside its choices. Choices that make no plan stay in the form, with the reason.
func (s *server) showAnalysis(w http.ResponseWriter, r *http.Request, sel store.Selection) (err error) {
	var v console.Analysis
	if v.Results, sel, err = s.resultsView(r, sel); err != nil {
		return err
	}
	if v.Choices, err = s.results.Choices(r.Context(), sel); err != nil {
		return err
	}
	v.Plan = v.Plans.InUse()
	v.Form, v.FormHoldsPlan = v.Choices.Form(v.Plan)
	if v.Trying = r.URL.Query().Has("try"); v.Trying {
		v.Form = r.URL.Query()
		v.Plan, v.Problem = v.Choices.Plan(v.Form)
	}
	return sendPage(w, r, http.StatusOK, console.AnalysisPage(v))
}

// saveChoices takes the choices from the query, as the report that was on show did.
func (s *server) saveChoices(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
	if !r.URL.Query().Has("try") {
		return fault.New(fault.Invalid, "there are no choices to save")
	}
	choices, err := s.results.Choices(r.Context(), sel)
	if err != nil {
		return err
	}
	plan, err := choices.Plan(r.URL.Query())
	if err != nil {
		return err
	}
	next := fmt.Sprintf("%s/analysis?version=%d&simulated=%t", console.Path(sel.ExperimentID), sel.Version, sel.IncludeSimulated)
	return doneUnless(w, r, s.results.SavePlan(r.Context(), sel, plan, userOf(r).Name), next, "The plan is saved. Reports of this version now follow it.")
}

func (s *server) listPlans(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
	return reply(w, http.StatusOK)(s.results.Plans(r.Context(), sel))
}

func (s *server) postPlan(w http.ResponseWriter, r *http.Request, sel store.Selection) error {
	var body json.RawMessage
	if err := readJSON(w, r, &body); err != nil {
		return err
	}
	plan, err := analysis.ParsePlan("the plan", body)
	if err != nil {
		return fault.New(fault.Invalid, "%w", err)
	}
	return noContent(w, s.results.SavePlan(r.Context(), sel, plan, userOf(r).Name))
}
