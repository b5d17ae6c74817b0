package store

import (
	"context"
	"crypto/rand"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"auricle/internal/fault"
)

// Experiment is an experiment as it stands.
type Experiment struct {
	ID    string `json:"id"`
	Title string `json:"title"`
	// Link is the secret part of the subjects' address. It stays the same across versions.
	Link      string    `json:"-"`
	Version   int       `json:"version" doc:"The one that new subjects get, or 0 if none is published."`
	CreatedAt time.Time `json:"created_at"`
}

// Version is a frozen experiment file, with the manifest of its stimuli as JSON.
type Version struct {
	ExperimentID string
	Number       int
	Digest       string
	Title        string
	FileName     string
	Source       []byte
	Manifest     []byte
	PublishedAt  time.Time
}

// NewToken returns 130 random bits, as text that is safe in a URL.
func NewToken() string { return strings.ToLower(rand.Text()) }

func newLink() string { return NewToken()[:16] }

// Publish makes a version the one that new subjects get. A digest that the experiment has had
// before keeps its number and its stored stimuli.
func (db *DB) Publish(ctx context.Context, v Version) (Experiment, error) {
	err := pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error {
		// The update changes nothing, but locks the row.
		if _, err := tx.Exec(ctx, `
			INSERT INTO experiments (id, link, version) VALUES ($1, $2, 0)
			ON CONFLICT (id) DO UPDATE SET version = experiments.version`, v.ExperimentID, newLink()); err != nil {
			return err
		}
		if _, err := tx.Exec(ctx, `
			INSERT INTO versions (experiment_id, number, digest, title, file_name, source, manifest)
			SELECT $1, coalesce(max(number), 0) + 1, $2, $3, $4, $5, $6 FROM versions WHERE experiment_id = $1
			ON CONFLICT (experiment_id, digest) DO NOTHING`,
			v.ExperimentID, v.Digest, v.Title, v.FileName, v.Source, v.Manifest); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, `
			UPDATE experiments SET version = (SELECT number FROM versions WHERE experiment_id = $1 AND digest = $2)
			WHERE id = $1`, v.ExperimentID, v.Digest)
		return err
	})
	if err != nil {
		return Experiment{}, fmt.Errorf("publishing %s: %w", v.ExperimentID, err)
	}
	return db.Experiment(ctx, v.ExperimentID)
}

// CreateExperiment makes an experiment that has no version yet, with its creator as an
// experimenter. An ID that is taken is a conflict.
func (db *DB) CreateExperiment(ctx context.Context, id, title string, creator int64) (Experiment, error) {
	_, err := db.pool.Exec(ctx, `
		WITH e AS (INSERT INTO experiments (id, link, version, title) VALUES ($1, $2, 0, $3) RETURNING id)
		INSERT INTO grants SELECT $4, id, 'experimenter' FROM e`, id, newLink(), title, creator)
	if err != nil {
		return Experiment{}, unique(err, fmt.Sprintf("an experiment called %q", id))
	}
	return db.Experiment(ctx, id)
}

// SetTitle changes the title that an experiment has until it is published.
func (db *DB) SetTitle(ctx context.Context, id, title string) error {
	return db.change(ctx, "such experiment", `UPDATE experiments SET title = $2 WHERE id = $1`, id, title)
}

// DeleteUnpublished removes an experiment, and all rows that refer to it ON DELETE CASCADE.
// One that was ever published is a conflict.
func (db *DB) DeleteUnpublished(ctx context.Context, id string) error {
	err := db.change(ctx, "such experiment", `DELETE FROM experiments WHERE id = $1 AND version = 0`, id)
	if fault.KindOf(err) != fault.NotFound {
		return err
	}
	if _, err := db.Experiment(ctx, id); err != nil {
		return err
	}
	return fault.New(fault.Conflict, "%q has been published, so it can be closed but not deleted", id)
}

const (
	experimentColumns = `e.id, coalesce(v.title, e.title), e.link, e.version, e.created_at`
	experimentTables  = `experiments e LEFT JOIN versions v ON v.experiment_id = e.id AND v.number = e.version`
	selectExperiments = `SELECT ` + experimentColumns + ` FROM ` + experimentTables + ` `
)

// Experiments lists the published experiments, oldest first.
func (db *DB) Experiments(ctx context.Context) ([]Experiment, error) {
	return all[Experiment](ctx, db, selectExperiments+`WHERE e.version > 0 ORDER BY e.created_at, e.id`)
}

// Experiment finds an experiment by its ID, published or not.
func (db *DB) Experiment(ctx context.Context, id string) (Experiment, error) {
	rows, _ := db.pool.Query(ctx, selectExperiments+`WHERE e.id = $1`, id)
	e, err := pgx.CollectOneRow(rows, pgx.RowToStructByPos[Experiment])
	return e, found(err, fmt.Sprintf("experiment called %q", id))
}

// Version returns one version of an experiment.
func (db *DB) Version(ctx context.Context, id string, number int) (Version, error) {
	rows, _ := db.pool.Query(ctx, `
		SELECT experiment_id, number, digest, title, file_name, source, manifest, published_at
		FROM versions WHERE experiment_id = $1 AND number = $2::bigint`, id, number)
	v, err := pgx.CollectOneRow(rows, pgx.RowToStructByPos[Version])
	return v, found(err, fmt.Sprintf("version %d of %q", number, id))
}

// Tally counts the sessions of one version.
type Tally struct {
	Version     int       `json:"version"`
	PublishedAt time.Time `json:"published_at"`
	Started     int       `json:"started" doc:"People only."`
	Finished    int       `json:"finished" doc:"People only."`
	Simulated   int       `json:"simulated"`
}

// Tallies lists an experiment's versions, oldest first.
func (db *DB) Tallies(ctx context.Context, id string) ([]Tally, error) {
	rows, _ := db.pool.Query(ctx, `
		SELECT v.number, v.published_at,
			count(*) FILTER (WHERE NOT s.simulated),
			count(*) FILTER (WHERE NOT s.simulated AND s.status = 'finished'),
			count(*) FILTER (WHERE s.simulated)
		FROM versions v LEFT JOIN sessions s ON s.experiment_id = v.experiment_id AND s.version = v.number
		WHERE v.experiment_id = $1 GROUP BY v.number, v.published_at ORDER BY v.number`, id)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Tally])
}
