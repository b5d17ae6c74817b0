package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/design"
)

func init() { designCommands = append(designCommands, isolationCommand) }

func isolationCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "isolation --open-ear OPEN.wav --occluded-ear WORN.wav --out ISO.wav",
		Short: "Find how much outside sound passes a headset",
		Long: `Find the filter from the open ear to the ear under a headset.

With --method sweep, give two responses to one loudspeaker, or two recordings of
one sweep, with the same latency. With --method noise, give two recordings of a
steady diffuse noise. The result is the input of "auricle design hear-through".`,
		Example: "  auricle design isolation --open-ear open.wav --occluded-ear worn.wav --method noise --out iso.wav",
	}
	var d design.Isolation
	flags := cmd.Flags()
	flags.StringVar(&d.Open, "open-ear", "", "the `FILE` measured without the headset")
	flags.StringVar(&d.Occluded, "occluded-ear", "", "the `FILE` measured with it")
	flags.StringVar(&d.Method, "method", "sweep", "the `KIND` of measurement: sweep or noise")
	flags.IntVar(&d.Taps, "taps", 1024, "length of the response")
	//nolint:gocritic // the method value d.Run would copy d before the flags are parsed
	return designCommand(cmd, func() (design.Result, error) { return d.Run() }, "open-ear", "occluded-ear")
}
