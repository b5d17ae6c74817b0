package backup

import (
	"archive/zip"
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pressly/goose/v3"

	"auricle/internal/blobs"
	"auricle/internal/site"
	"auricle/internal/store"
	"auricle/internal/testkit"
	"auricle/internal/testkit/s3test"
	"auricle/migrations"
)

func TestMain(m *testing.M) { testkit.Main(m) }

var (
	must  = testkit.Must
	quiet = slog.New(slog.DiscardHandler)
)

func unseen(string, int, int) {}

func blank(t *testing.T) site.Config {
	return site.Config{DataDir: t.TempDir(), DatabaseURL: testkit.DatabaseURL(t)}
}

func direct(t *testing.T, c site.Config) *sql.DB {
	db, err := sql.Open("pgx", c.DatabaseURL)
	must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func ask(t *testing.T, c site.Config, query string) (text string) {
	t.Helper()
	must(t, direct(t, c).QueryRow(query).Scan(&text))
	return text
}

func run(t *testing.T, c site.Config, statements string) {
	t.Helper()
	_, err := direct(t, c).Exec(statements)
	must(t, err)
}

const study = "{format: 1, title: T, materials: {a: {noise: {seconds: 0.05}}}, conditions: {x: {chain: [gain: -3]}}, flow: [abx: {}]}"

func studySite(t *testing.T) (*site.Site, site.Config) {
	c := blank(t)
	s, err := site.Serve(t.Context(), c, quiet)
	must(t, err)
	t.Cleanup(s.Close)
	testkit.Publish(t, s.Catalogue, study)
	return s, c
}

func save(t *testing.T, s *site.Site) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "backup.zip")
	x, err := Save(t.Context(), s, path, unseen)
	must(t, errors.Join(err, x.Incomplete()))
	return path
}

func restore(ctx context.Context, path string, c site.Config) error {
	a, err := Open(ctx, path, unseen)
	if err != nil {
		return err
	}
	defer a.Close()
	return a.Restore(ctx, c, quiet, unseen)
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "fix:") {
		t.Errorf("got %v, want %q and a fix", err, want)
	}
}

const oldRows = `
	INSERT INTO experiments (id, link, version) VALUES ('e', 'link', 1);
	INSERT INTO versions VALUES ('e', 1, 'd', E'tab\t, line\n\\.\n, 日本語 and \\N', 'e.yaml', '\x00ff5c', '{}', '2001-02-03 04:05:06.789012+07');
	INSERT INTO sessions (token, experiment_id, version, subject, simulated, seed, group_name, plan, pages, flags, volume_db)
	VALUES ('t', 'e', 1, 'S1', false, -9223372036854775808, '', '[]', 1, '{"a,b",NULL}', 0.1::float8 + 0.2::float8);
	INSERT INTO answers VALUES (1, 0, '{"x": "\"\\"}', '');`

// The oracle is goose, which updates the old database in place.
func TestAnOldBackupRestoresAsAnUpgradeWould(t *testing.T) {
	old, restored := blank(t), blank(t)
	provider, err := goose.NewProvider(goose.DialectPostgres, direct(t, old), migrations.Files)
	must(t, err)
	_, err = provider.UpTo(t.Context(), 1)
	must(t, err)
	run(t, old, oldRows+`CREATE TABLE "someone else's" (x serial); INSERT INTO "someone else's" DEFAULT VALUES`)
	inexact := old
	inexact.DatabaseURL += "&extra_float_digits=0&datestyle=German"
	s, err := site.Inspect(t.Context(), inexact, quiet)
	must(t, err)
	defer s.Close()
	path := save(t, s)
	if version, _ := s.DB.Schema(t.Context()); version != 1 {
		t.Fatalf("the backup moved the schema to %d", version)
	}

	// Hosted databases give no superuser.
	run(t, restored, `CREATE ROLE tenant LOGIN; GRANT ALL ON SCHEMA public TO tenant`)
	restored.DatabaseURL = strings.Replace(restored.DatabaseURL, "auricle@", "tenant@", 1)
	must(t, restore(t.Context(), path, restored))
	run(t, old, `DROP TABLE "someone else's"`)
	must(t, s.Migrate(t.Context()))
	for _, query := range []string{
		`SELECT (v, s, a)::text FROM versions v, sessions s, answers a`,
		`SELECT nextval(pg_get_serial_sequence('sessions', 'id')) || ' ' || nextval(pg_get_serial_sequence('users', 'id'))`,
		`SELECT string_agg(version_id::text, ' ' ORDER BY id) FROM goose_db_version`,
		`SELECT string_agg((table_name, column_name, data_type, column_default)::text, ' ' ORDER BY table_name, ordinal_position) FROM information_schema.columns WHERE table_schema = 'public'`,
		`SELECT string_agg(conname || pg_get_constraintdef(oid), ' ' ORDER BY conname, conrelid::regclass::text) FROM pg_constraint WHERE connamespace = 'public'::regnamespace`,
		`SELECT string_agg(pg_get_triggerdef(oid) || tgenabled::text, ' ' ORDER BY tgrelid::regclass::text, tgname) FROM pg_trigger WHERE NOT tgisinternal`,
	} {
		if got, want := ask(t, restored, query), ask(t, old, query); got != want {
			t.Errorf("%s\n got %s\nwant %s", query, got, want)
		}
	}
}

