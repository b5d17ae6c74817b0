package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/agent/terminal"
)

func devicesCommand(t *terminal.Terminal) *cobra.Command {
	return &cobra.Command{
		Use: "devices", Short: "List the sound cards", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return t.Devices() },
	}
}

func initCommand(t *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{Use: "init", Short: "Write a starter rig file", Args: cobra.NoArgs}
	device := cmd.Flags().String("device", "default", `part of the sound card's name, or "virtual"`)
	cmd.RunE = func(*cobra.Command, []string) error { return t.Init(*device) }
	return cmd
}

func checkCommand(t *terminal.Terminal) *cobra.Command {
	return &cobra.Command{
		Use: "check", Short: "Check the wiring, channel by channel, with the headset on a head", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return t.Check(cmd.Context()) },
	}
}

func calibrateCommand(t *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{Use: "calibrate [OUTPUT...]", Short: "Calibrate levels against a sound level meter"}
	seconds := cmd.Flags().Float64("seconds", 10, "how long the noise plays")
	reading := cmd.Flags().Float64("reading", 0, "the meter's reading in dBA (default: ask)")
	cmd.RunE = func(cmd *cobra.Command, outputs []string) error {
		return t.Calibrate(cmd.Context(), outputs, *seconds, *reading)
	}
	return cmd
}
