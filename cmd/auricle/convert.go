package main

import (
	"errors"

	"github.com/spf13/cobra"

	"auricle/internal/design"
	"auricle/stimuli/chain"
)

func init() { commands = append(commands, convertCommand) }

func convertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "convert IN OUT.wav",
		Short:   "Write an audio file, or one direction of a SOFA file, as float32 WAV",
		Example: "  auricle convert take.mp3 take.wav --rate 48000\n  auricle convert kemar.sofa left.wav --azimuth 90 --elevation 0",
	}
	var (
		conversion design.Conversion
		direction  chain.Direction
	)
	flags := cmd.Flags()
	rateHz := flags.Int("rate", 0, "convert to this sample rate in `HZ`")
	flags.Float64Var(&direction.AzimuthDeg, "azimuth", 0, "direction in a SOFA file, in `DEG` counter-clockwise: 90 is on the left")
	flags.Float64Var(&direction.ElevationDeg, "elevation", 0, "direction in a SOFA file, in `DEG` upwards")
	flags.BoolVar(&conversion.Response, "impulse-response", false, "with --rate, keep the frequency response of a filter (always so for SOFA)")
	flags.IntVar(&conversion.Bits, "bits", 0, "write integer samples of 16, 24 or 32 bits, rounded without dither")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) != 2 {
			return errors.New("convert takes the file to read and the file to write\n  fix: auricle convert IN OUT.wav")
		}
		conversion.In, conversion.Out = args[0], args[1]
		if flags.Changed("rate") {
			conversion.RateHz = rateHz
		}
		if flags.Changed("azimuth") || flags.Changed("elevation") {
			conversion.Direction = &direction
		}
		if err := refuseOverwrite(conversion.Out, conversion.In); err != nil {
			return err
		}
		return conversion.Run(cmd.OutOrStdout(), cmd.ErrOrStderr())
	}
	return cmd
}
