package store

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// statementLimit is below the 20 s after which a browser gives a request up.
const statementLimit = 15 * time.Second

// steadily runs one of the short statements behind a subject's every request. It must be safe to repeat.
//
// Once begun it is not cancelled with its request, since that would cost the pool a connection
// each time a subject's network drops. And if the connection turns out to be dead, so are the
// pool's others, most likely: they are all replaced, and the statement runs once more.
func (db *DB) steadily(ctx context.Context, run func(context.Context, *pgx.Conn) error) error {
	dead, err := db.attempt(ctx, run)
	if dead {
		db.pool.Reset()
		_, err = db.attempt(ctx, run)
	}
	return err
}

func (db *DB) attempt(ctx context.Context, run func(context.Context, *pgx.Conn) error) (dead bool, err error) {
	conn, err := db.pool.Acquire(ctx)
	if err != nil {
		return false, err
	}
	defer conn.Release()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), statementLimit)
	defer cancel()
	err = run(ctx, conn.Conn())
	return err != nil && ctx.Err() == nil && conn.Conn().IsClosed() && !DiskFull(err), err
}

// DiskFull reports that Postgres could not write for want of room.
func DiskFull(err error) bool {
	const diskFull = "53100"
	pg, ok := errors.AsType[*pgconn.PgError](err)
	return ok && pg.Code == diskFull
}
