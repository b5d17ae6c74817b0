package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"auricle/analysis/table"
)

type cells map[string]string

type answer struct {
	subject, trial, condition string
	score                     float64
	cells                     cells
}

var exportColumns = strings.Fields("method step attribute material codec rate role versus set virtual answer sample question group training age simulated flags finished")

func tableOf(answers []answer) *table.Table {
	t := table.New(exportColumns...)
	for _, a := range answers {
		var extra []string
		for _, column := range exportColumns {
			extra = append(extra, a.cells[column])
		}
		t.Append(a.subject, a.trial, a.condition, a.score, extra...)
	}
	return t
}

// simulatedExport is a flow with every method, as the server exports it. Condition a is the best.
func simulatedExport(subjects int) (answers []answer) {
	random := rand.New(rand.NewPCG(1, 1))
	noisy := func(mean, sd, low, high float64) float64 {
		return max(low, min(high, math.Round(mean+sd*random.NormFloat64())))
	}
	for s := range subjects {
		add := func(method, material, condition string, score float64, c cells) {
			c["method"], c["step"], c["material"], c["simulated"], c["finished"] = method, method, material, "true", fmt.Sprint(s != 3)
			c["group"], c["training"], c["age"] = fmt.Sprint("g", s%2), []string{"no", "yes", "no", "", "yes"}[s%5], fmt.Sprint(20+s)
			c["flags"] = either(s == 2, "huggins;attention", "")
			answers = append(answers, answer{fmt.Sprintf("s%02d", s), material, condition, score, c})
		}
		for m, material := range []string{"jazz", "speech", "drums"} {
			add("mushra", material, "original", float64(100-40*(s%8/7)), cells{"role": "reference"})
			add("mushra", material, "low_anchor", noisy(15, 8, 0, 100), cells{"role": "low_anchor"})
			for i, condition := range []string{"a", "b", "c", "d"} {
				worse := float64(i)
				add("mushra", material, condition, noisy(85-12*worse, 9, 0, 100), cells{"role": "test", "codec": []string{"new", "old"}[i/2], "rate": []string{"64", "32"}[i%2]})
				add("bs1116", material, condition, noisy(-8-7*worse, 3, -40, 10)/10, cells{})
				add("dcr", material, condition, noisy(4.5-worse, 0.7, 1, 5), cells{})
				add("ccr", material, condition, noisy(-0.7*worse, 0.8, -3, 3), cells{"role": either(i == 0, "reference", "")})
				add("ranking", material, condition, float64(1+(i^(s+m)%3/2)), cells{})
				add("scales", material, condition, noisy(6-worse, 1, 1, 7), cells{"attribute": "clarity"})
				add("scales", material, condition, noisy(20-10*worse, 10, -50, 50), cells{"attribute": "warmth"})
				add("pairwise", material, condition, noisy(1.4, 0.8, 0, 2)/2, cells{"versus": string(rune('b' + i))})
				if (s+m)%3 > 0 {
					add("acr", material, condition, noisy(4.5-worse, 0.7, 1, 5), cells{})
				}
				for _, method := range []string{"abx", "triangle", "which_reference"} {
					add(method, material, []string{"a", "d"}[i/2], noisy(0.4+0.2*worse, 0.4, 0, 1), cells{"versus": "original"})
				}
				for q, score := range []float64{noisy(0.8, 0.4, 0, 1), noisy(4-worse/2, 1, 1, 5), noisy(4, 1, 1, 5), noisy(0.2*worse, 0.4, 0, 1)} {
					add("tagging", material, condition, score, cells{"sample": material, "question": fmt.Sprint("q", q+1)})
				}
			}
		}
		for i, pair := range []string{"same", "p1", "p2", "p3", "p4"} {
			row := func(attribute, answer string) cells {
				return cells{"attribute": attribute, "set": fmt.Sprint("set", i/3), "answer": answer, "role": either(i == 0, "anchor", "test"), "virtual": either(i == 0, "none", "first")}
			}
			choice := random.IntN(3)
			add("real_or_virtual", pair, pair, []float64{float64(min(choice, 1)), math.NaN()}[max(0, 1-i)], row("choice", []string{"second", "first", "both"}[choice]))
			add("real_or_virtual", pair, pair, noisy(10-float64(i), 0.7, 0, 10), row("similarity", ""))
			add("real_or_virtual", pair, pair, noisy(8, 1, 0, 10), row("position", ""))
		}
	}
	return answers
}
