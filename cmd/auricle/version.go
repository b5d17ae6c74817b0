package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"auricle/internal/release"
)

func init() { commands = append(commands, versionCommand) }

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print this release's version", Args: cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), "auricle", release.String()) },
	}
}
