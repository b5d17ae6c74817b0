package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"auricle/experiments/examples"
)

func init() { commands = append(commands, exampleCommand) }

func exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the example experiments, or print one to start from",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				fmt.Fprintln(cmd.OutOrStdout(), strings.Join(examples.Names(), "\n"))
				return nil
			}
			source, err := examples.Source(args[0])
			if err == nil {
				_, err = cmd.OutOrStdout().Write(source)
			}
			return err
		},
	}
}
