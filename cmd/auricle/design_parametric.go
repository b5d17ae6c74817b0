package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"auricle/internal/design"
	"auricle/stimuli/parametric"
)

func init() { designCommands = append(designCommands, parametricCommand) }

func parametricCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "parametric --open-ear SET --external SET --leak SET --headphone HP.wav --out FILTERS.wav",
		Short: "Train a direction model and design directional hear-through filters",
		Long: `Train a direction model and design directional hear-through filters, after
Gupta et al., then test both on signals that took no part in the training.

A SET holds a response every 15° round the head: a SOFA file, or a WAV file of
24 blocks of equal length, counter-clockwise from the front. The filters are
written as such blocks, and the model beside them as FILTERS.model.json.`,
		Example: "  auricle design parametric --open-ear open.sofa --external ext.sofa --isolation iso.wav \\\n" +
			"    --headphone hp.wav --signal speech.wav --out filters.wav",
	}
	var d design.Parametric
	flags := cmd.Flags()
	flags.StringVar(&d.Open, "open-ear", "", "the `SET` of responses at the open ear")
	flags.StringVar(&d.External, "external", "", "the `SET` of responses at the outside microphones")
	flags.StringVar(&d.Leak, "leak", "", "the `SET` of responses at the ear under the passive headset")
	flags.StringVar(&d.Isolation, "isolation", "", "`FILE` with the leak relative to the open ear, in place of --leak")
	flags.StringVar(&d.Headphone, "headphone", "", "`FILE` with the response from driver to ear")
	flags.IntVar(&d.Directions, "directions", parametric.Directions, "number of blocks in a WAV set")
	flags.IntVar(&d.LatencySamples, "latency", 0, "delay of the converters and the processor, in `SAMPLES`")
	flags.IntVar(&d.Taps, "taps", parametric.DefaultTaps, "length of each filter")
	flags.IntVar(&d.DelaySamples, "delay", parametric.DefaultDelaySamples, "further delay allowed to the filters, in `SAMPLES`")
	flags.StringVar(&d.Method, "method", "ideal", "which filters to write: ideal, grouped or average")
	flags.StringVar((*string)(&d.Training.Recipe), "recipe", string(parametric.Robust), "training: robust, normalised or published")
	flags.Uint64Var(&d.Training.Seed, "seed", 0, "seed of the training")
	flags.IntVar(&d.Training.Frames, "frames", 0, "training frames for each direction (default 400 for robust, otherwise 50)")
	flags.StringVar(&d.ModelOut, "save-model", "", "write the model to this `FILE` (default: beside --out)")
	flags.StringVar(&d.ModelIn, "model", "", "test the model in this `FILE` instead of training one")
	flags.StringArrayVar(&d.Signals, "signal", nil, "also test on the recording in this `FILE`; may be repeated")
	flags.BoolVar(&d.Pairs, "pairs", false, "test the first two signals at every pair of frontal directions (slow)")
	flags.StringVar(&d.OtherHead, "other-head", "", "test on this `SET` too (default: a modelled head)")
	flags.BoolVar(&d.Live, "live", false, "test the processor that adds no latency, not the paper's")
	cmd.MarkFlagsMutuallyExclusive("model", "save-model")
	return designCommand(cmd, func() (design.Result, error) {
		switch out := flags.Lookup("out").Value.String(); {
		case out == "":
		case d.ModelOut == "":
			d.ModelOut = strings.TrimSuffix(out, filepath.Ext(out)) + ".model.json"
		case filepath.Clean(d.ModelOut) == filepath.Clean(out):
			return design.Result{}, fmt.Errorf("%s cannot hold both the filters and the model\n  fix: give --save-model another name", out)
		}
		inputs := append([]string{d.Open, d.External, d.Leak, d.Isolation, d.Headphone, d.OtherHead}, d.Signals...)
		if err := refuseOverwrite(d.ModelOut, inputs...); err != nil {
			return design.Result{}, err
		}
		return d.Run(cmd.Context(), cmd.ErrOrStderr())
	}, "open-ear", "external", "headphone")
}
