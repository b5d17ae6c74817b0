package e2e

import (
	"flag"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"auricle/experiments"
	"auricle/experiments/examples"
	"auricle/internal/blobs"
	"auricle/internal/release"
	"auricle/internal/results"
	"auricle/internal/testkit"
	"auricle/internal/testkit/s3test"
)

var keepFixtures = flag.Bool("keep-fixtures", false, "write this release's fixtures to testdata/releases")

var thisRelease = filepath.Join("testdata", "releases", release.Version)

// releases lists the folders of all releases' fixtures.
func releases(t *testing.T) []string {
	dirs, _ := filepath.Glob(filepath.Join("testdata", "releases", "*"))
	if len(dirs) == 0 {
		t.Skip(`no release has fixtures yet: "make fixtures" writes them`)
	}
	return dirs
}

// keptTables lists the exports in a folder of fixtures, which are named TABLE.csv.
func keptTables(t *testing.T, dir string) []string {
	tables, _ := filepath.Glob(filepath.Join(dir, "*.csv"))
	if len(tables) == 0 {
		t.Fatalf("%s has no exports", dir)
	}
	for i, path := range tables {
		tables[i] = strings.TrimSuffix(filepath.Base(path), ".csv")
	}
	return tables
}

func (s *server) exportText(table string) string {
	return auricle(s.t, slices.Concat([]string{"export", "release", "--include-simulated", "--table", table}, s.where)...)
}

// writeFixtures runs a study, and backs it up while the server runs. Beside the backup go its exports,
// the console's data, and the checksum of the sounds that an unfinished session is to hear next.
func writeFixtures(t *testing.T, dir string) {
	s := serveAt(t, []string{"--data", t.TempDir()}, filepath.Join("testdata", "release.yaml"))
	auricle(t, "simulate", s.link, "--subjects", "3", "--seed", "1")
	session := s.join()
	wantStatus(t, http.StatusOK, http.MethodPut, session+"/pages/0/answer", `{"values": {"consent": "agree"}}`)
	wantStatus(t, http.StatusOK, http.MethodPut, session+"/pages/1/answer", `{"values": {"age": "41", "musician": "no"}}`)
	wantStatus(t, http.StatusOK, http.MethodPut, session+"/pages/2/answer",
		`{"values": {"volume_db": "-6"}, "plays": {"A": 1}, "events": [{"at_ms": 900, "action": "play", "slot": "A"}], "sample_rate": 16000, "device_rate": 48000}`)
	s.useConsole(dir)
	next := session + "/pages/3/sounds"
	sounds := wantStatus(t, http.StatusOK, http.MethodGet, next, "")
	if len(sounds) < 1000 {
		t.Fatalf("the next page has only %d bytes of sound", len(sounds))
	}
	testkit.WriteFile(t, dir, "sounds.txt", fmt.Appendln(nil, strings.TrimPrefix(next, "http://"+s.addr), blobs.Hash(sounds)))
	for _, table := range results.Tables {
		testkit.WriteFile(t, dir, table.Name+".csv", []byte(s.exportText(table.Name)))
	}
	auricle(t, slices.Concat([]string{"backup", filepath.Join(dir, "backup.zip")}, s.where)...)
	for _, name := range examples.Names() {
		source, err := examples.Source(name)
		must(t, err)
		path := testkit.WriteFile(t, dir, "experiments/"+name+".yaml", source)
		testkit.WriteFile(t, dir, "experiments/"+name+".txt", []byte(stimuliOf(t, path)))
	}
}

func stimuliOf(t *testing.T, path string) string {
	source, err := os.ReadFile(path)
	must(t, err)
	e, problems := experiments.Parse(path, source)
	must(t, problems.Err())
	var lines []string
	for _, s := range e.Stimuli() {
		lines = append(lines, s.Material+" "+s.Condition+"\n")
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

func kept(t *testing.T, path ...string) string {
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(text)
}

// checkRestored serves a backup, and compares it with what was kept in dir. A later release may add columns.
func checkRestored(t *testing.T, archive, dir string, where ...string) *server {
	auricle(t, slices.Concat([]string{"restore", archive}, where)...)
	s := serveAt(t, where)
	for _, table := range keptTables(t, dir) {
		got, want := parseCSV(t, s.exportText(table)), parseCSV(t, kept(t, dir, table+".csv"))
		if len(got) != len(want) || len(want) == 0 {
			t.Fatalf("%s has %d rows, and had %d", table, len(got), len(want))
		}
		for i := range want {
			for column, value := range want[i] {
				if now, ok := got[i][column]; !ok || now != value {
					t.Errorf("%s, row %d: %s is %q, and was %q", table, i+1, column, now, value)
				}
			}
		}
	}
	s.checkConsole(t, dir)
	path, hash, _ := strings.Cut(strings.TrimSpace(kept(t, dir, "sounds.txt")), " ")
	if blobs.Hash(wantStatus(t, http.StatusOK, http.MethodGet, "http://"+s.addr+path, "")) != hash {
		t.Error("the unfinished session is played other sounds")
	}
	return s
}

func TestABackupMovesBetweenDatabasesAndStorages(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFixtures(t, dir)
	hosted := checkRestored(t, filepath.Join(dir, "backup.zip"), dir, "--database-url", testkit.DatabaseURL(t), "--s3-url", s3test.Start(t, nil).URL)
	piped := auricle(t, slices.Concat([]string{"backup", "-"}, hosted.where)...)
	private := checkRestored(t, testkit.WriteFile(t, t.TempDir(), "piped.zip", []byte(piped)), dir, "--data", filepath.Join(t.TempDir(), "new"))
	for _, table := range keptTables(t, dir) {
		if private.exportText(table) != kept(t, dir, table+".csv") {
			t.Errorf("the export of %s is not the same, byte for byte", table)
		}
	}
	wantRefusal(t, "site here already", slices.Concat([]string{"restore", filepath.Join(dir, "backup.zip")}, private.where)...)
	private.signal(os.Interrupt)
	resumed := serveAt(t, private.where, filepath.Join("testdata", "release.yaml"))
	auricle(t, "simulate", resumed.link, "--subjects", "1")
	if rows := parseCSV(t, resumed.exportText("sessions")); len(rows) != 5 || rows[4]["version"] != "1" {
		t.Errorf("after one more subject, the sessions are %v", rows)
	}
}

func TestEveryReleaseStillOpens(t *testing.T) {
	t.Parallel()
	if *keepFixtures {
		writeFixtures(t, thisRelease)
	}
	for _, dir := range releases(t) {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			checkRestored(t, filepath.Join(dir, "backup.zip"), dir, "--data", t.TempDir(), "--database-url", testkit.DatabaseURL(t))
			files, _ := filepath.Glob(filepath.Join(dir, "experiments", "*.yaml"))
			if len(files) == 0 {
				t.Error("there are no experiment files")
			}
			for _, file := range files {
				if got := stimuliOf(t, file); got != kept(t, strings.TrimSuffix(file, ".yaml")+".txt") {
					t.Errorf("%s now has the stimuli\n%s", file, got)
				}
			}
		})
	}
}
