package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/design"
	"auricle/stimuli/headphone"
)

func init() { designCommands = append(designCommands, inverseCommand) }

func inverseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inverse --response HP.wav... --out EQ.wav",
		Short: "Design a headphone's regularised inverse",
		Long: `Design a headphone's regularised inverse, after Engel et al. (2019).

The filter has the response's rate and channels. Its gain is 0 dB wherever the
headphone is at its own average level. Several seatings give a filter that
holds up better when the headphone is put on again.`,
		Example: "  auricle design inverse --response seatings/*.wav --low-hz 50 --out eq.wav --plot eq.svg",
		Args:    cobra.ArbitraryArgs, // the shell expands a pattern after --response into arguments
	}
	settings, flags := headphone.DefaultSettings(), cmd.Flags()
	paths := flags.StringArray("response", nil, "the headphone's impulse response in an audio or SOFA `FILE`; repeat for more seatings")
	flags.Float64Var(&settings.LowHz, "low-hz", settings.LowHz, "lower edge of the band; sound below it is removed")
	flags.Float64Var(&settings.HighHz, "high-hz", settings.HighHz, "upper edge of the band (default 20000, or less at low rates)")
	flags.Float64Var(&settings.MaxGainDB, "max-gain-db", settings.MaxGainDB, "cap on the filter's gain")
	flags.IntVar(&settings.Taps, "taps", settings.Taps, "filter length (default 4096 at 44.1 or 48 kHz, more for a lower edge under 100 Hz)")
	return designCommand(cmd, func() (design.Result, error) {
		return design.Inverse(append(*paths, flags.Args()...), settings)
	}, "response")
}
