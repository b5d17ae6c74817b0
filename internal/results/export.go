package results

import (
	"context"
	"io"
	"slices"
	"strings"

	"auricle/internal/fault"
	"auricle/internal/results/internal/sheet"
	"auricle/internal/store"
)

// ArchiveName is the export that holds the reproducibility archive.
const ArchiveName = "archive.zip"

// Table is something to export in any of the Formats, as NAME.FORMAT.
type Table struct {
	Name, Title, About string

	sheet func(source, context.Context) (sheet.Sheet, error)
}

// Tables lists what every experiment can export.
var Tables = []Table{
	{"ratings", "Ratings", "One row for each answer, for R and Python.", source.ratingSheet},
	{"wide", "Ratings, wide", "One row for each subject, for SPSS, JASP and jamovi.", source.wideSheet},
	{"sessions", "Sessions", "Each subject's progress, equipment, checks and questionnaire.", source.sessionSheet},
	{"questionnaires", "Questionnaires", "Each answer, with the words that the subject saw.", source.questionnaireSheet},
	{"playback", "Playback log", "Every play, stop and loop.", source.playbackSheet},
	{"stimuli", "Stimuli", "Each sound's length, loudness and hashes.", source.stimulusSheet},
}

// Formats lists the tables' file formats.
var Formats = []string{"csv", "xlsx", "json"}

var contentTypes = map[string]string{
	"csv":  "text/csv; charset=utf-8",
	"json": "application/json",
	"xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	"zip":  "application/zip",
}

// File is an export that is ready to be written.
type File struct {
	// Name is the one to save it under.
	Name, ContentType string
	Write             func(io.Writer) error
}

// WebMUSHRAFiles names the exports in webMUSHRA's layouts that suit the selected versions, such as mushra.csv.
func (s Service) WebMUSHRAFiles(ctx context.Context, sel store.Selection) ([]string, error) {
	src, err := s.open(ctx, sel)
	names := src.webMUSHRAFiles()
	for i := range names {
		names[i] += ".csv"
	}
	return names, err
}

// Exports names all that Export can give for a selection.
func (s Service) Exports(ctx context.Context, sel store.Selection) ([]string, error) {
	var names []string
	for _, t := range Tables {
		for _, format := range Formats {
			names = append(names, t.Name+"."+format)
		}
	}
	layouts, err := s.WebMUSHRAFiles(ctx, sel)
	return slices.Concat(names, layouts, []string{ArchiveName}), err
}

// Export prepares one of the Exports. Its Write reads the sessions, under the same context.
func (s Service) Export(ctx context.Context, sel store.Selection, name string) (File, error) {
	stem, format, _ := strings.Cut(name, ".")
	f := File{Name: sel.ExperimentID + "-" + name, ContentType: contentTypes[format]}
	if name == ArchiveName {
		a, err := s.Analyse(ctx, sel, nil)
		if err != nil {
			return f, err
		}
		f.Write = func(w io.Writer) error { return s.writeArchive(ctx, w, a) }
		return f, nil
	}
	src, err := s.open(ctx, sel)
	if err != nil {
		return f, err
	}
	var table sheet.Sheet
	switch i := slices.IndexFunc(Tables, func(t Table) bool { return t.Name == stem }); {
	case i >= 0 && slices.Contains(Formats, format):
		table, err = Tables[i].sheet(src, ctx)
	case format == "csv" && slices.Contains(src.webMUSHRAFiles(), stem):
		table, f.Name = src.webMUSHRASheet(ctx, stem), name // scripts look for that very name
	default:
		names, _ := s.Exports(ctx, sel)
		return f, fault.New(fault.NotFound, "%s has no export called %q\n  fix: use one of %s", sel.ExperimentID, name, strings.Join(names, ", "))
	}
	f.Write = func(w io.Writer) error {
		switch format {
		case "xlsx":
			return sheet.WriteXLSX(w, table, codebook(table))
		case "json":
			return sheet.WriteJSON(w, table)
		}
		return sheet.WriteCSV(w, table)
	}
	return f, err
}
