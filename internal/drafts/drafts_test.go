package drafts

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"auricle/experiments/trial"
	"auricle/internal/edit"
	"auricle/internal/fault"
	"auricle/internal/library"
	"auricle/internal/render"
	"auricle/internal/store"
	"auricle/internal/testkit"
)

const toneStudy = "title: Tones\nmaterials: {a: {tone: {seconds: 0.5}}}\nconditions: {x: {chain: [gain: -1]}}\nflow: [abx]\n"

func TestRepairsReachTheManifest(t *testing.T) {
	l, ctx := newLab(t), t.Context()
	upload, err := l.Library().Upload(ctx, l.ada.ID, "codecs.zip", zipped(t, map[string][]byte{
		"jazz/ref.wav": noise(t, 0, 1), "jazz/late.wav": noise(t, 1800, 1), "jazz/quiet.wav": noise(t, 0, 0.5), "notes.txt": []byte("hello"),
	}))
	must(t, err)
	expectLines(t, upload.Skipped, "codecs/notes.txt")
	grid, err := l.Library().Grid(ctx, l.ada.ID, []int64{upload.Files[0].ID, upload.Files[1].ID, upload.Files[2].ID})
	must(t, err)
	gap := library.Grid{Materials: grid.Materials, Conditions: grid.Conditions, Files: [][]int64{{0, grid.Files[0][1], grid.Files[0][2]}}}
	if _, err := l.Create(ctx, l.ada, Start{Grid: &gap, Method: "mushra"}); err == nil || !strings.Contains(err.Error(), `"jazz" has no file under reference`) {
		t.Errorf("a row without its reference gave %v", err)
	}
	id := l.create(l.ada, Start{Title: "Codecs: Übung 1", Grid: &grid, Method: "mushra"})
	expectLines(t, []string{id}, "codecs-ubung-1")
	expectLines(t, l.findings(id, warning), "conditions/late: jazz/late differs in length", "by +75.0 ms", "conditions/quiet: jazz/quiet differs in loudness from its reference by -6.0 LU")
	expectLines(t, l.findings(id, departure), "flow/1: the number of excerpts is 1")

	l.save(l.ada, id, Edit{Repair: render.Length})
	expectLines(t, l.findings(id, warning), "+75.0 ms", "loudness")
	l.save(l.ada, id, Edit{Repair: render.Offset})
	l.save(l.ada, id, Edit{Repair: render.Loudness})
	expectLines(t, l.findings(id, warning))

	if p := l.publish(id); p.Status != store.Published || p.Version != 1 || p.Done != p.Total || p.Total == 0 || l.draft(id).Version != 1 {
		t.Fatalf("publishing ended as %+v", p)
	}
	study, err := l.Catalogue.Study(ctx, id, 1)
	must(t, err)
	reference, _ := study.Manifest.Find(trial.Stimulus{Material: "jazz", Condition: trial.Reference})
	late, _ := study.Manifest.Find(trial.Stimulus{Material: "jazz", Condition: "late"})
	expectLines(t, late.Notes, "shifted by -75.00 ms (-1800 samples)", "-23 LUFS")
	if late.Audio != reference.Audio {
		t.Error("with its delay taken out, the late copy should be the reference, sample for sample")
	}
}

func TestEveryProblemIsListedAtOnce(t *testing.T) {
	l := newLab(t)
	id := l.create(l.ada, Start{Source: toneStudy})
	l.save(l.ada, id, Edit{Changes: []edit.Change{edit.Set(7, "sample_rate"), edit.Set("b.wav", "materials", "b"), edit.Set("often", "flow", "0", "abx", "repetitions")}})
	expectLines(t, l.findings(id, problem), "sample_rate: ", "materials/b/file: b.wav is not among", "flow/0/abx/repetitions: ")
	if p := l.publish(id); p.Status != store.PublishingFailed || !strings.Contains(p.Error, "sample_rate") {
		t.Errorf("publishing ended as %+v", p)
	}
	if d := l.save(l.ada, id, Edit{Source: new("title: [unclosed")}); d.Values != nil || len(d.Findings) != 1 {
		t.Errorf("text that is not YAML should be saved with its problem, but gave %+v", d)
	}
	l.save(l.ada, id, Edit{Restore: 1})
	expectLines(t, l.findings(id, problem))
}

func TestOfSimultaneousSavesOneWinsAndNoneIsLost(t *testing.T) {
	l, ctx := newLab(t), t.Context()
	id := l.create(l.ada, Start{Source: toneStudy})
	var winners atomic.Int32
	var editors sync.WaitGroup
	for i := range 8 {
		editors.Go(func() {
			title := fmt.Sprint("Editor ", i)
			d, err := l.Save(ctx, l.ben, id, Edit{Revision: 1, Changes: []edit.Change{edit.Set(title, "title")}})
			if err == nil {
				winners.Add(1)
			} else {
				expectFault(t, title, err, fault.Conflict)
			}
			kept, _ := l.db().Revision(ctx, id, d.Number)
			current, _ := l.db().Draft(ctx, id)
			if !strings.Contains(kept.Source, title) || (current.Number == d.Number) != (err == nil) {
				t.Errorf("%s: %v, and revision %d of %d has\n%s", title, err, d.Number, current.Number, kept.Source)
			}
		})
	}
	editors.Wait()
	if winners.Load() != 1 {
		t.Errorf("%d saves won", winners.Load())
	}
	_, err := l.StartPublishing(ctx, id, 1)
	expectFault(t, "publishing over unseen changes", err, fault.Conflict)
	must(t, l.db().RequestPublication(ctx, id, 2))
	_, err = l.StartPublishing(ctx, id, 2)
	expectFault(t, "publishing twice at once", err, fault.Conflict)
}

