package main

import (
	"github.com/spf13/cobra"

	"auricle/internal/doctor"
)

func init() { commands = append(commands, doctorCommand) }

func doctorCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "doctor", Short: "Check the database, the audio storage, the disk and the certificate", Args: cobra.NoArgs}
	config := siteFlags(cmd)
	var o doctor.Options
	tlsFlags(cmd, &o.Certificate)
	cmd.Flags().BoolVar(&o.Verify, "verify", false, "also read all stored audio, and compare it with its checksums")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		o.Site = config()
		return doctor.Run(cmd.Context(), cmd.OutOrStdout(), o, logger(cmd))
	}
	return cmd
}
