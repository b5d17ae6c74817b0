package stats

import (
	"math"
	"testing"
)

func first[A, B any](a A, _ B) A  { return a }
func second[A, B any](_ A, b B) B { return b }

func TestUnusableSamplesGiveNaN(t *testing.T) {
	good, r := []float64{3, 1, 4, 1, 5}, Resampler{Draws: 20}
	for _, x := range [][]float64{nil, {2, 7, nan, 8, 1}, {2, 7, math.Inf(1), 8, 1}} {
		other := good[:len(x)]
		for i, v := range []float64{
			Describe(x, 0.95).Median, Describe(x, 0.95).Mean, first(Hinges(x)), MeasureShape(x).Skewness, second(ShapiroWilk(x)),
			TTest(x).P, TOST(x, 1).P, Wilcoxon(x).P, SignTest(x), OneWayANOVA([][]float64{x, good}).P,
			first(Pearson(x, other)).P, first(Friedman([][]float64{x, other})).P, first(ICC([][]float64{x, other})).Agreement.ICC,
			second(r.MedianTest(x, good)), r.Bootstrap(x, 0.95).MedianLow,
		} {
			if !math.IsNaN(v) {
				t.Errorf("statistic %d of %v = %g, want NaN", i, x, v)
			}
		}
	}
}

func TestParametersOutOfRangeGiveNaN(t *testing.T) {
	x, none := []float64{3, 1, 4, 1, 5}, Resampler{Draws: -1}
	for i, v := range []float64{
		Describe(x, 95).CILow, Quantiles(x, 2)[0], TOST(x, -1).P, OneWayANOVA(nil).P,
		Binomial(0, 0, 0.5).PGreater, Binomial(5, 4, 0.5).PGreater, Binomial(1, 4, 50).PGreater, ABX.DPrime(75), Task(9).DPrime(0.75),
		BinomialPower(-1, 0.7, 0.5, 0.05), BinomialPower(9, 70, 0.5, 0.05), BinomialPower(9, 0.7, 2, 0.05), BinomialPower(9, 0.7, 0.5, 5),
		TTestPower(1, 0.5, 0.05), TTestPower(9, nan, 0.05), ANOVAPower(9, 0, 0.1, -1, 0.05), ANOVAPower(9, 3, 0.1, math.Inf(1), 0.05), ANOVAPower(9, 3, 2, 1, 0.05),
		second(none.MedianTest(x, x)), none.Bootstrap(x, 0.95).MeanLow, (&Resampler{Draws: 20}).Bootstrap(x, -0.5).MeanLow,
	} {
		if !math.IsNaN(v) {
			t.Errorf("statistic %d = %g, want NaN", i, v)
		}
	}
}

func TestArgumentsThatDoNotFitAreErrors(t *testing.T) {
	ragged, huge := [][]float64{{1, 2, 3}, {1}, {2, 3, 4, 5}}, []Factor{{"a", 1 << 30}, {"b", 1 << 30}, {"c", 16}}
	ratings := func(last MixedRating) []MixedRating {
		return []MixedRating{{0, 0, 0, 1}, {0, 0, 1, 3}, {0, 1, 0, 2}, {0, 1, 1, 7}, last}
	}
	for i, err := range []error{
		second(Pearson(ragged[0], ragged[2])), second(Friedman(ragged)), second(ICC(ragged)), second(Residuals(ragged)),
		second(BradleyTerry.Fit(ragged)), second(Thurstone.FitBiasReduced(Wins{{0, -1}, {3, 0}})), second(BradleyTerry.Fit(nil)),
		second(ChoiceModel(9).Fit(Wins{{0, 1}, {3, 0}})),
		second(RepeatedMeasuresANOVA(Design{Within: huge}, make([]Subject, 3))),
		second(MixedModel(huge, ratings(MixedRating{}))), second(MixedModel([]Factor{{"a", -1}}, ratings(MixedRating{}))),
		second(MixedModel(nil, ratings(MixedRating{Score: nan}))), second(MixedModel(nil, ratings(MixedRating{Subject: math.MaxInt - 1}))),
	} {
		if err == nil {
			t.Errorf("call %d gave no error", i)
		}
	}
	if w := Wins(ragged); w.Groups() != nil || w.Tiers() != nil || first(w.CircularTriads()) != 0 {
		t.Error("a ragged matrix has groups, tiers or triads")
	}
}

func TestAResamplerFollowsItsSeed(t *testing.T) {
	x, y := []float64{3, 1, 4, 1, 5, 9}, []float64{2, 7, 1, 8, 6, 8}
	used, fresh := Resampler{Draws: 999, Seed: 1}, Resampler{Draws: 999, Seed: 2}
	used.MedianTest(x, y)
	used.Seed = 2
	near(t, "p", second(used.MedianTest(x, y)), second(fresh.MedianTest(x, y)), 0)
}
