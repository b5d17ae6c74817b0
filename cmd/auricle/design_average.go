package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/design"
)

func init() { designCommands = append(designCommands, averageCommand) }

func averageCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "average --response HP.wav... --out MEAN.wav",
		Short: "Average a headphone's responses over several seatings",
		Long: `Average a headphone's responses over several seatings, and show their spread.

The result has the seatings' mean power at each frequency, and minimum phase.`,
		Example: "  auricle design average --response seatings/*.wav --out mean.wav --plot mean.svg",
		Args:    cobra.ArbitraryArgs, // the shell expands a pattern after --response into arguments
	}
	paths := cmd.Flags().StringArray("response", nil, "a seating in an audio `FILE`, or all those in a SOFA file; repeat for more")
	return designCommand(cmd, func() (design.Result, error) {
		return design.Average(append(*paths, cmd.Flags().Args()...))
	}, "response")
}
