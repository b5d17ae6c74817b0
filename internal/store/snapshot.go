package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Contents describes a copy of the database. Its JSON form is kept in backups.
type Contents struct {
	Schema int64   `json:"schema"`
	Tables []Table `json:"tables"`
	// Sequences has the last value of each, or 0 if it was never used.
	Sequences map[string]int64 `json:"sequences"`
}

// Table is one table of a copy.
type Table struct {
	Name    string   `json:"name"`
	Columns []string `json:"columns"`
	Rows    int64    `json:"rows"`
}

func quoted(name string) string { return pgx.Identifier{name}.Sanitize() }

func (t Table) copyTarget() string {
	columns := make([]string, len(t.Columns))
	for i, name := range t.Columns {
		columns[i] = quoted(name)
	}
	return fmt.Sprintf("%s (%s)", quoted(t.Name), strings.Join(columns, ", "))
}

// copySettings make COPY's text exact, and the same on every server, however long it takes.
const copySettings = `
	SET LOCAL client_encoding = 'UTF8'; SET LOCAL datestyle = 'ISO'; SET LOCAL intervalstyle = 'postgres';
	SET LOCAL timezone = 'UTC'; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = 'hex';
	SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0`

// copied picks the relations c that are copied: not goose's, the job queue's or an extension's.
const copied = `
	c.relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema()) AND c.relname !~ '^(goose_db_version|river_)'
	AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')`

func listTables(ctx context.Context, tx pgx.Tx) ([]Table, error) {
	rows, _ := tx.Query(ctx, `
		SELECT c.relname::text, array_agg(a.attname::text ORDER BY a.attnum), 0::bigint
		FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped AND a.attgenerated = ''
		WHERE c.relkind = 'r' AND `+copied+` GROUP BY 1 ORDER BY 1`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Table])
}

func listSequences(ctx context.Context, tx pgx.Tx) (map[string]int64, error) {
	rows, _ := tx.Query(ctx, `SELECT c.relname::text, coalesce(pg_sequence_last_value(c.oid), 0) FROM pg_class c WHERE c.relkind = 'S' AND `+copied)
	values := map[string]int64{}
	var name string
	var value int64
	_, err := pgx.ForEachRow(rows, []any{&name, &value}, func() error {
		values[name] = value
		return nil
	})
	return values, err
}

// ErrNoSchema means that Auricle has never run on a database.
var ErrNoSchema = errors.New("the database holds no Auricle site\n  fix: check --data or --database-url")

// Snapshot writes every table as it was at one moment, in COPY's text format, while others go on
// working. It finds the tables in the catalogue, so it copies any schema, old or new.
func (db *DB) Snapshot(ctx context.Context, create func(table string) (io.Writer, error)) (c Contents, err error) {
	// No migration may run meanwhile. The lock comes before the transaction, whose first query fixes the moment.
	conn, err := db.lockSchema(ctx, "pg_advisory_lock_shared")
	if err != nil {
		return c, err
	}
	defer conn.Close(context.WithoutCancel(ctx))
	err = pgx.BeginTxFunc(ctx, conn, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, copySettings); err != nil {
			return err
		}
		if c.Schema, err = schemaOf(ctx, tx); err != nil {
			return err
		} else if c.Schema == 0 {
			return ErrNoSchema
		}
		if c.Tables, err = listTables(ctx, tx); err != nil {
			return err
		}
		for i, t := range c.Tables {
			w, err := create(t.Name)
			if err != nil {
				return err
			}
			tag, err := tx.Conn().PgConn().CopyTo(ctx, w, "COPY "+t.copyTarget()+" TO STDOUT")
			if err != nil {
				return fmt.Errorf("copying the table %s: %w", t.Name, err)
			}
			c.Tables[i].Rows = tag.RowsAffected()
		}
		c.Sequences, err = listSequences(ctx, tx)
		return err
	})
	return c, err
}

// Manifests visits the manifest of every published version. It works on every schema.
func (db *DB) Manifests(ctx context.Context, visit func(id string, version int, manifest []byte) error) error {
	rows, _ := db.pool.Query(ctx, `SELECT experiment_id, number, manifest FROM versions ORDER BY 1, 2`)
	var v Version
	_, err := pgx.ForEachRow(rows, []any{&v.ExperimentID, &v.Number, &v.Manifest}, func() error { return visit(v.ExperimentID, v.Number, v.Manifest) })
	return err
}
