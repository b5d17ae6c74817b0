package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/design"
)

func init() { designCommands = append(designCommands, responseCommand) }

func responseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "response --sweep SWEEP.wav --recording REC.wav --out IR.wav",
		Short: "Turn the recording of a sweep into an impulse response",
		Long: `Turn the recording of a sweep into an impulse response at true gain, without
its harmonic distortion. Prints the latency, the SNR and the distortion.

The recording must start no later than the sweep, and outlast it by the latency
plus the decay. The sweep may come from any program.`,
		Example: "  auricle design response --sweep sweep.wav --recording take.wav --loopback-channel 3 --taps 2048 --out hp.wav",
	}
	var d design.Deconvolution
	flags := cmd.Flags()
	flags.StringVar(&d.Sweep, "sweep", "", "the `FILE` that was played")
	flags.StringVar(&d.Recording, "recording", "", "the `FILE` that was recorded")
	flags.IntVar(&d.Window.LatencySamples, "latency", 0, "remove this many `SAMPLES` from the start")
	flags.IntVar(&d.LoopbackChannel, "loopback-channel", 0, "take the latency from this `CHANNEL` of the recording, counted from 1, and leave it out")
	flags.IntVar(&d.Window.Taps, "taps", 0, "length of the response (default all that the recording allows)")
	flags.IntVar(&d.Window.FadeTaps, "fade", 0, "fade out this many `SAMPLES` at the end")
	//nolint:gocritic // the method value d.Run would copy d before the flags are parsed
	return designCommand(cmd, func() (design.Result, error) { return d.Run() }, "sweep", "recording")
}
