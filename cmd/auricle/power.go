package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"auricle/analysis/power"
	"auricle/analysis/table"
)

func init() { commands = append(commands, powerCommand) }

type powerFlags struct {
	goal                                    power.Goal
	effect, difference, sd                  float64
	etaSquared, epsilon, proportion, chance float64
	levels                                  int
	pilot                                   string
	conditions                              []string
	layout                                  table.Layout
	json                                    bool
}

func powerCommand() *cobra.Command {
	var f powerFlags
	cmd := &cobra.Command{
		Use:   "power",
		Short: "Work out how many listeners a test needs",
		Example: `  auricle power --effect 0.5
  auricle power --difference 5 --sd 8 --comparisons 6
  auricle power --difference 5 --pilot ratings.csv
  auricle power --eta-squared 0.1 --levels 4
  auricle power --proportion 0.75`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Float64Var(&f.effect, "effect", 0, "Cohen's `dz`: the mean difference between two conditions, over its SD")
	flags.Float64Var(&f.difference, "difference", 0, "the smallest difference that matters, in the scores' `units`")
	flags.Float64Var(&f.sd, "sd", 0, "the SD of that difference over listeners, in the same `units`")
	flags.StringVar(&f.pilot, "pilot", "", "take that SD from this `table` of ratings")
	flags.StringSliceVar(&f.conditions, "conditions", nil, "use only these `names` from the pilot")
	flags.Float64Var(&f.etaSquared, "eta-squared", 0, "the partial eta squared of a within-subject factor, as a `share`")
	flags.IntVar(&f.levels, "levels", 0, "that factor's `number` of levels")
	flags.Float64Var(&f.epsilon, "epsilon", 1, "that factor's `sphericity`")
	flags.Float64Var(&f.proportion, "proportion", 0, "the `share` of right answers in a forced choice")
	flags.Float64Var(&f.chance, "chance", 0.5, "the `share` that guessing gets right")
	flags.Float64Var(&f.goal.Power, "power", 0.8, "the `chance` of finding the effect")
	flags.Float64Var(&f.goal.Alpha, "alpha", 0.05, "the significance `level`")
	flags.IntVar(&f.goal.Comparisons, "comparisons", 1, "the `number` of tests that share that level")
	flags.BoolVar(&f.json, "json", false, "print JSON")
	layoutFlags(cmd, &f.layout)
	return cmd
}

func (f powerFlags) estimate(cmd *cobra.Command) (power.Estimate, error) {
	given := slices.DeleteFunc(strings.Fields("effect difference sd pilot conditions eta-squared levels epsilon proportion chance"), func(name string) bool { return !cmd.Flags().Changed(name) })
	switch strings.Join(given, " ") {
	case "effect":
		return f.goal.Paired(f.effect)
	case "difference sd":
		return f.goal.Paired(f.difference / f.sd)
	case "difference pilot", "difference pilot conditions":
		ratings, _, err := readRatings(cmd, f.pilot, f.layout)
		if err != nil {
			return power.Estimate{}, err
		}
		return f.goal.Pilot(ratings, f.conditions, f.difference)
	case "eta-squared levels", "eta-squared levels epsilon":
		return f.goal.ANOVA(f.levels, f.etaSquared, f.epsilon)
	case "proportion", "proportion chance":
		return f.goal.Binomial(f.proportion, f.chance)
	}
	return power.Estimate{}, errors.New("power needs one description of the effect\n  fix: give --effect; or --difference with --sd or --pilot; or --eta-squared with --levels; or --proportion")
}

func (f powerFlags) run(cmd *cobra.Command) error {
	e, err := f.estimate(cmd)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if f.json {
		return json.NewEncoder(out).Encode(e)
	}
	fmt.Fprintf(out, "%d %s give a power of %.1f %% for %s, at the %.3g %% level.\n\n%10s  power\n", e.N, e.Unit, 100*e.Power, e.Test, 100*e.Alpha, e.Unit)
	for _, point := range e.Curve {
		fmt.Fprintf(out, "%10d  %3.0f %%\n", point.N, 100*point.Power)
	}
	_, err = fmt.Fprintf(out, "\n%s\n", strings.Join(e.Notes, "\n"))
	return err
}
