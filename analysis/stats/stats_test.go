package stats

import (
	"encoding/csv"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

// Package report compares every statistic with R on whole tables. These tests add extremes and identities.

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !scalar.EqualWithinAbsOrRel(got, want, 1e-300, tolerance) {
		t.Errorf("%s = %.15g, want %.15g", name, got, want)
	}
}

func TestTailsEqualR(t *testing.T) {
	functions := map[string]func(a, b, c float64) float64{
		"f":         fTail,
		"chi":       func(x, df, _ float64) float64 { return chiSquaredTail(x, df) },
		"t":         func(level, df, _ float64) float64 { return tCritical(level, df) },
		"greater":   func(k, n, p float64) float64 { return Binomial(int(k), int(n), p).PGreater },
		"two_sided": func(k, n, p float64) float64 { return Binomial(int(k), int(n), p).PTwoSided },
		"low":       func(k, n, p float64) float64 { return Binomial(int(k), int(n), p).CILow },
	}
	file, err := os.Open("testdata/tails.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comment = '#'
	records, err := reader.ReadAll()
	if err != nil || len(records) == 0 {
		t.Fatal("no reference values:", err)
	}
	for _, record := range records {
		var v [4]float64
		for i := range v {
			v[i], _ = strconv.ParseFloat(record[i+1], 64)
		}
		near(t, record[0]+"("+record[1]+", "+record[2]+", "+record[3]+")", functions[record[0]](v[0], v[1], v[2]), v[3], 1e-8)
	}
}

func normals(random *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

func TestFIsTSquaredForTwoLevels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := 2; n < 30; n++ {
		var subjects []Subject
		var differences []float64
		for range n {
			x := normals(random, 2)
			subjects, differences = append(subjects, Subject{Scores: x}), append(differences, x[0]-x[1])
		}
		effects, err := RepeatedMeasuresANOVA(Design{Within: []Factor{{"a", 2}}}, subjects)
		if err != nil {
			t.Fatal(err)
		}
		want := TTest(differences)
		near(t, "F", effects[0].F, want.T*want.T, 1e-9)
		near(t, "p", effects[0].P, want.P, 1e-9)
	}
}

func TestOnlyBetweenFactorsGiveTheOneWayANOVA(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	groups := [][]float64{normals(random, 3), normals(random, 8), normals(random, 5)}
	var subjects []Subject
	for g, group := range groups {
		for _, v := range group {
			subjects = append(subjects, Subject{g, []float64{v}})
		}
	}
	effects, err := RepeatedMeasuresANOVA(Design{Between: []Factor{{"group", 3}}}, subjects)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "p", effects[0].P, OneWayANOVA(groups).P, 1e-10)
}

func TestImpossibleDesignsAreErrors(t *testing.T) {
	two := []Factor{{"a", 2}}
	s := Subject{Scores: []float64{1, 2}}
	for name, c := range map[string]struct {
		design   Design
		subjects []Subject
	}{
		"one subject":   {Design{Within: two}, []Subject{s}},
		"one level":     {Design{Within: []Factor{{"a", 1}, {"b", 2}}}, []Subject{s, s}},
		"empty group":   {Design{Within: two, Between: two}, []Subject{s, s, s}},
		"missing score": {Design{Within: two}, []Subject{s, {Scores: []float64{1, nan}}}},
	} {
		if _, err := RepeatedMeasuresANOVA(c.design, c.subjects); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestExactWilcoxonMatchesEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	for n := 1; n <= 12; n++ {
		got := Wilcoxon(normals(random, n))
		centre, extreme := float64(n*(n+1))/4, 0
		for signs := range uint(1) << n {
			v := 0
			for rest := signs; rest != 0; rest &= rest - 1 {
				v += bits.TrailingZeros(rest) + 1
			}
			if math.Abs(float64(v)-centre) >= math.Abs(got.V-centre) {
				extreme++
			}
		}
		near(t, "p", got.P, math.Ldexp(float64(extreme), -n), 1e-12)
	}
}

// The oracle is a simulated listener who follows each task's decision rule.
func TestDPrimeRecoversASimulatedListener(t *testing.T) {
	const d, trials = 1.5, 200_000
	random := rand.New(rand.NewPCG(4, 1))
	for task, right := range map[Task]func(a, b, otherA float64) bool{
		ABX:      func(a, b, x float64) bool { return (b > a) == (x < d/2) },
		DuoTrio:  func(a, b, reference float64) bool { return math.Abs(reference-a) < math.Abs(reference-b) },
		Triangle: func(a, b, c float64) bool { return math.Abs(a-c) < min(math.Abs(a-b), math.Abs(c-b)) },
	} {
		correct := 0.0
		for range trials {
			if right(random.NormFloat64(), d+random.NormFloat64(), random.NormFloat64()) {
				correct++
			}
		}
		near(t, "d′", task.DPrime(correct/trials), d, 0.015)
	}
}

// For two items, Firth's estimate adds half a win to each side.
func TestBiasReducedScaleOfTwoItems(t *testing.T) {
	for _, n := range []float64{1, 2, 7, 5000} {
		wins := Wins{{0, 0}, {n, 0}}
		scale, err := BradleyTerry.FitBiasReduced(wins)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "estimate", scale.Values[1].Estimate, math.Log(2*n+1), 1e-9)
		if _, err := BradleyTerry.Fit(wins); err == nil {
			t.Error("an item that always wins got a finite estimate")
		}
	}
}

