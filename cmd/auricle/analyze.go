package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"auricle/analysis"
	"auricle/analysis/report"
	"auricle/analysis/table"
)

func init() { commands = append(commands, analyzeCommand) }

type analyzeFlags struct {
	plan, out, assets string
	json              bool
	layout            table.Layout
	options           report.Options
	choices           analysis.Request // of the default report
	where             []string
}

// choiceFlags shape the default report, which a plan replaces.
var choiceFlags = []string{"method", "reference", "mid-anchor", "within", "between", "where", "exclude", "screening", "equivalence"}

func analyzeCommand() *cobra.Command {
	var f analyzeFlags
	cmd := &cobra.Command{
		Use:     "analyze TABLE",
		Aliases: []string{"analyse"},
		Short:   "Turn a table of ratings into a report",
		Long: `Turn a table of ratings into a report.

TABLE is a CSV or XLSX file, a webMUSHRA result file, or - for standard input. It has one row
per answer and the columns subject, trial, condition and score; flags map other layouts.
Without a plan, the design is worked out from the other columns. Without --json, --out or
--assets, the report is printed as text.`,
		Example: `  auricle analyze ratings.csv --out report.html --assets figures
  auricle analyze sheet.xlsx --subject Listener --wide "{trial}_{condition}"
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
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "write the report, with its charts, to this HTML `file`")
	flags.StringVar(&f.assets, "assets", "", "write each chart (SVG, PDF, PNG) and table (CSV, LaTeX) to this `folder`")
	flags.BoolVar(&f.json, "json", false, "print the requests and their results as JSON")
	flags.StringVar(&f.options.Title, "title", "", "the report's title")
	flags.StringVar(&f.plan, "plan", "", "JSON or YAML `file` with an analyses list")
	flags.StringVar(&f.options.Method, "method", "", "the test method: "+strings.Join(report.Methods(), ", "))
	flags.StringVar(&f.options.Reference, "reference", "", "the `condition` that is the hidden reference, or none")
	flags.StringVar(&f.options.MidAnchor, "mid-anchor", "", "the `condition` that is the 7 kHz anchor, or none")
	flags.StringSliceVar(&f.choices.Within, "within", nil, "the ANOVA's within-subject `columns`")
	flags.StringSliceVar(&f.choices.Between, "between", nil, "the ANOVA's between-subject `columns`, or none")
	flags.StringArrayVar(&f.where, "where", nil, "keep only some rows, by a `filter` such as trial=a,b or trial!=training; may be repeated")
	flags.StringSliceVar(&f.choices.ExcludeSubjects, "exclude", nil, "leave out these `subjects`")
	flags.StringSliceVar(&f.choices.Screening, "screening", nil, "the post-screening `rules` to apply, or none (default: all of the method's)")
	flags.Float64Var(&f.choices.Bound, "equivalence", 0, "test whether mean differences lie within this `bound`, in the scores' units")
	flags.BoolVar(&f.options.KeepExcluded, "keep-excluded", false, "keep subjects who have a reason in the excluded column")
	flags.BoolVar(&f.options.PoolVersions, "pool-versions", false, "analyse the versions of an experiment together")
	layoutFlags(cmd, &f.layout)
	return cmd
}

func layoutFlags(cmd *cobra.Command, l *table.Layout) {
	flags := cmd.Flags()
	flags.StringVar(&l.Subject, "subject", "", "the `column` that names the subject")
	flags.StringVar(&l.Trial, "trial", "", "the `column` that names the item")
	flags.StringVar(&l.Condition, "condition", "", "the `column` that names the condition")
	flags.StringVar(&l.Score, "score", "", "the `column` that holds the score")
	flags.StringVar(&l.Versus, "versus", "", "the `column` that names the other sound of a pair")
	flags.StringVar(&l.Wide, "wide", "", "for several scores in a row: the `pattern` of their columns' names, such as \"{condition}\"")
	flags.StringSliceVar(&l.Scores, "scores", nil, "the `columns` of a wide table that hold scores (default: all with numbers)")
	flags.StringVar(&l.Sheet, "sheet", "", "the `name` of the workbook's sheet")
	flags.StringVar(&l.Encoding, "encoding", "", "the file's code `page`, such as windows-1250 or shift_jis")
}

func warnOfInput(cmd *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		if warning != "" {
			cmd.PrintErrln("warning:", warning)
		}
	}
}

func readRatings(cmd *cobra.Command, path string, layout table.Layout) (*table.Table, []string, error) {
	data, err := readAnalysisInput(cmd, path)
	if err != nil {
		return nil, nil, err
	}
	ratings, warnings, err := table.Read(path, data, layout)
	warnOfInput(cmd, warnings...)
	return ratings, warnings, err
}

func (f analyzeFlags) run(cmd *cobra.Command, path string) error {
	if err := f.check(cmd); err != nil {
		return err
	}
	ratings, warnings, err := readRatings(cmd, path, f.layout)
	if err != nil {
		return err
	}
	for _, warning := range warnings { // a report is passed on, and so names no folders
		f.options.Reading = append(f.options.Reading, filepath.Base(path)+strings.TrimPrefix(warning, path))
	}
	if f.options.Plan, err = f.readPlan(cmd, ratings); err != nil {
		return err
	}
	warnOfInput(cmd, f.options.Plan.Warning)
	r, err := report.Build(ratings, f.options)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if warnOfInput(cmd, r.Warnings...); r.Problems != nil {
		return r.Problems
	}
	return f.write(cmd, r)
}

func (f analyzeFlags) readPlan(cmd *cobra.Command, ratings *table.Table) (analysis.Plan, error) {
	if f.plan == "" && !slices.ContainsFunc(choiceFlags, cmd.Flags().Changed) {
		return analysis.Plan{}, nil
	}
	if f.plan == "" {
		return analysis.ReportPlan(ratings, f.choices, f.where)
	}
	data, err := readAnalysisInput(cmd, f.plan)
	if err != nil {
		return analysis.Plan{}, err
	}
	return analysis.ParsePlan(f.plan, data)
}

func (f analyzeFlags) check(cmd *cobra.Command) error {
	if i := slices.IndexFunc(choiceFlags, cmd.Flags().Changed); f.plan != "" && i >= 0 {
		return fmt.Errorf("--%s shapes the default report, so it does not go with --plan\n  fix: leave it out, and say the same in a request of the type report", choiceFlags[i])
	}
	// This also keeps a slip from overwriting the table or the plan.
	switch strings.ToLower(filepath.Ext(f.out)) {
	case ".csv", ".tsv", ".txt", ".xlsx", ".json", ".yaml", ".yml", ".pdf":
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
		if err := saveReportFile(f.out, r.WriteHTML); err != nil {
			return err
		}
		cmd.PrintErrln("Wrote", f.out)
	}
	if f.assets != "" {
		assets := r.Assets()
		for _, asset := range assets {
			if err := saveReportFile(filepath.Join(f.assets, asset.Name), asset.Write); err != nil {
				return err
			}
		}
		cmd.PrintErrln("Wrote", len(assets), "files to", f.assets)
		warnOfInput(cmd, r.AssetWarning())
	}
	switch {
	case f.json:
		return r.WriteJSON(cmd.OutOrStdout())
	case f.out == "" && f.assets == "":
		return r.WriteText(cmd.OutOrStdout())
	}
	return nil
}

func saveReportFile(path string, write func(io.Writer) error) error {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, content.Bytes(), 0o666)); err != nil {
		return fmt.Errorf("%w\n  fix: name a place that you can write to", err)
	}
	return nil
}
