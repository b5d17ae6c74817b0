package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/agent/terminal"
)

func liveCommand(t *terminal.Terminal) *cobra.Command {
	var run terminal.LiveRun
	cmd := &cobra.Command{
		Use: "live adaptive|all_pass|parametric|wfs", Short: "Run a live mode until Enter is pressed", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			run.Live.Mode = args[0]
			return t.Live(cmd.Context(), run)
		},
	}
	flags, live := cmd.Flags(), &run.Live
	flags.StringVar(&run.Measurements, "measurements", "", "a folder with hptf.wav, isolation.wav and what measure room wrote")
	flags.StringVar(&run.SourcePath, "source", "", "a mono file for the virtual source (default: pink noise; in hear-through, none)")
	flags.Float64Var(&run.LevelDBA, "level-dba", 0, "the source's level, on a calibrated rig")
	flags.Float64Var(&run.Seconds, "seconds", 0, "stop after this long")
	flags.StringVar(&live.Loudspeaker, "loudspeaker", "", "the one that the source imitates (default: the first)")
	flags.Float64Var(&live.ResponseMS, "response-ms", 30, "truncate the responses")
	flags.BoolVar(&live.FromZero, "from-zero", false, "adaptive: start from silence, not from the best fixed filter")
	flags.Float64Var(&live.AzimuthDeg, "azimuth", 0, "wfs: the source's direction; 90 is on the left")
	flags.Float64Var(&live.DistanceM, "distance-m", 2.5, "wfs: the source's distance")
	flags.StringVar(&live.Tuning.Effect, "effect", "", "tag the source with an effect, such as reverb1")
	flags.Float64Var(&live.Tuning.SourceDB, "source-db", 0, "the source's gain")
	flags.Float64Var(&live.Tuning.AmbientDB, "ambient-db", 0, "the hear-through's gain")
	return cmd
}