func TestSparseComparisonsConverge(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 1))
	for range 150 {
		k := 2 + random.IntN(7)
		wins := make(Wins, k)
		for i := range wins {
			wins[i] = make([]float64, k)
			for j := range i {
				if j == i-1 || random.IntN(3) == 0 {
					wins[i][j], wins[j][i] = math.Pow(10, float64(random.IntN(3))), float64(random.IntN(4)/3)
				}
			}
		}
		for _, model := range []ChoiceModel{BradleyTerry, Thurstone} {
			if _, err := model.FitBiasReduced(wins); err != nil {
				t.Errorf("model %d, bias-reduced, on %v: %v", model, wins, err)
			}
			if _, err := model.Fit(wins); err != nil && len(wins.Tiers()) == 1 {
				t.Errorf("model %d on %v: %v", model, wins, err)
			}
		}
	}
}

// Kendall and Babington Smith: a full tournament has C(k,3) - Σ C(wins,2) circular triads.
func TestCircularTriadsOfATournament(t *testing.T) {
	const k = 9
	random := rand.New(rand.NewPCG(6, 1))
	wins := make(Wins, k)
	for i := range wins {
		wins[i] = make([]float64, k)
		for j := range i {
			wins[i][j] = float64(random.IntN(2))
			wins[j][i] = 1 - wins[i][j]
		}
	}
	const all = k * (k - 1) * (k - 2) / 6
	want := all
	for _, row := range wins {
		won := int(floats.Sum(row))
		want -= won * (won - 1) / 2
	}
	if triads, circular := wins.CircularTriads(); triads != all || circular != want {
		t.Errorf("%d of %d triads are circular, want %d of %d", circular, triads, want, all)
	}
}

// Every pair of sizes takes the deal of drawSplits along other paths. The oracle is every division of the pool.
func TestMedianTestMatchesEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 1))
	r := Resampler{Draws: 20_000, Seed: 1}
	for a := 1; a <= 6; a++ {
		for b := 1; b <= 6; b++ {
			pool := normals(random, a+b)
			seen, got := r.MedianTest(pool[:a], pool[a:])
			extreme, all := 0.0, 0.0
			for set := range uint(1) << (a + b) {
				var samples [2][]float64
				for i, v := range pool {
					samples[set>>i&1] = append(samples[set>>i&1], v)
				}
				if len(samples[0]) != a {
					continue
				}
				if all++; math.Abs(Quantiles(samples[0], 0.5)[0]-Quantiles(samples[1], 0.5)[0]) >= math.Abs(seen)-1e-12 {
					extreme++
				}
			}
			if math.Abs(got-extreme/all) > 0.015 { // four standard errors
				t.Errorf("sizes %d and %d: p = %.3f, want %.3f", a, b, got, extreme/all)
			}
		}
	}
}

// In a complete design the mixed model is the ANOVA of subjects, items and conditions without interactions.
func TestMixedModelOfACompleteDesign(t *testing.T) {
	const subjects, items = 5, 7
	random := rand.New(rand.NewPCG(8, 1))
	var ratings []MixedRating
	for i := range subjects * items * 2 {
		r := MixedRating{Cell: i % 2, Item: i / 2 % items, Subject: i / 2 / items}
		r.Score = 1e4 + float64(3*r.Subject+2*r.Item+r.Cell) + random.NormFloat64()
		ratings = append(ratings, r)
	}
	m, err := MixedModel([]Factor{{"a", 2}}, ratings)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "df", m.Effects[0].DFError, subjects*items*2-subjects-items, 1e-4)
	for i := range ratings {
		ratings[i].Score = float64(ratings[i].Subject + ratings[i].Cell)
	}
	if _, err := MixedModel([]Factor{{"a", 2}}, ratings); err == nil {
		t.Error("scores without error were fitted")
	}
}
