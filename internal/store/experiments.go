package store

import (
	"context"
	"crypto/rand"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// Experiment is a published experiment, as it stands.
type Experiment struct {
	ID    string
	Title string
	// Link is the secret part of the subjects' address. It stays the same across versions.
	Link string
	// Version is the one that new subjects get.
	Version   int
	CreatedAt time.Time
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

// Publish makes a version the one that new subjects get. A digest that the experiment has had
// before keeps its number and its stored stimuli.
func (db *DB) Publish(ctx context.Context, v Version) (Experiment, error) {
	err := pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error {
		// The update changes nothing, but locks the row.
		if _, err := tx.Exec(ctx, `
			INSERT INTO experiments (id, link, version) VALUES ($1, $2, 0)
			ON CONFLICT (id) DO UPDATE SET version = experiments.version`, v.ExperimentID, NewToken()[:16]); err != nil {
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

const selectExperiments = `
	SELECT e.id, v.title, e.link, e.version, e.created_at
	FROM experiments e JOIN versions v ON v.experiment_id = e.id AND v.number = e.version `

// Experiments lists all experiments, oldest first.
func (db *DB) Experiments(ctx context.Context) ([]Experiment, error) {
	rows, _ := db.pool.Query(ctx, selectExperiments+`ORDER BY e.created_at, e.id`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Experiment])
}

// Experiment finds an experiment by its ID.
func (db *DB) Experiment(ctx context.Context, id string) (Experiment, error) {
	rows, _ := db.pool.Query(ctx, selectExperiments+`WHERE e.id = $1`, id)
	e, err := pgx.CollectOneRow(rows, pgx.RowToStructByPos[Experiment])
	return e, found(err, fmt.Sprintf("experiment called %q", id))
}

// ExperimentByLink finds the experiment that a subjects' link leads to.
func (db *DB) ExperimentByLink(ctx context.Context, link string) (Experiment, error) {
	rows, _ := db.pool.Query(ctx, selectExperiments+`WHERE e.link = $1`, link)
	e, err := pgx.CollectOneRow(rows, pgx.RowToStructByPos[Experiment])
	return e, found(err, "test at this link")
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
	Version                      int
	PublishedAt                  time.Time
	Started, Finished, Simulated int // the first two count people only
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
