package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"auricle/internal/backup"
	"auricle/internal/progress"
	"auricle/internal/site"
)

func init() { commands = append(commands, backupCommand, restoreCommand) }

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "backup FILE", Short: "Save the database and the audio in one archive, even while the server runs", Args: oneArgument,
		Long: "Save the database and the audio in one ZIP archive, even while the server runs.\nFILE is a new file, a folder to put a dated file in, or - for standard output.",
	}
	config := siteFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		s, err := site.Inspect(cmd.Context(), config(), logger(cmd))
		if err != nil {
			return err
		}
		defer s.Close()
		path, show := args[0], progress.To(cmd.ErrOrStderr(), "audio")
		if path == "-" {
			index, err := backup.Write(cmd.Context(), s, cmd.OutOrStdout(), show)
			return cmp.Or(err, index.Incomplete())
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			path = filepath.Join(path, time.Now().UTC().Format("auricle-2006-01-02-150405.zip"))
		}
		index, err := backup.Save(cmd.Context(), s, path, show)
		if err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s: %s.\n", path, index)
		return index.Incomplete()
	}
	return cmd
}

func restoreCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "restore FILE", Short: "Make a new installation from a backup", Args: oneArgument}
	config := siteFlags(cmd)
	checkOnly := cmd.Flags().Bool("check", false, "only check that the archive is whole")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		show := progress.To(cmd.ErrOrStderr(), args[0])
		archive, err := backup.Open(cmd.Context(), args[0], show)
		if err != nil {
			return err
		}
		defer archive.Close()
		if *checkOnly {
			fmt.Fprintf(cmd.OutOrStdout(), "%s holds %s.\n", args[0], archive.Index)
			return archive.Incomplete()
		}
		if err := archive.Restore(cmd.Context(), config(), logger(cmd), show); err != nil {
			return err
		}
		if err := archive.Incomplete(); err != nil {
			fmt.Fprintln(cmd.ErrOrStderr(), "warning:", err)
		}
		fmt.Fprintf(cmd.OutOrStdout(), "Restored %s.\n", archive.Index)
		return nil
	}
	return cmd
}
