package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/design"
	"auricle/stimuli/measure"
)

func init() { designCommands = append(designCommands, sweepCommand) }

func sweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep --out SWEEP.wav",
		Short: "Make an exponential sweep to measure with",
		Long: `Make an exponential sine sweep, followed by silence.

Play it while recording, then give both files to "auricle design response".
Start with the volume low: a sweep is loud for its level.`,
		Example: "  auricle design sweep --rate 44100 --seconds 8 --silence 3 --out room-sweep.wav",
	}
	sweep, flags := measure.DefaultSweep(48000), cmd.Flags()
	flags.IntVar(&sweep.RateHz, "rate", sweep.RateHz, "the sound card's sample rate in `HZ`")
	flags.Float64Var(&sweep.Seconds, "seconds", sweep.Seconds, "length of the sweep; doubling it gains 3 dB of SNR")
	flags.Float64Var(&sweep.SilenceSeconds, "silence", sweep.SilenceSeconds, "`SECONDS` of silence after it, to outlast the latency and the decay")
	flags.Float64Var(&sweep.LowHz, "low-hz", sweep.LowHz, "where it starts")
	flags.Float64Var(&sweep.HighHz, "high-hz", sweep.HighHz, "where it ends (default half the rate)")
	flags.Float64Var(&sweep.PeakDB, "peak-db", sweep.PeakDB, "amplitude in dB re full scale")
	channels := flags.Int("channels", 1, "how many channels carry it")
	return designCommand(cmd, func() (design.Result, error) { return design.Sweep(sweep, *channels) }, "out")
}
