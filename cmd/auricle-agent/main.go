// Command auricle-agent drives the headset, microphones and loudspeakers of a lab.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"auricle/internal/agent/terminal"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for an orderly stop; a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	t := &terminal.Terminal{In: os.Stdin, Out: os.Stdout, Err: os.Stderr, Keyboard: isKeyboard(os.Stdin)}
	if err := rootCommand(t).ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func isKeyboard(file *os.File) bool {
	info, err := file.Stat()
	null, _ := os.Stat(os.DevNull)
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && !os.SameFile(info, null)
}

func rootCommand(t *terminal.Terminal) *cobra.Command {
	root := &cobra.Command{
		Use:           "auricle-agent",
		Short:         "Measure a listener and play trials on a lab's sound card",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\n  fix: see %s --help", err, cmd.CommandPath())
	})
	root.PersistentFlags().StringVar(&t.RigPath, "rig", "rig.yaml", `the rig file, or "virtual" for the built-in simulated lab`)
	root.AddCommand(devicesCommand(t), initCommand(t), checkCommand(t), calibrateCommand(t),
		measureCommand(t), liveCommand(t), pairCommand(t), runCommand(t))
	return root
}
