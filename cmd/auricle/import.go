package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"auricle/internal/webmushra"
)

func init() { commands = append(commands, importCommand) }

func importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "import", Short: "Bring a study over from another tool", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(webMUSHRACommand())
	return cmd
}

func webMUSHRACommand() *cobra.Command {
	cmd := &cobra.Command{Use: "webmushra CONFIG [--root DIR] --out DIR", Short: "Turn a webMUSHRA config into an experiment file, with its audio", Args: oneArgument}
	rootDir := cmd.Flags().String("root", "", "the `folder` that the config's paths start from (default: the one that holds its configs folder, or else the current one)")
	out := cmd.Flags().String("out", "", "the `folder` to write experiment.yaml and the audio into")
	replace := cmd.Flags().Bool("replace", false, "overwrite files there that differ")
	_ = cmd.MarkFlagRequired("out")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		config, err := os.ReadFile(args[0])
		if err != nil {
			return fmt.Errorf("%w\n  fix: give the path of a webMUSHRA config, such as configs/study.yaml", err)
		}
		*rootDir = cmp.Or(*rootDir, usualRoot(args[0]))
		if info, err := os.Stat(*rootDir); err != nil || !info.IsDir() {
			return fmt.Errorf("%s is not a folder\n  fix: give --root the folder that the config's paths start from", *rootDir)
		}
		root := os.DirFS(*rootDir)
		study, err := webmushra.Import(args[0], config, root)
		if err != nil {
			return err
		}
		if err := study.Write(root, *out, *replace); err != nil {
			return err
		}
		printWarnings(cmd, study.Notes)
		fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s and its audio. Run it with: auricle serve %[1]s\n", filepath.Join(*out, webmushra.ExperimentFile))
		return nil
	}
	return cmd
}

// usualRoot goes by webMUSHRA's own layout, which keeps configs in a folder of that name beside index.html.
func usualRoot(config string) string {
	for dir, _ := filepath.Abs(config); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if filepath.Base(dir) == "configs" {
			return filepath.Dir(dir)
		}
	}
	return "."
}
