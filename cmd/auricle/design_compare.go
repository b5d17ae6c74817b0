package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"auricle/internal/design"
)

func init() { designCommands = append(designCommands, compareCommand) }

func compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare --reference REF.wav --condition TEST.wav",
		Short: "Measure how far responses or stimuli are from a reference",
		Long: `Compare impulse responses, or one material rendered in two ways: A-weighted
level, spectral distortion, ILD error, and the error curves of Engel et al. (2019).

Several files, such as one for each subject, give the median. They share one
reference, or each has its own, in the same order.`,
		Example: "  auricle design compare --reference own.wav --condition generic.wav --out errors.csv --plot errors.svg",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("%s could be a reference or a condition\n  fix: put --reference or --condition before each file", args[0])
			}
			return nil
		},
	}
	var d design.Comparison
	var output design.Output
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&d.References, "reference", nil, "the reference's audio `FILE`; repeat for one to each condition")
	flags.StringArrayVar(&d.Conditions, "condition", nil, "the audio `FILE` to judge; repeat for more")
	flags.Float64Var(&d.LowHz, "low-hz", 100, "lower edge of the band for the figures")
	flags.Float64Var(&d.HighHz, "high-hz", 16000, "upper edge of the band for the figures")
	flags.BoolVar(&d.MatchLevel, "match-level", false, "first give each condition its reference's A-weighted level")
	flags.StringVar(&d.CurvesPath, "out", "", "write the error curves to this CSV `FILE`")
	flags.StringVar(&output.PlotPath, "plot", "", "draw the plots in this SVG `FILE`")
	flags.BoolVar(&output.JSON, "json", false, "print the figures as JSON")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := output.Check(); err != nil {
			return err
		}
		result, err := d.Run()
		if err != nil {
			return err
		}
		return output.Write(result, cmd.OutOrStdout(), cmd.ErrOrStderr())
	}
	return cmd
}