func TestADraftReachesOnlyWhatIsItsOwn(t *testing.T) {
	l, ctx := newLab(t), t.Context()
	upload, err := l.Library().Upload(ctx, l.ada.ID, "private.wav", bytes.NewReader(noise(t, 0, 1)))
	must(t, err)
	private := upload.Files[0]
	adas := l.create(l.ada, Start{Source: toneStudy})
	l.publish(adas)

	bens := l.create(l.ben, Start{Source: "id: " + adas + "\n" + toneStudy})
	if bens != adas+"-2" {
		t.Fatalf("an id that was taken gave %q", bens)
	}
	l.save(l.ben, bens, Edit{Changes: []edit.Change{edit.Set(adas, "id"), edit.Set("Taken over", "title")}})
	expectLines(t, l.findings(bens, problem), "id: id is")
	if e, _ := l.db().Experiment(ctx, adas); l.publish(bens).Status != store.PublishingFailed || e.Version != 1 {
		t.Error("a draft was published under another experiment's id")
	}
	for _, path := range []string{private.Name, private.SHA256, testkit.WriteFile(t, t.TempDir(), "on-disk.wav", noise(t, 0, 1))} {
		l.save(l.ben, bens, Edit{Restore: 1, Changes: []edit.Change{edit.Set(path, "materials", "a")}})
		expectLines(t, l.findings(bens, problem), "is not among this experiment's files")
	}
	_, err = l.Save(ctx, l.ben, bens, Edit{Revision: l.draft(bens).Number, Attach: []int64{private.ID}})
	expectFault(t, "attaching another's file", err, fault.NotFound)
	_, err = l.Create(ctx, l.ben, Start{Grid: &library.Grid{Materials: []string{"a"}, Conditions: []string{"x"}, Files: [][]int64{{private.ID}}}})
	expectFault(t, "another's file in a grid", err, fault.NotFound)
	_, err = l.Library().Signal(ctx, l.ben.ID, private.ID, 0)
	expectFault(t, "hearing another's file", err, fault.NotFound)
	_, err = l.Create(ctx, l.ben, Start{Copy: adas})
	expectFault(t, "copying an unshared experiment", err, fault.NotFound)
	must(t, l.db().SetGrant(ctx, adas, l.ben.ID, store.Analyst))
	_, err = l.Create(ctx, l.ben, Start{Copy: adas})
	expectFault(t, "copying as an analyst", err, fault.Forbidden)

	l.save(l.ada, adas, Edit{Attach: []int64{private.ID}, Changes: []edit.Change{edit.Set(private.Name, "materials", "a")}})
	must(t, l.db().SetGrant(ctx, adas, l.ben.ID, store.Experimenter))
	must(t, l.db().RemoveLibraryFile(ctx, l.ada.ID, private.ID))
	expectLines(t, l.findings(l.create(l.ben, Start{Copy: adas}), problem))
}

func TestADraftFollowsTheCommandLineUntilItIsEdited(t *testing.T) {
	l := newLab(t)
	for i, want := range []string{"First", "Second", "Mine"} {
		testkit.Publish(t, l.Catalogue, strings.Replace(toneStudy, "Tones", []string{"First", "Second", "Third"}[i], 1))
		expectLines(t, []string{l.draft("study").Values.At("title").Text}, want)
		if i == 1 {
			l.save(l.ada, "study", Edit{Changes: []edit.Change{edit.Set("Mine", "title")}})
		}
	}
}

func TestAuditionShowsTheChainsResponse(t *testing.T) {
	l := newLab(t)
	id := l.create(l.ada, Start{Source: "materials: {a: {noise: {seconds: 2}}}\nconditions: {x: {chain: [gain: -6, low_pass: {cutoff_hz: 1000, order: 1}]}}"})
	a, err := l.Audition(t.Context(), id, trial.Stimulus{Material: "a", Condition: "x"})
	must(t, err)
	for i, hz := range a.FrequenciesHz {
		// Oracle: a first-order Butterworth low-pass after the bilinear transform.
		ratio := math.Tan(math.Pi*hz/48000) / math.Tan(math.Pi*1000/48000)
		if want := -6 - 10*math.Log10(1+ratio*ratio); hz > 50 && hz < 10000 && math.Abs(*a.ResponseDB[0][i]-want) > 0.2 {
			t.Errorf("%.0f Hz: %.2f dB, want %.2f", hz, *a.ResponseDB[0][i], want)
		}
	}
}

func TestEveryTemplateGivesADraftWithoutProblems(t *testing.T) {
	l := newLab(t)
	for _, template := range Templates() {
		if d := l.draft(l.create(l.ada, Start{Template: template.Name})); len(d.Findings) > 0 || len(template.Methods) == 0 {
			t.Errorf("%+v: %v", template, d.Findings)
		}
	}
}
