package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"auricle/internal/disk"
	"auricle/internal/results"
	"auricle/internal/site"
	"auricle/internal/store"
)

func init() { commands = append(commands, exportCommand) }

// selectionFlags adds the flags that choose sessions. The result opens the site, says what is left out, and calls use.
func selectionFlags(cmd *cobra.Command, defaultVersion string) func(id string, oneVersion bool, use func(results.Service, store.Selection) error) error {
	config := siteFlags(cmd)
	var sel store.Selection
	cmd.Flags().BoolVar(&sel.IncludeSimulated, "include-simulated", false, "include the sessions of simulated listeners")
	cmd.Flags().IntVar(&sel.Version, "version", 0, "take only the version with this `number` (default: "+defaultVersion+")")
	return func(id string, oneVersion bool, use func(results.Service, store.Selection) error) error {
		s, err := site.Use(cmd.Context(), config(), logger(cmd))
		if err != nil {
			return err
		}
		defer s.Close()
		sel.ExperimentID = id
		service := results.Service{Catalogue: s.Catalogue}
		cautions, err := service.Cautions(cmd.Context(), sel, oneVersion)
		if err != nil {
			return err
		}
		for _, caution := range cautions {
			cmd.PrintErrln(caution)
		}
		return use(service, sel)
	}
}

type exportFlags struct{ format, table, out string }

func exportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use: "export ID", Short: "Print an experiment's rating table, or export its other data", Args: oneArgument,
		Example: `  auricle export room-eq > ratings.csv
  auricle export room-eq --table wide --out wide.xlsx
  auricle export room-eq --format webmushra > mushra.csv
  auricle export room-eq --format archive --out room-eq.zip`,
	}
	withSelection := selectionFlags(cmd, "all, or the current one for an archive")
	cmd.Flags().StringVar(&f.format, "format", "", "the file `format`: csv, xlsx, json, webmushra or archive (default: as --out ends, or else csv)")
	cmd.Flags().StringVar(&f.table, "table", "", "the `table`: "+strings.Join(exportTables(), ", ")+"; or a webMUSHRA file, such as lss (default: ratings)")
	cmd.Flags().StringVar(&f.out, "out", "", "write to this `file`, not to standard output")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f.format = cmp.Or(f.format, map[string]string{".xlsx": "xlsx", ".json": "json", ".zip": "archive"}[strings.ToLower(filepath.Ext(f.out))], "csv")
		if err := f.check(cmd); err != nil {
			return err
		}
		return withSelection(args[0], f.format == "archive", func(service results.Service, sel store.Selection) error {
			return f.run(cmd, service, sel)
		})
	}
	return cmd
}

func exportTables() (names []string) {
	for _, t := range results.Tables {
		names = append(names, t.Name)
	}
	return names
}

func (f exportFlags) check(cmd *cobra.Command) error {
	plain := slices.Contains(results.Formats, f.format)
	switch {
	case !plain && f.format != "webmushra" && f.format != "archive":
		return fmt.Errorf("there is no format %q\n  fix: use csv, xlsx, json, webmushra or archive", f.format)
	case plain && f.table != "" && !slices.Contains(exportTables(), f.table):
		return fmt.Errorf("there is no table %q\n  fix: use one of %s; webMUSHRA's files need --format webmushra", f.table, strings.Join(exportTables(), ", "))
	case f.format == "archive" && f.table != "":
		return fmt.Errorf("an archive holds all the tables\n  fix: leave out --table %s", f.table)
	case (f.format == "archive" || f.format == "xlsx") && f.out == "" && toTerminal(cmd):
		return fmt.Errorf("the format %s is not text\n  fix: name a file with --out", f.format)
	}
	return nil
}

func toTerminal(cmd *cobra.Command) bool {
	file, ok := cmd.OutOrStdout().(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	null, _ := os.Stat(os.DevNull)
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && !os.SameFile(info, null)
}

func (f exportFlags) run(cmd *cobra.Command, service results.Service, sel store.Selection) (err error) {
	name := cmp.Or(f.table, "ratings") + "." + f.format
	switch f.format {
	case "archive":
		name = results.ArchiveName
	case "webmushra":
		if name, err = f.webMUSHRAFile(cmd.Context(), service, sel); err != nil {
			return err
		}
		cmd.PrintErrf("This is webMUSHRA's %s. It holds only subjects who finished and are not excluded.\n", name)
	}
	file, err := service.Export(cmd.Context(), sel, name)
	if err != nil {
		return err
	}
	if f.out == "" {
		return file.Write(cmd.OutOrStdout())
	}
	if info, err := os.Stat(f.out); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not an ordinary file\n  fix: give --out a file's name, such as %s", f.out, file.Name)
	}
	err = disk.Write(f.out, file.Write)
	if onDisk, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: %w\n  fix: name a file in a folder that you can write to, and that has room", f.out, onDisk.Err)
	} else if err != nil {
		return err
	}
	cmd.PrintErrln("Wrote", f.out)
	return nil
}

func (f exportFlags) webMUSHRAFile(ctx context.Context, service results.Service, sel store.Selection) (string, error) {
	names, err := service.WebMUSHRAFiles(ctx, sel)
	asked := strings.TrimSuffix(f.table, ".csv") + ".csv"
	switch {
	case err != nil:
		return "", err
	case len(names) == 0:
		return "", fmt.Errorf("webMUSHRA has no layout for the methods of %s\n  fix: use --format csv", sel.ExperimentID)
	case slices.Contains(names, asked):
		return asked, nil
	case len(names) == 1 && (f.table == "" || f.table == "ratings"):
		return names[0], nil
	}
	return "", fmt.Errorf("webMUSHRA would keep the answers of %s in %s\n  fix: choose with --table, as in --table %s",
		sel.ExperimentID, strings.Join(names, ", "), strings.TrimSuffix(names[0], ".csv"))
}
