package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"

	"github.com/spf13/cobra"

	"auricle/experiments/trial"
	"auricle/internal/progress"
	"auricle/internal/simulate"
)

func init() { commands = append(commands, simulateCommand) }

func simulateCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "simulate LINK", Short: "Have simulated listeners take a test, blind, over HTTP", Args: oneArgument}
	var o simulate.Options
	cmd.Flags().IntVar(&o.Subjects, "subjects", 12, "the `number` of simulated listeners")
	cmd.Flags().Uint64Var(&o.Seed, "seed", 0, "a `number` that fixes the listeners' habits (default: random)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if o.Subjects < 1 {
			return errors.New("there must be at least one listener\n  fix: give --subjects 1 or more")
		}
		if !cmd.Flags().Changed("seed") {
			o.Seed = rand.Uint64()
		}
		var mu sync.Mutex
		ended, finished, show := 0, 0, progress.To(cmd.ErrOrStderr(), "listeners")
		o.Ended = func(status trial.Status) {
			mu.Lock()
			defer mu.Unlock()
			if ended++; status == trial.Finished {
				finished++
			}
			show("Simulating", ended, o.Subjects)
		}
		if err := simulate.Run(cmd.Context(), args[0], o); err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), "%d of %d simulated listeners finished.\n", finished, ended)
		return nil
	}
	return cmd
}
