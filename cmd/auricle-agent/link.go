package main

import (
	"errors"

	"github.com/spf13/cobra"

	"auricle/internal/agent/terminal"
)

const tokenFileHelp = "where the token is kept (default: among your user's settings)"

func pairCommand(t *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{Use: "pair SERVER CODE", Short: "Pair the rig with a server, by a one-time code from its console", Args: cobra.ExactArgs(2)}
	tokenFile := cmd.Flags().String("token-file", "", tokenFileHelp)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return t.Pair(cmd.Context(), args[0], args[1], *tokenFile)
	}
	return cmd
}

func runCommand(t *terminal.Terminal) *cobra.Command {
	cmd := &cobra.Command{Use: "run [SERVER CODE]", Short: "Measure and play for the paired server, after pairing if a code is given"}
	tokenFile := cmd.Flags().String("token-file", "", tokenFileHelp)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		switch len(args) {
		case 0:
			return t.Run(cmd.Context(), *tokenFile)
		case 2:
			return t.PairAndRun(cmd.Context(), args[0], args[1], *tokenFile)
		}
		return errors.New("run takes a server and a code, or neither\n  fix: copy the whole command from the console's Lab section")
	}
	return cmd
}
