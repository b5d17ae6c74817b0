package results

import (
	"cmp"
	"math"
	"net/url"
	"strconv"

	"auricle/analysis/power"
	"auricle/internal/fault"
)

// Power works out a test's size from a form. Its test is paired, anova or choice, and its other
// fields are named as the flags of auricle power.
func Power(form url.Values) (e power.Estimate, problem error) {
	number := func(name, otherwise string, most float64) float64 {
		x, err := strconv.ParseFloat(cmp.Or(form.Get(name), otherwise), 64)
		if err != nil || !(x > 0 && x <= most) {
			problem = cmp.Or(problem, fault.New(fault.Invalid, "%s must be a number above 0, and at most %s", name, decimal(most)))
		}
		return x
	}
	whole := func(name, otherwise string) int {
		x := number(name, otherwise, 1000)
		if x != math.Trunc(x) {
			problem = cmp.Or(problem, fault.New(fault.Invalid, "%s must be a whole number", name))
		}
		return int(x)
	}
	goal := power.Goal{Power: number("power", "0.8", 1), Alpha: number("alpha", "0.05", 1), Comparisons: whole("comparisons", "1")}
	var err error
	switch form.Get("test") {
	case "paired":
		if dz := number("difference", "", 1e6) / number("sd", "", 1e6); problem == nil {
			e, err = goal.Paired(dz)
		}
	case "anova":
		if levels, etaSquared, epsilon := whole("levels", ""), number("eta-squared", "", 1), number("epsilon", "1", 1); problem == nil {
			e, err = goal.ANOVA(levels, etaSquared, epsilon)
		}
	case "choice":
		if proportion, chance := number("proportion", "", 1), number("chance", "0.5", 1); problem == nil {
			e, err = goal.Binomial(proportion, chance)
		}
	default:
		problem = fault.New(fault.Invalid, "test must be paired, anova or choice")
	}
	return e, cmp.Or(problem, invalid(err))
}
