package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Restoration is a snapshot on its way back in.
type Restoration struct {
	Contents
	// Open returns what Snapshot wrote for a table.
	Open func(table string) (io.ReadCloser, error)
	// Foreign is told of each table that no migration made, which is left out.
	Foreign func(table string)
	// BeforeCommit can still call it all off.
	BeforeCommit func() error
}

// ErrOccupied means that there is a site already where one was to be restored.
var ErrOccupied = errors.New("there is an Auricle site here already, so nothing was restored\n  fix: give --data a new folder, or --database-url an empty database, on which no server has run")

// Restore fills an empty database in one transaction: it migrates to the snapshot's schema,
// loads the rows, and migrates on to the latest.
func (db *DB) Restore(ctx context.Context, r Restoration) error {
	conn, err := db.lockSchema(ctx, "pg_advisory_lock")
	if err != nil {
		return err
	}
	defer conn.Close(context.WithoutCancel(ctx))
	return pgx.BeginFunc(ctx, conn, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, copySettings); err != nil {
			return err
		}
		if version, err := schemaOf(ctx, tx); err != nil || version > 0 {
			return cmp.Or(err, ErrOccupied)
		}
		if tables, err := listTables(ctx, tx); err != nil {
			return err
		} else if len(tables) > 0 {
			return fmt.Errorf("the database has tables already, such as %s, so nothing was restored\n  fix: give --database-url an empty database", tables[0].Name)
		}
		if err := migrateWithin(ctx, tx, 0, r.Schema); err != nil {
			return err
		}
		if err := r.load(ctx, tx); err != nil {
			return err
		}
		if err := migrateWithin(ctx, tx, r.Schema, LatestSchema()); err != nil {
			return err
		}
		return r.BeforeCommit()
	})
}

func (r Restoration) load(ctx context.Context, tx pgx.Tx) error {
	ours, err := listTables(ctx, tx)
	if err != nil {
		return err
	}
	tighten, err := loosen(ctx, tx, ours)
	if err != nil {
		return err
	}
	for _, t := range r.Tables {
		i := slices.IndexFunc(ours, func(our Table) bool { return our.Name == t.Name })
		if i < 0 {
			r.Foreign(t.Name)
			continue
		}
		ours = slices.Delete(ours, i, i+1)
		if err := r.loadTable(ctx, tx, t); err != nil {
			return fmt.Errorf("loading the table %s: %w", t.Name, err)
		}
	}
	if len(ours) > 0 {
		return fmt.Errorf("the backup lacks the table %s of schema %d\n  fix: restore it with the release that made it", ours[0].Name, r.Schema)
	}
	for name, value := range r.Sequences {
		if _, err := tx.Exec(ctx, `SELECT setval(to_regclass($1), $2) WHERE $2::bigint <> 0`, quoted(name), value); err != nil {
			return err
		}
	}
	_, err = tx.Exec(ctx, tighten)
	return err
}

// loosen empties the tables of what migrations put there, and lifts triggers and foreign keys so
// that they load in any order. That needs no superuser. The SQL returned puts them back, which checks every key.
func loosen(ctx context.Context, tx pgx.Tx, tables []Table) (tighten string, err error) {
	var off, on strings.Builder
	rows, _ := tx.Query(ctx, `
		SELECT c.relname::text, conname::text, pg_get_constraintdef(k.oid)
		FROM pg_constraint k JOIN pg_class c ON c.oid = k.conrelid WHERE contype = 'f' AND `+copied)
	var table, key, definition string
	_, err = pgx.ForEachRow(rows, []any{&table, &key, &definition}, func() error {
		fmt.Fprintf(&off, "ALTER TABLE %s DROP CONSTRAINT %s;", quoted(table), quoted(key))
		fmt.Fprintf(&on, "ALTER TABLE %s ADD CONSTRAINT %s %s;", quoted(table), quoted(key), definition)
		return nil
	})
	if err != nil {
		return "", err
	}
	for _, t := range tables {
		fmt.Fprintf(&off, "ALTER TABLE %s DISABLE TRIGGER USER; TRUNCATE %[1]s;", quoted(t.Name))
		fmt.Fprintf(&on, "ALTER TABLE %s ENABLE TRIGGER USER; ANALYZE %[1]s;", quoted(t.Name))
	}
	_, err = tx.Exec(ctx, off.String())
	return on.String(), err
}

func (r Restoration) loadTable(ctx context.Context, tx pgx.Tx, t Table) error {
	rows, err := r.Open(t.Name)
	if err != nil {
		return err
	}
	defer rows.Close()
	tag, err := tx.Conn().PgConn().CopyFrom(ctx, rows, "COPY "+t.copyTarget()+" FROM STDIN")
	if err == nil && tag.RowsAffected() != t.Rows {
		err = fmt.Errorf("it has %d rows, not %d", tag.RowsAffected(), t.Rows)
	}
	return err
}
