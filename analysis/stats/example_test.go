package stats_test

import (
	"fmt"
	"log"

	"auricle/analysis/stats"
)

// Five subjects rate three bit rates. In R, afex::aov_ez gives the same.
func ExampleRepeatedMeasuresANOVA() {
	design := stats.Design{Within: []stats.Factor{{Name: "bitrate", Levels: 3}}}
	effects, err := stats.RepeatedMeasuresANOVA(design, []stats.Subject{
		{Scores: []float64{41, 62, 80}},
		{Scores: []float64{35, 70, 74}},
		{Scores: []float64{52, 66, 91}},
		{Scores: []float64{47, 58, 77}},
		{Scores: []float64{30, 55, 83}},
	})
	if err != nil {
		log.Fatal(err)
	}
	e := effects[0]
	fmt.Printf("%s: F(%.2f, %.2f) = %.2f, p = %.2e (Greenhouse-Geisser), partial eta squared = %.2f\n",
		e.Name, e.GGEpsilon*float64(e.DF), e.GGEpsilon*float64(e.DFError), e.F, e.PGG, e.PartialEtaSquared)
	// Output: bitrate: F(1.95, 7.78) = 49.26, p = 3.99e-05 (Greenhouse-Geisser), partial eta squared = 0.92
}

// A paired test takes each subject's difference between two conditions. In R, t.test gives the same.
func ExampleTTest() {
	t := stats.TTest([]float64{12, 7, -3, 15, 9, 4})
	fmt.Printf("t(%d) = %.2f, p = %.3f, 95 %% CI [%.1f, %.1f]\n", t.DF, t.T, t.P, t.CILow, t.CIHigh)
	// Output: t(5) = 2.83, p = 0.037, 95 % CI [0.7, 14.0]
}

// A listener gets 12 of 16 ABX trials right. In R, binom.test gives the same.
func ExampleBinomial() {
	b := stats.Binomial(12, 16, stats.ABX.Chance())
	fmt.Printf("p = %.4f\n", b.PGreater)
	// Output: p = 0.0384
}

// Each pair of three sounds is compared ten times. In R, BradleyTerry2::BTm gives the same.
func ExampleChoiceModel_Fit() {
	scale, err := stats.BradleyTerry.Fit(stats.Wins{
		{0, 3, 1},
		{7, 0, 4},
		{9, 6, 0},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range scale.Values {
		fmt.Printf("%.3f\n", v.Estimate)
	}
	// Output:
	// 0.000
	// 1.104
	// 1.727
}
