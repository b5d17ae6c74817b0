package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/design"
	"auricle/stimuli/adaptive"
)

func init() { designCommands = append(designCommands, adaptiveCommand) }

func adaptiveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "adaptive --target INT.wav --external EXT.wav --headphone HP.wav --out W.wav",
		Short: "Train a headset's adaptive equaliser",
		Long: `Train a headset's adaptive equaliser in simulation, after Ranjan and Gan (2015).

The result is one filter per ear. Played over the headphone, it gives the
target, later by --delay samples. If the training diverges, nothing is written.`,
		Example: "  auricle design adaptive --target int.wav --external ext.wav --headphone hp.wav --out w.wav --plot w.svg",
	}
	a, flags := design.Adaptive{Settings: adaptive.DefaultSettings()}, cmd.Flags()
	s := &a.Settings
	flags.StringVar(&a.Target, "target", "", "the source's response at the internal microphones, in an audio `FILE`")
	flags.StringVar(&a.External, "external", "", "the source's response at the external microphones, in an audio `FILE`")
	flags.StringVar(&a.Headphone, "headphone", "", "the headphone's response at the internal microphones, in an audio `FILE`")
	flags.IntVar(&s.DelaySamples, "delay", s.DelaySamples, "delay the target by this many `SAMPLES`")
	flags.Float64Var(&a.Seconds, "seconds", 1, "how long to train")
	flags.StringVar((*string)(&s.Variant), "variant", string(s.Variant), "whitened or compensated; or as published, hybrid, modified or conventional; least_squares solves for the best filter instead of training")
	flags.IntVar(&s.Taps, "taps", s.Taps, "length of the direct filter (default 1024, more if the target needs it)")
	flags.IntVar(&s.ExternalTaps, "external-taps", s.ExternalTaps, "length of the filter that follows the external response")
	flags.Float64Var(&s.StepSize, "step-size", s.StepSize, "the step size, μ")
	flags.BoolVar(&s.Unguarded, "unguarded", false, "turn off the whitened variant's safeguards against reseating, noise and dull signals")
	flags.Uint64Var(&a.Seed, "seed", 0, "seed of the white noise to train on")
	flags.StringVar(&a.Noise, "noise", "", "train on this audio `FILE` instead; its second channel is the real source")
	flags.StringVar(&a.Reseated, "reseated", "", "change to the headphone response in this `FILE` half-way through")
	flags.StringVar(&a.RealInternal, "real-internal", "", "add a real source, with this `FILE` as its internal response")
	flags.StringVar(&a.RealExternal, "real-external", "", "the real source's external response, in an audio `FILE`")
	flags.Float64Var(&a.RealLevelDB, "real-level-db", 0, "the real source's level, relative to the virtual one's")
	flags.StringVar((*string)(&s.Removal), "removal", string(s.Removal), "how real sound is kept out of the adaptation: online, offline or none")
	flags.IntVar(&s.RealTaps, "real-taps", s.RealTaps, "length of the filter that estimates real sound")
	flags.Float64Var(&s.RealStepSize, "real-step-size", s.RealStepSize, "that filter's step size")
	flags.IntVar(&s.RealDelaySamples, "real-delay", s.RealDelaySamples, "`SAMPLES` by which real sound may reach the inside before the outside")
	flags.StringArrayVar(&a.AverageInternal, "average-internal", nil, "for offline removal, another direction's internal response `FILE`; repeat for more")
	flags.StringArrayVar(&a.AverageExternal, "average-external", nil, "that direction's external response `FILE`")
	return designCommand(cmd, a.Run, "target", "headphone")
}
