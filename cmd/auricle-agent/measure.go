package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"auricle/internal/agent/terminal"
)

func measureCommand(t *terminal.Terminal) *cobra.Command {
	var m terminal.Measurement
	kind := func(use, short, out string, seconds float64) *cobra.Command {
		cmd := &cobra.Command{Use: use, Short: short, Args: cobra.NoArgs}
		cmd.Flags().StringVar(&m.To, "out", "", out)
		cmd.PreRunE = func(*cobra.Command, []string) error {
			if m.To == "" {
				return fmt.Errorf("the response needs somewhere to go\n  fix: add --out, with %s", out)
			}
			return nil
		}
		if seconds > 0 {
			cmd.Flags().Float64Var(&m.Seconds, "seconds", 0, fmt.Sprintf("the length of the sweep (default %g)", seconds))
			cmd.Flags().Float64Var(&m.LengthMS, "length-ms", 0, "truncate the response (default: where it sinks into the noise)")
		}
		return cmd
	}
	const file = "the WAV file to write"

	headphone := kind("headphone", "Measure the headphone at the ears", file, 2)
	seatings := headphone.Flags().Int("seatings", 1, "average this many seatings, which gives minimum phase")
	headphone.RunE = func(cmd *cobra.Command, _ []string) error { return t.Headphone(cmd.Context(), m, *seatings) }

	room := kind("room [LOUDSPEAKER...]", "Measure loudspeakers at both pairs of microphones", "the folder to write to", 8)
	open := room.Flags().Bool("open", false, "the headset is off: measure at the open ears")
	room.Args = cobra.ArbitraryArgs
	room.RunE = func(cmd *cobra.Command, names []string) error { return t.Room(cmd.Context(), m, names, *open) }

	isolation := kind("isolation", "Measure the leak through the headset, relative to the open ear", file, 8)
	loudspeaker := isolation.Flags().String("loudspeaker", "", "the one that plays the sweep (default: the first)")
	noise := isolation.Flags().Bool("noise", false, "use diffuse noise from all loudspeakers")
	isolation.RunE = func(cmd *cobra.Command, _ []string) error { return t.Isolation(cmd.Context(), m, *loudspeaker, *noise) }

	electrical := kind("electrical", "Measure the loopback's response and latency", file, 0)
	electrical.RunE = func(cmd *cobra.Command, _ []string) error { return t.Electrical(cmd.Context(), m) }

	cmd := &cobra.Command{
		Use: "measure", Short: "Measure a response, at true gain and with the latency removed", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(headphone, room, isolation, electrical)
	return cmd
}
