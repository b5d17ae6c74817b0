package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/design"
	"auricle/stimuli/hearthrough"
)

func init() { designCommands = append(designCommands, hearThroughCommand) }

func hearThroughCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "hear-through --isolation ISO.wav --latency SAMPLES --taps N --out TAIL.wav",
		Short: "Design the filter that makes a headset transparent",
		Long: `Design the filter that makes a headset transparent.

The filter follows the latency: the leak, plus the filter delayed by --latency,
is flat at unit gain. The figures and plots also show the comb filter that
ignoring the latency would give.`,
		Example: `  auricle design hear-through --isolation iso.wav --latency 44 --headphone hp.wav --out tail.wav
  auricle design hear-through --headset supra_aural --latency 88 --method naive --plot comb.svg
  auricle design hear-through --isolation iso.wav --latency 44 --method classic --equaliser 0,500,2700,8,2,7000,-10,3`,
	}
	d, flags := design.HearThrough{Settings: hearthrough.DefaultSettings()}, cmd.Flags()
	s := &d.Settings
	flags.StringVar(&d.Isolation, "isolation", "", "`FILE` with the leak's impulse response, relative to the open ear")
	flags.IntVar(&d.LatencySamples, "latency", 0, "delay of the converters and the processor, in `SAMPLES`")
	flags.IntVar(&s.Taps, "taps", s.Taps, "filter length")
	flags.StringVar((*string)(&s.Method), "method", string(s.Method), "schur, refined, hankel, naive, classic or unequalised")
	flags.IntVar(&s.FadeTaps, "fade", 0, "fade out the last `TAPS`")
	flags.BoolVar(&s.KeepLeak, "keep-leak", false, "do not cancel the leak that arrives after the latency")
	flags.StringVar(&d.Headphone, "headphone", "", "`FILE` with the headphone's response, to be inverted; its delay adds to the latency")
	flags.StringVar(&d.Microphone, "microphone", "", "`FILE` with the response of microphone and amplifier, likewise")
	flags.IntVar(&s.LPCOrder, "lpc-order", 0, "order of that inversion (default half the taps)")
	flags.Float64Var(&s.NotchFloorDB, "notch-floor-db", s.NotchFloorDB, "notches deeper than this are not restored")
	flags.Float64SliceVar(&d.Knobs, "equaliser", nil, "the classic `KNOBS`: gain dB, high-pass Hz, then Hz, dB and Q of peak and notch (default: tuned)")
	flags.StringVar(&d.Headset, "headset", "", "model the isolation of this `TYPE`: open, closed, in_ear, supra_aural or intra_concha")
	flags.IntVar(&d.RateHz, "rate", 0, "the sample rate in `HZ` (default that of the files, or 44100)")
	flags.IntVar(&d.LatencyError, "latency-error", 0, "simulate a latency that is this many `SAMPLES` longer than designed for")
	return designCommand(cmd, d.Run, "latency")
}
