package main

import (
	"context"

	"github.com/spf13/cobra"

	"auricle/internal/jobs"
	"auricle/internal/monitor"
	"auricle/internal/site"
)

func init() { commands = append(commands, workerCommand) }

func workerCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "worker", Short: "Render audio for the servers that share a database and a storage", Args: cobra.NoArgs}
	service := serviceFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		s, err := site.Join(cmd.Context(), service.config(), service.log)
		if err != nil {
			return err
		}
		defer s.Close()
		service.announce()
		return service.run(s, monitor.New(s.Catalogue, service.log), func(ctx context.Context) error { return jobs.Work(ctx, s.Catalogue, service.log) })
	}
	return cmd
}
