package drafts

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"auricle/internal/blobs"
	"auricle/internal/fault"
	"auricle/internal/render"
	"auricle/internal/testkit"
)

func masters(m *render.Manifest) (hashes []string) {
	for _, s := range m.Stimuli {
		hashes = append(hashes, s.File+" "+s.Audio)
	}
	return hashes
}

func TestAnArchiveGivesTheSameSoundsElsewhere(t *testing.T) {
	l, ctx, dir := newLab(t), t.Context(), t.TempDir()
	absolute := testkit.WriteFile(t, t.TempDir(), "Flöte.wav", noise(t, 0, 1))
	testkit.WriteFile(t, dir, "coded/a.wav", noise(t, 1, 1))
	testkit.WriteFile(t, dir, "coded/b.wav", noise(t, 2, 1))
	testkit.WriteFile(t, dir, "study/coded/a.wav", noise(t, 3, 1))
	original, err := render.ReadDraft(testkit.WriteFile(t, dir, "study/flutes.yaml", []byte(`# Keep me
materials: {a: `+absolute+`, b: ./coded\a.wav}
conditions:
  x: "../coded/{material}.wav"
  y: {chain: [convolve: ../study/../coded/b.wav]}
flow: [abx]`)))
	must(t, err)
	_, _, err = l.Catalogue.Publish(ctx, original, nil)
	must(t, err)
	study, err := l.Catalogue.Study(ctx, "flutes", 1)
	must(t, err)
	must(t, os.RemoveAll(dir))
	must(t, os.Remove(absolute))
	var archive bytes.Buffer
	must(t, l.WriteArchive(ctx, &archive, "flutes", 1))

	reader, err := zip.NewReader(bytes.NewReader(archive.Bytes()), int64(archive.Len()))
	must(t, err)
	folder := t.TempDir()
	must(t, os.CopyFS(folder, reader))
	unpacked, err := render.ReadDraft(filepath.Join(folder, "flutes.yaml"))
	must(t, err)
	_, m, err := render.Renderer{Store: blobs.New(blobs.Disk(t.TempDir()))}.Prepare(ctx, unpacked, true)
	must(t, err)
	if !slices.Equal(masters(m), masters(study.Manifest)) || !bytes.HasPrefix(unpacked.Source, []byte("# Keep me")) {
		t.Errorf("unpacked, it gives %v from\n%s", masters(m), unpacked.Source)
	}

	other := newLab(t)
	imported, err := other.Import(ctx, other.ben, &archive, "")
	must(t, err)
	again, err := other.Catalogue.Study(ctx, "flutes", other.publish(imported.Experiment.ID).Version)
	must(t, err)
	if !slices.Equal(masters(again.Manifest), masters(study.Manifest)) {
		t.Errorf("imported, it gives %v", masters(again.Manifest))
	}
}

func TestImportChoosesAmongStudiesAndSaysWhatWasLost(t *testing.T) {
	l, ctx := newLab(t), t.Context()
	files := map[string][]byte{
		`lab\configs\resources\ref.wav`: noise(t, 0, 1), `lab\configs\resources\x.wav`: noise(t, 0, 0.9),
		`lab\own\own.yaml`: []byte("materials: {a: ../configs/resources/REF.wav}\nconditions: {x: ../../../x.wav}\nflow: [abx]"),
		`lab\configs\codecs.yaml`: []byte(`testname: Codecs
testId: codecs
pages:
  - {type: mushra, id: jazz, name: Jazz, reference: configs/resources/ref.wav, stimuli: {x: configs/resources/x.wav}}
  - {type: spatial, id: where, name: Where}
`),
	}
	result, err := l.Import(ctx, l.ada, zipped(t, files), "")
	must(t, err)
	if expectLines(t, result.Studies, "lab/own/own.yaml", "lab/configs/codecs.yaml"); result.Experiment != nil {
		t.Fatal("one of two studies was taken unasked")
	}
	result, err = l.Import(ctx, l.ada, zipped(t, files), "lab/configs/codecs.yaml")
	must(t, err)
	expectLines(t, l.findings(result.Experiment.ID, problem))
	if !slices.ContainsFunc(result.Notes, func(f Finding) bool { return f.Line == 5 && strings.Contains(f.Cause, "spatial") }) {
		t.Errorf("the notes do not mention the page that was left out: %v", result.Notes)
	}
	result, err = l.Import(ctx, l.ada, zipped(t, files), "lab/own/own.yaml")
	must(t, err)
	expectLines(t, l.findings(result.Experiment.ID, problem), "../../../x.wav is not among")

	_, err = l.Import(ctx, l.ada, zipped(t, map[string][]byte{"a.wav": noise(t, 0, 1)}), "")
	expectFault(t, "a zip of audio", err, fault.Invalid)
	_, err = l.Import(ctx, l.ada, strings.NewReader("RIFF"), "")
	expectFault(t, "not a zip", err, fault.Invalid)
}
