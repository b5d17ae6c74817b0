package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"auricle/internal/blobs"
	"auricle/internal/progress"
	"auricle/internal/render"
)

func init() { commands = append(commands, checkCommand, renderCommand) }

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "check FILE", Short: "Report every problem in an experiment file and its audio", Args: oneArgument}
	cmd.RunE = withStimuli(cmd, true, func(_ render.Renderer, m *render.Manifest, file string) error {
		fmt.Fprintf(cmd.OutOrStdout(), "%s is ready: %d stimuli at %d Hz.\n", file, len(m.Stimuli), m.SampleRate)
		return nil
	})
	return cmd
}

func renderCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "render FILE --out DIR", Short: "Write an experiment's stimuli as WAV files, with a manifest", Args: oneArgument}
	out := cmd.Flags().String("out", "", "the `folder` to write MATERIAL/CONDITION.wav and manifest.json into")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if *out == "" {
			return errors.New("--out is missing\n  fix: name the folder to write into, as in --out stimuli")
		}
		return nil
	}
	cmd.RunE = withStimuli(cmd, false, func(r render.Renderer, m *render.Manifest, file string) error {
		if path, found := m.Overwrites(filepath.Dir(file), *out); found {
			return fmt.Errorf("rendering into %s would overwrite %s, which the experiment reads\n  fix: choose another folder with --out", *out, path)
		}
		if err := r.Write(cmd.Context(), m, *out); err != nil {
			return fmt.Errorf("%w\n  fix: choose a folder that you can write to, with --out", err)
		}
		fmt.Fprintf(cmd.OutOrStdout(), "Wrote %d stimuli and manifest.json to %s.\n", len(m.Stimuli), *out)
		return nil
	})
	return cmd
}

// withStimuli makes a command that renders its file, through a cache that needs no database, and then goes on.
func withStimuli(cmd *cobra.Command, forSubjects bool, then func(render.Renderer, *render.Manifest, string) error) func(*cobra.Command, []string) error {
	cache := cmd.Flags().String("cache", os.Getenv("AURICLE_CACHE"), "the `folder` that keeps rendered recipes (AURICLE_CACHE; default: auricle in your cache folder)")
	return func(cmd *cobra.Command, args []string) error {
		draft, err := render.ReadDraft(args[0])
		if err != nil {
			return err
		}
		disk, done, err := blobs.Cache(*cache)
		if err != nil {
			return err
		}
		defer done()
		renderer := render.Renderer{Store: blobs.New(disk), Progress: progress.To(cmd.ErrOrStderr(), args[0])}
		_, manifest, err := renderer.Prepare(cmd.Context(), draft, forSubjects)
		if err != nil {
			return err
		}
		printWarnings(cmd, manifest.Warnings)
		for _, note := range manifest.Notes {
			fmt.Fprintln(cmd.ErrOrStderr(), note)
		}
		return then(renderer, manifest, args[0])
	}
}
