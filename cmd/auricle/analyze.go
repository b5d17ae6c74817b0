package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"auricle/analysis"
	"auricle/analysis/report"
	"auricle/analysis/table"
)

func init() { commands = append(commands, analyzeCommand) }

type analyzeFlags struct {
	plan, out string
	json      bool
	options   report.Options
}

func analyzeCommand() *cobra.Command {
	var f analyzeFlags
	cmd := &cobra.Command{
		Use:     "analyze TABLE",
		Aliases: []string{"analyse"},
		Short:   "Turn a table of ratings into a report",
		Long: `Turn a table of ratings into a report.

TABLE is a CSV file, or - for standard input, with one row per answer and the columns
subject, trial, condition and score. Without a plan, the design is worked out from the
other columns. Without --json or --out, the report is printed as text.`,
		Example: `  auricle analyze ratings.csv --out report.html
  auricle analyze ratings.csv --json > plan.json
  auricle analyze ratings.csv --plan plan.json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("analyze takes one table, not %d\n  fix: auricle analyze ratings.csv", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.plan, "plan", "", "JSON or YAML `file` with an analyses list")
	flags.BoolVar(&f.json, "json", false, "print the requests and their results as JSON")
	flags.StringVar(&f.out, "out", "", "write the report, with its charts, to this HTML `file`")
	flags.StringVar(&f.options.Title, "title", "", "the report's title")
	flags.StringVar(&f.options.Method, "method", "", "the test method: "+strings.Join(report.Methods(), ", "))
	flags.StringVar(&f.options.Reference, "reference", "", "the `condition` that is the hidden reference, or none")
	flags.StringVar(&f.options.MidAnchor, "mid-anchor", "", "the `condition` that is the 7 kHz anchor, or none")
	return cmd
}

func (f analyzeFlags) run(cmd *cobra.Command, path string) error {
	warn := func(warnings ...string) {
		for _, warning := range warnings {
			if warning != "" {
				cmd.PrintErrln("warning:", warning)
			}
		}
	}
	if err := f.check(); err != nil {
		return err
	}
	data, err := readAnalysisInput(cmd, path)
	if err != nil {
		return err
	}
	ratings, warnings, err := table.Read(path, data)
	if err != nil {
		return err
	}
	if f.plan != "" {
		if data, err = readAnalysisInput(cmd, f.plan); err != nil {
			return err
		}
		if f.options.Plan, err = analysis.ParsePlan(f.plan, data); err != nil {
			return err
		}
	}
	warn(append(warnings, f.options.Plan.Warning)...)
	r, err := report.Build(ratings, f.options)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if warn(r.Warnings...); r.Problems != nil {
		return r.Problems
	}
	return f.write(cmd, r)
}

func (f analyzeFlags) check() error {
	if o := f.options; f.plan != "" && o.Method+o.Reference+o.MidAnchor != "" {
		return errors.New("--method, --reference and --mid-anchor shape the default plan, so they do not go with --plan\n  fix: leave them out, and name the conditions in the plan")
	}
	// This also keeps a slip from overwriting the table or the plan.
	switch strings.ToLower(filepath.Ext(f.out)) {
	case ".csv", ".tsv", ".txt", ".json", ".yaml", ".yml", ".pdf":
		return fmt.Errorf("%s: --out writes HTML\n  fix: name a file such as report.html; a browser can print it as PDF", f.out)
	}
	return nil
}

func readAnalysisInput(cmd *cobra.Command, path string) ([]byte, error) {
	if path == "-" {
		return io.ReadAll(cmd.InOrStdin())
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w\n  fix: give the path of a file that you can read", err)
	}
	return data, nil
}

func (f analyzeFlags) write(cmd *cobra.Command, r *report.Report) error {
	if f.out != "" {
		var page bytes.Buffer
		if err := r.WriteHTML(&page); err != nil {
			return err
		}
		if err := cmp.Or(os.MkdirAll(filepath.Dir(f.out), 0o777), os.WriteFile(f.out, page.Bytes(), 0o666)); err != nil {
			return fmt.Errorf("%w\n  fix: give --out a file that you can write", err)
		}
		cmd.PrintErrln("Wrote", f.out)
	}
	switch {
	case f.json:
		return r.WriteJSON(cmd.OutOrStdout())
	case f.out == "":
		return r.WriteText(cmd.OutOrStdout())
	}
	return nil
}
