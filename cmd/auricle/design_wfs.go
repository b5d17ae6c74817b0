package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"auricle/internal/design"
	"auricle/stimuli/wfs"
)

func init() { designCommands = append(designCommands, wfsCommand) }

func wfsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "wfs --azimuth DEG --distance-m M --out FILTERS.wav",
		Short: "Design wave field synthesis over loudspeakers and a headset",
		Long: `Design wave field synthesis over loudspeakers and an open headset, after Ranjan and Gan.

The result has a filter for each physical loudspeaker, from right to left in the
built-in arrays, then the headphone's left and right. Responses that are not
given are modelled.`,
		Example: `  auricle design wfs --azimuth 60 --open-ear kemar.sofa --headphone hp.wav --out filters.wav
  auricle design wfs --table1`,
	}
	w, flags := design.WFS{Settings: wfs.DefaultSettings()}, cmd.Flags()
	flags.Float64Var(&w.AzimuthDeg, "azimuth", 0, "the source's direction in degrees; 90 is on the left")
	flags.Float64Var(&w.DistanceM, "distance-m", 2, "the source's distance; inside the array it is focused")
	flags.StringVar(&w.Array, "array", "enclosure", "enclosure (16 physical, 48 virtual), frontal (those 16), line, or a CSV file with front_m,left_m,facing,virtual")
	flags.IntVar(&w.Count, "count", 16, "loudspeakers in the line")
	flags.Float64Var(&w.SpacingM, "spacing-m", 0.09, "spacing of the line")
	flags.Float64Var(&w.LineDistanceM, "line-distance-m", 1, "distance from the listener to the line")
	flags.Float64Var(&w.Settings.Taper, "taper", w.Settings.Taper, "fraction of the active loudspeakers that is faded")
	flags.StringVar(&w.OpenEar, "open-ear", "", "the open ears' responses, in a SOFA `FILE`")
	flags.StringVar(&w.External, "external", "", "the external microphones' responses, in a SOFA `FILE`; used for training")
	flags.StringVar(&w.Isolation, "isolation", "", "the path through the headset relative to the open ear, in an audio `FILE`")
	flags.StringVar(&w.Headphone, "headphone", "", "the headphone's response, in an audio `FILE`")
	flags.IntVar(&w.RateHz, "rate", 0, "the sample rate in `HZ` (default that of the files, or 44100)")
	flags.Float64Var(&w.Settings.TrainSeconds, "seconds", 0, "train the headphone's filters for this long; 0 is least squares (default 0, or 1 with --table1)")
	flags.IntVar(&w.Settings.Equaliser.DelaySamples, "delay", w.Settings.Equaliser.DelaySamples, "delay everything by this many `SAMPLES`, for the headphone's inverse")
	table := flags.Bool("table1", false, "simulate the twelve positions of the paper's Table 1")
	return designCommand(cmd, func() (design.Result, error) {
		if *table {
			if !flags.Changed("seconds") {
				w.Settings.TrainSeconds = 1
			}
			if err := refuseFlags(cmd, "--table1 has its own arrays and sources, and only prints figures",
				"out", "plot", "azimuth", "distance-m", "array", "count", "spacing-m", "line-distance-m"); err != nil {
				return design.Result{}, err
			}
			fmt.Fprintln(cmd.ErrOrStderr(), "Simulating twelve positions; with training this can take a minute.")
			return w.Table1()
		}
		if w.Array != "line" {
			if err := refuseFlags(cmd, "the array is not a line", "count", "spacing-m", "line-distance-m"); err != nil {
				return design.Result{}, err
			}
		}
		return w.Run()
	})
}

// refuseFlags reports the first of the named flags that was given.
func refuseFlags(cmd *cobra.Command, why string, names ...string) error {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s would have no effect: %s\n  fix: leave it out, or see %s --help", name, why, cmd.CommandPath())
		}
	}
	return nil
}
