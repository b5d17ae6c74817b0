package web

import (
	"archive/zip"
	"bytes"
	"net/http"
	"strings"
	"testing"

	"auricle/analysis/power"
	"auricle/internal/store"
)

func TestEveryExportAndFigureDownloads(t *testing.T) {
	l := newLab(t)
	l.finish(l.join(l.link))
	l.finish(l.join(l.link))
	names := decoded[[]string](l.owner.get(studyAPI + "/exports"))
	equal(t, "exports", len(names), 6*3+2)
	page := l.owner.get(studyPage + "/results").is(http.StatusOK)
	for _, name := range names {
		page.says(studyPage + "/exports/" + name + "?")
		r := l.owner.get(studyAPI + "/exports/" + name).is(http.StatusOK)
		equal(t, name+" is offered as a file", strings.HasSuffix(r.Header().Get("Content-Disposition"), name), true)
	}
	equal(t, "webMUSHRA's layout", l.owner.get(studyPage+"/exports/lss.csv").column("stimuli_rating"), "5,5,5,5")
	l.owner.get(studyAPI + "/exports/mushra.csv").is(http.StatusNotFound).says("lss.csv")
	l.owner.get(studyAPI + "/exports/ratings.csv?version=2").is(http.StatusNotFound)

	for name, start := range map[string]string{"figure-01.svg": "<svg", "figure-01.pdf": "%PDF", "figure-01.png": "\x89PNG", "table-01.tex": `\toprule`, "table-01.csv": "zzquiet"} {
		l.owner.get(studyPage + "/figures").says("/figures/" + name)
		l.owner.get(studyAPI + "/figures/" + name).is(http.StatusOK).says(start)
	}
	l.owner.get(studyAPI + "/figures/figure-99.svg").is(http.StatusNotFound)
	all := l.owner.get(studyPage + "/figures/all.zip").is(http.StatusOK).Body.Bytes()
	archive, err := zip.NewReader(bytes.NewReader(all), int64(len(all)))
	must(t, err)
	equal(t, "files in the ZIP", len(archive.File), strings.Count(l.owner.get(studyPage+"/figures").Body.String(), "download aria-label"))
}

func TestAnalystsTryChoicesAndExperimentersSaveThem(t *testing.T) {
	l := newLab(t)
	l.finish(l.join(l.link))
	const low = "?try=1&within=material&keep.material=zzlow&keep.finished=true&keep.finished=false"
	reader := l.as(l.addUser("ada", store.Analyst, store.Analyst))
	reader.get(studyPage + "/analysis" + low).says("Only an experimenter can save").hides("Save as the plan")
	reader.get(studyPage+"/report"+low).says("material is zzlow", "does not follow that plan")
	reader.post(studyPage+"/plans"+low, nil).is(http.StatusForbidden)
	reader.get(studyPage + "/report").says("fixed before the first answer").hides("material is zzlow")
	reader.get(studyPage + "/analysis?try=1").says("would leave no answers")

	l.owner.post(studyPage+"/plans"+low, nil).is(http.StatusSeeOther)
	reader.get(studyPage+"/report").says("material is zzlow", "changed after the first answer")
	reader.get(studyAPI+"/plans").says(`"by":"owner"`, `"people":1`)

	l.owner.post(studyAPI+"/plans", `{"analyses": [{"request": {"type": "descriptives", "by": ["codec"]}}]}`).is(http.StatusUnprocessableEntity).says("no column")
	l.owner.post(studyAPI+"/plans", `{"analyses": [{"request": {"type": "guess"}}]}`).is(http.StatusUnprocessableEntity)
	l.owner.post(studyAPI+"/plans", `{"analyses": [{"request": {"type": "descriptives", "where": {"material": ["\u0000"]}}}]}`).is(http.StatusUnprocessableEntity)
	l.owner.post(studyAPI+"/plans", `{"analyses": [{"id": "means", "request": {"type": "descriptives", "by": ["material"]}}]}`).is(http.StatusNoContent)
	reader.get(studyAPI + "/report").says(`"id": "means"`)
	reader.get(studyPage + "/analysis").says("says more than this form can")
}

func TestATableFromElsewhereAndPower(t *testing.T) {
	l := newLab(t)
	const wide = "Hörer;opus;aac\nA;61,5;40\nB;70,5;44\n"
	l.owner.post("/api/v1/analyses", wide).is(http.StatusUnprocessableEntity).says("fix:")
	l.owner.post("/api/v1/analyses?subject=H%C3%B6rer&wide=%7Bcondition%7D", wide).is(http.StatusOK).says(`"mean": 66`, `"mean": 42`)
	equal(t, "the database holds the table", strings.Contains(l.dump(), "Hörer"), false)

	// R: power.t.test(delta = 5, sd = 10, power = 0.8, type = "paired") gives n = 33.4.
	equal(t, "listeners", decoded[power.Estimate](l.owner.get("/api/v1/power?test=paired&difference=5&sd=10")).N, 34)
	for _, wrong := range []string{"test=paired&difference=5&sd=0", "test=paired&difference=NaN&sd=1", "test=anova&levels=1&eta-squared=0.1", "test=anova&levels=2.5&eta-squared=0.1", "test=choice&proportion=0.4", "test=guess"} {
		l.owner.get("/api/v1/power?" + wrong).is(http.StatusUnprocessableEntity)
		l.owner.get("/console/analyse/power?" + wrong).is(http.StatusOK).says("message bad")
	}
}
