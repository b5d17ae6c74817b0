package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"auricle/internal/design"
)

// designCommand completes cmd with what every design command shares: the flags --out,
// --format, --plot and --json, and the writing of what run returns. Add the design's own
// flags first; those named in required must be given.
func designCommand(cmd *cobra.Command, run func() (design.Result, error), required ...string) *cobra.Command {
	var output design.Output
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&output.FilterPath, "out", "", "write the filter to this `FILE`: .wav (float32), or coefficients as .txt, .csv or .h")
	flags.StringVar(&output.Format, "format", "", "write the filter as this `KIND` whatever its name: wav, txt, csv or h")
	flags.StringVar(&output.PlotPath, "plot", "", "draw the plots in this SVG `FILE`")
	flags.BoolVar(&output.JSON, "json", false, "print the figures as JSON")
	if cmd.Args == nil {
		cmd.Args = cobra.NoArgs
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		for _, name := range required {
			if !flags.Changed(name) {
				return fmt.Errorf("--%s is missing\n  fix: see %s --help", name, cmd.CommandPath())
			}
		}
		if err := output.Check(); err != nil {
			return err
		}
		if err := refuseOverwrite(output.FilterPath, inputValues(flags)...); err != nil {
			return err
		}
		result, err := run()
		if err != nil {
			return err
		}
		if output.FilterPath == "" && result.Filter.Frames() > 0 {
			result.Notes = append(result.Notes, "No filter was saved; --out FILE saves it.")
		}
		return output.Write(result, cmd.OutOrStdout(), cmd.ErrOrStderr())
	}
	return cmd
}

// inputValues lists every argument that might name an input file.
func inputValues(flags *pflag.FlagSet) []string {
	values := append([]string{}, flags.Args()...)
	flags.Visit(func(flag *pflag.Flag) {
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = append(values, list.GetSlice()...)
		} else if flag.Name != "out" {
			values = append(values, flag.Value.String())
		}
	})
	return values
}

func refuseOverwrite(out string, inputs ...string) error {
	for _, input := range inputs {
		a, errA := os.Stat(out)
		b, errB := os.Stat(input)
		if errA == nil && errB == nil && os.SameFile(a, b) {
			return fmt.Errorf("%s is also an input, which would be lost\n  fix: give the result another name", out)
		}
	}
	return nil
}
