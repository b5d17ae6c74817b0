// Command auricle is the listening-test server and its command line.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"auricle/internal/release"
)

// Each command's file adds its constructor to one of these lists.
var commands, designCommands []func() *cobra.Command

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for an orderly stop; a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	if cmd, err := rootCommand().ExecuteContextC(ctx); err != nil {
		fmt.Fprintln(os.Stderr, strings.TrimSpace(err.Error()))
		if strings.HasPrefix(err.Error(), "unknown command") { // cobra gives this error no type
			fmt.Fprintf(os.Stderr, "  fix: see %s --help\n", cmd.CommandPath())
		}
		os.Exit(1)
	}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "auricle",
		Short:         "Listening tests, from dry audio to a report",
		Version:       release.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\n  fix: see %s --help", err, cmd.CommandPath())
	})
	design := &cobra.Command{
		Use:   "design",
		Short: "Design a filter from measured responses",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	for _, build := range designCommands {
		design.AddCommand(build())
	}
	root.AddCommand(design)
	for _, build := range commands {
		root.AddCommand(build())
	}
	return root
}
