package results

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"text/template"
	"time"

	"auricle/analysis/report"
	"auricle/internal/labs"
	"auricle/internal/release"
	"auricle/internal/results/internal/sheet"
	"auricle/internal/store"
)

//go:embed archive
var archiveFiles embed.FS

// entry is a file in a ZIP archive.
type entry struct {
	name  string
	write func(io.Writer) error
}

// writeArchive writes all that someone else needs to check the report. Its ratings are the very
// table that was analysed, even if answers have come since.
func (s Service) writeArchive(ctx context.Context, w io.Writer, a Analysis) error {
	src, study := a.src, a.src.studies[0]
	src.anonymous = true
	version, err := src.db.Version(ctx, src.sel.ExperimentID, study.Version)
	if err != nil {
		return err
	}
	entries := []entry{
		{"README.md", a.writeReadme}, {"reproduce.R", embedded("reproduce.R")}, {"reproduce.py", embedded("reproduce.py")},
		{"report.html", a.WriteHTML}, {"results.json", a.WriteJSON}, {"plans.json", asJSON(a.plans.unsigned())},
		{"experiment.yaml", verbatim(version.Source)}, {"manifest.json", asJSON(study.Manifest)},
	}
	var sheets []sheet.Sheet
	for _, t := range Tables {
		if t.Name == "wide" {
			continue
		}
		table, err := t.sheet(src, ctx)
		if err != nil {
			return err
		}
		write := func(w io.Writer) error { return sheet.WriteCSV(w, table) }
		if t.Name == "ratings" {
			write = a.ratings.WriteCSV
		}
		sheets, entries = append(sheets, table), append(entries, entry{"data/" + t.Name + ".csv", write})
	}
	entries = append(entries, entry{"codebook.csv", func(w io.Writer) error { return sheet.WriteCSV(w, codebook(sheets...)) }})
	entries = append(entries, s.measurementEntries(ctx, a)...)
	return writeZIP(w, fmt.Sprintf("%s-v%d/", src.sel.ExperimentID, study.Version), withSums(entries))
}

// measurementEntries has the responses of each subject who gave ratings on a rig.
func (s Service) measurementEntries(ctx context.Context, a Analysis) (entries []entry) {
	for _, subject := range a.rigSubjects() {
		o := a.src.rigs[subject]
		for _, m := range o.responses {
			entries = append(entries, entry{"measurements/" + subject + "/" + labs.FileName(m.Name), func(w io.Writer) error {
				data, err := s.rigFile(ctx, o, m.Hash)
				if err != nil {
					return err
				}
				return verbatim(data)(w)
			}})
		}
	}
	return entries
}

// rigSubjects names those who have both ratings and measurements.
func (a Analysis) rigSubjects() []string {
	return slices.DeleteFunc(a.ratings.All().Levels("subject"), func(subject string) bool {
		return a.src.rigs[subject] == nil || len(a.src.rigs[subject].responses) == 0
	})
}

// unsigned leaves out who saved each plan, since an archive may go to blind review.
func (p Plans) unsigned() Plans {
	p.Saved = append([]store.SavedPlan{}, p.Saved...)
	for i := range p.Saved {
		p.Saved[i].By = ""
	}
	return p
}

// withSums adds a last entry that lists the SHA-256 of the others, as sha256sum does.
func withSums(entries []entry) []entry {
	var sums bytes.Buffer
	summed := slices.Clone(entries)
	for i, e := range entries {
		summed[i].write = func(w io.Writer) error {
			hash := sha256.New()
			err := e.write(io.MultiWriter(w, hash))
			fmt.Fprintf(&sums, "%x  %s\n", hash.Sum(nil), e.name)
			return err
		}
	}
	return append(summed, entry{"SHA256SUMS", func(w io.Writer) error { return verbatim(sums.Bytes())(w) }})
}

func writeZIP(w io.Writer, folder string, entries []entry) error {
	archive, now := zip.NewWriter(w), time.Now()
	for _, e := range entries {
		file, err := archive.CreateHeader(&zip.FileHeader{Name: folder + e.name, Method: zip.Deflate, Modified: now})
		if err != nil {
			return err
		}
		if err := e.write(file); err != nil {
			return err
		}
	}
	return archive.Close()
}

// Assets is a ZIP archive of a report's charts and tables, in all their formats.
func Assets(r *report.Report, name string) File {
	var entries []entry
	for _, asset := range r.Assets() {
		entries = append(entries, entry{asset.Name, asset.Write})
	}
	if warning := r.AssetWarning(); warning != "" {
		entries = append(entries, entry{"WARNING.txt", verbatim([]byte(warning + "\n"))})
	}
	return File{name + "-figures.zip", contentTypes["zip"], func(w io.Writer) error { return writeZIP(w, "", entries) }}
}

func (a Analysis) writeReadme(w io.Writer) error {
	readme, err := template.ParseFS(archiveFiles, "archive/README.md.tmpl")
	if err != nil {
		return err
	}
	study, rows := a.src.studies[0], a.ratings.All()
	return readme.Execute(w, map[string]any{
		"Title": study.Title, "ID": a.src.sel.ExperimentID, "Version": study.Version, "Release": release.Version, "Date": time.Now().UTC().Format("2 January 2006"),
		"Ratings": count(rows.Len(), "rating"), "Listeners": count(len(rows.Levels("subject")), "listener"), "Simulated": len(rows.Where("simulated", "true").Levels("subject")),
		"Measurements": len(a.rigSubjects()) > 0,
	})
}

func verbatim(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

func embedded(name string) func(io.Writer) error {
	return func(w io.Writer) error {
		data, err := archiveFiles.ReadFile("archive/" + name)
		if err != nil {
			return err
		}
		return verbatim(data)(w)
	}
}

func asJSON(value any) func(io.Writer) error {
	return func(w io.Writer) error {
		out := json.NewEncoder(w)
		out.SetIndent("", " ")
		return out.Encode(value)
	}
}
