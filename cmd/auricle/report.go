package main

import (
	"github.com/spf13/cobra"

	"auricle/analysis"
	"auricle/internal/results"
	"auricle/internal/store"
)

func init() { commands = append(commands, reportCommand) }

func reportCommand() *cobra.Command {
	var f analyzeFlags
	cmd := &cobra.Command{
		Use: "report ID", Short: "Print the report of an experiment, as the console shows it", Args: oneArgument,
		Example: "  auricle report room-eq --out report.html --assets figures",
	}
	withSelection := selectionFlags(cmd, "the current one")
	cmd.Flags().StringVar(&f.out, "out", "", "write the report, with its charts, to this HTML `file`")
	cmd.Flags().StringVar(&f.assets, "assets", "", "write each chart (SVG, PDF, PNG) and table (CSV, LaTeX) to this `folder`")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the requests and their results as JSON")
	cmd.Flags().StringVar(&f.plan, "plan", "", "try the plan in this `file`, without saving it")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := f.check(cmd); err != nil {
			return err
		}
		var try *analysis.Plan
		if f.plan != "" {
			plan, err := f.readPlan(cmd, nil)
			if err != nil {
				return err
			}
			try = &plan
		}
		return withSelection(args[0], true, func(service results.Service, sel store.Selection) error {
			a, err := service.Analyse(cmd.Context(), sel, try)
			if err != nil {
				return err
			}
			warnOfInput(cmd, a.Warnings...)
			printWarnings(cmd, a.Problems) // a running study may only lack their data so far
			return f.write(cmd, a.Report)
		})
	}
	return cmd
}