func TestASnapshotIsOfOneMoment(t *testing.T) {
	s, c := studySite(t)
	contents, err := s.DB.Snapshot(t.Context(), func(table string) (io.Writer, error) {
		if table == "answers" {
			testkit.Publish(t, s.Catalogue, "{id: later, "+study[1:])
			must(t, s.Migrate(t.Context())) // as a server that starts meanwhile does
		}
		return io.Discard, nil
	})
	must(t, err)
	rows := map[string]int64{}
	for _, table := range contents.Tables {
		rows[table.Name] = table.Rows
	}
	if rows["versions"] != 1 || rows["experiments"] != 1 || ask(t, c, `SELECT count(*) FROM versions`) != "2" {
		t.Errorf("the snapshot has %v, want none of the rows that came later", rows)
	}
}

// rewritten copies an archive with valid CRCs, and a changed index.
func rewritten(t *testing.T, path string, change func(*Index)) string {
	a, err := Open(t.Context(), path, unseen)
	must(t, err)
	defer a.Close()
	var out bytes.Buffer
	z := zip.NewWriter(&out)
	for _, f := range a.zip.File[:len(a.zip.File)-1] {
		must(t, z.Copy(f))
	}
	change(&a.Index)
	index, _ := z.Create(indexName)
	must(t, errors.Join(json.NewEncoder(index).Encode(a.Index), z.Close()))
	return testkit.WriteFile(t, t.TempDir(), "changed.zip", out.Bytes())
}

func TestABadArchiveChangesNothing(t *testing.T) {
	s, _ := studySite(t)
	path, target := save(t, s), blank(t)
	for want, change := range map[string]func(*Index){
		"from a newer Auricle; this": func(x *Index) { x.Schema = store.LatestSchema() + 1 },
		"from a newer Auricle, 0":    func(x *Index) { x.Format++ },
		"its content has changed":    func(x *Index) { x.Files[tableFile("answers")] = blobs.Hash([]byte("x")) },
		"no such names":              func(x *Index) { x.Files["audio/../escape"] = "0" },
		"lacks the table answers":    func(x *Index) { x.Tables = x.Tables[1:] },
	} {
		wantError(t, restore(t.Context(), rewritten(t, path, change), target), want)
	}
	whole, _ := os.ReadFile(path)
	original, err := Open(t.Context(), path, unseen)
	must(t, err)
	original.Close()
	random, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	for range 200 {
		at, flipped := random.IntN(len(whole)), bytes.Clone(whole)
		wantError(t, restore(t.Context(), testkit.WriteFile(t, dir, "cut.zip", whole[:at]), target), "is damaged")
		flipped[at] ^= 1 << random.IntN(8)
		// Some bytes, such as a file's date, say nothing that is restored.
		if a, err := Open(t.Context(), testkit.WriteFile(t, dir, "flipped.zip", flipped), unseen); err == nil {
			for name, want := range original.Files {
				if data, _ := a.read(name); blobs.Hash(data) != want || a.Files[name] != want {
					t.Errorf("a changed bit at %d passed, and altered %s", at, name)
				}
			}
			a.Close()
		}
	}
	files, _ := os.ReadDir(target.DataDir)
	if tables := ask(t, target, `SELECT count(*) FROM pg_tables WHERE schemaname = 'public'`); tables != "0" || len(files) > 0 {
		t.Errorf("left %s tables and the files %v", tables, files)
	}
}

func TestARestoreIsWholeOrNothing(t *testing.T) {
	s, source := studySite(t)
	path, target := save(t, s), blank(t)
	wantError(t, restore(t.Context(), path, source), "site here already")

	var room atomic.Int32
	room.Store(2)
	target.S3 = s3test.Start(t, func(r *http.Request) bool { return r.Method != http.MethodPut || room.Add(-1) >= 0 })
	wantError(t, restore(t.Context(), path, target), "nothing was restored")
	audio, err := target.Audio(t.Context())
	must(t, err)
	left, err := audio.Objects(t.Context())
	if tables := ask(t, target, `SELECT count(*) FROM pg_tables WHERE schemaname = 'public'`); tables != "0" || len(left) > 0 || err != nil {
		t.Errorf("left %s tables and the audio %v (%v)", tables, left, err)
	}
	room.Store(1000)
	must(t, restore(t.Context(), path, target))
}

func TestABackupIsWholeOrSaysSo(t *testing.T) {
	s, c := studySite(t)
	dir := t.TempDir()
	path := filepath.Join(dir, "backup.zip")
	ctx, interrupt := context.WithCancel(t.Context())
	_, err := Save(ctx, s, path, func(string, int, int) { interrupt() })
	if left, _ := os.ReadDir(dir); err == nil || len(left) > 0 {
		t.Errorf("an interrupted backup gave %v, and left %v", err, left)
	}

	sounds, _ := filepath.Glob(filepath.Join(c.DataDir, "audio", "content", "*", "*"))
	must(t, os.WriteFile(sounds[0], []byte("rot"), 0o600))
	x, err := Save(t.Context(), s, path, unseen)
	must(t, err)
	wantError(t, x.Incomplete(), "lacks audio of study (version 1)")
	must(t, restore(t.Context(), path, blank(t)))
	_, err = Save(t.Context(), s, path, unseen)
	wantError(t, err, "exists already")
}
