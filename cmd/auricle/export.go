package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"auricle/internal/results"
	"auricle/internal/site"
	"auricle/internal/store"
)

func init() { commands = append(commands, exportCommand) }

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "export ID", Short: "Print an experiment's rating table", Args: oneArgument}
	config := siteFlags(cmd)
	var sel store.Selection
	cmd.Flags().BoolVar(&sel.IncludeSimulated, "include-simulated", false, "include the sessions of simulated listeners")
	cmd.Flags().IntVar(&sel.Version, "version", 0, "export only the version with this `number` (default: all)")
	format := cmd.Flags().String("format", "csv", "the file `format`: csv")
	table := cmd.Flags().String("table", "ratings", "the `table`: ratings, or sessions with their questionnaires and checks")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *format != "csv" || *table != "ratings" && *table != "sessions" {
			return fmt.Errorf("cannot export %s as %s\n  fix: use --format csv, with --table ratings or sessions", *table, *format)
		}
		s, err := site.Use(cmd.Context(), config(), logger(cmd))
		if err != nil {
			return err
		}
		defer s.Close()
		sel.ExperimentID = args[0]
		service := results.Service{Catalogue: s.Catalogue}
		cautions, err := service.Cautions(cmd.Context(), sel)
		if err != nil {
			return err
		}
		for _, caution := range cautions {
			fmt.Fprintln(cmd.ErrOrStderr(), caution)
		}
		if *table == "sessions" {
			return service.WriteSessions(cmd.Context(), cmd.OutOrStdout(), sel)
		}
		ratings, err := service.Ratings(cmd.Context(), sel)
		if err != nil {
			return err
		}
		return ratings.WriteCSV(cmd.OutOrStdout())
	}
	return cmd
}
