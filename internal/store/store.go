// Package store is all of Auricle's SQL, one file for each kind of row.
package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	fastjson "github.com/go-json-experiment/json/v1"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"

	"auricle/internal/fault"
)

// DB is a pool of connections to a database with the current schema.
type DB struct {
	pool *pgxpool.Pool
	bus  bus

	enrolling chan struct{} // see awaitTurn
}

// Connect leaves the schema as it is. All but backups and checks need Migrate next.
func Connect(ctx context.Context, url string) (*DB, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, fmt.Errorf("%w\n  fix: write the database URL as postgres://USER:PASSWORD@HOST/DATABASE", err)
	}
	if !strings.Contains(url, "pool_max_conns") {
		config.MaxConns = 16 // commits wait on the disk, and those that overlap share one flush
	}
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		conn.TypeMap().RegisterType(&pgtype.Type{Name: "jsonb", OID: pgtype.JSONBOID, Codec: &pgtype.JSONBCodec{Marshal: fastjson.Marshal, Unmarshal: fastjson.Unmarshal}})
		// Times come out alike from every server, wherever it stands.
		conn.TypeMap().RegisterType(&pgtype.Type{Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: &pgtype.TimestamptzCodec{ScanLocation: time.UTC}})
		// An acknowledged answer must be on disk, whatever the database's default.
		_, err := conn.Exec(ctx, `SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`)
		return err
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, fmt.Errorf("cannot reach the database: %w\n  fix: check the database URL, and that Postgres is running", err)
	}
	return &DB{pool: pool, enrolling: make(chan struct{}, 3)}, nil
}

// Close waits for queries in progress.
func (db *DB) Close() {
	db.bus.close()
	db.pool.Close()
}

// found turns a missing row into a fault that names what was asked for. A key that is not
// valid text cannot be in any row.
func found(err error, what string) error {
	const characterNotInRepertoire = "22021"
	if pg, ok := errors.AsType[*pgconn.PgError](err); errors.Is(err, pgx.ErrNoRows) || ok && pg.Code == characterNotInRepertoire {
		return fault.New(fault.NotFound, "there is no %s", what)
	}
	return err
}

// unique turns a clash with an existing row into a fault that names it.
func unique(err error, what string) error {
	const uniqueViolation = "23505"
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok && pg.Code == uniqueViolation {
		return fault.New(fault.Conflict, "there is already %s", what)
	}
	return err
}

// one reads a query's only row into a struct, by position.
func one[T any](ctx context.Context, db *DB, sql string, args ...any) (T, error) {
	rows, _ := db.pool.Query(ctx, sql, args...)
	return pgx.CollectOneRow(rows, pgx.RowToStructByPos[T])
}

// all reads a query's rows into structs, by position.
func all[T any](ctx context.Context, db *DB, sql string, args ...any) ([]T, error) {
	rows, _ := db.pool.Query(ctx, sql, args...)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[T])
}

// change runs a statement that must find a row to change.
func (db *DB) change(ctx context.Context, what, sql string, args ...any) error {
	tag, err := db.pool.Exec(ctx, sql, args...)
	if err == nil && tag.RowsAffected() == 0 {
		err = pgx.ErrNoRows
	}
	return found(err, what)
}
