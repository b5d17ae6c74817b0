package store

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
)

// Role is what a user may do, on the whole installation or in one experiment.
type Role string

// The roles. Each may do all that those before it may.
const (
	Analyst      Role = "analyst"
	Experimenter Role = "experimenter"
	Owner        Role = "owner"
)

// Includes reports whether r may do what other may.
func (r Role) Includes(other Role) bool {
	ranks := []Role{Analyst, Experimenter, Owner}
	return slices.Index(ranks, r) >= slices.Index(ranks, other)
}

// FirstOwner is the ID of the user whom the console link signs in.
const FirstOwner int64 = 1

// User is a person who can use the console.
type User struct {
	ID          int64     `json:"id"`
	Name        string    `json:"name"`
	Role        Role      `json:"role" enum:"owner,experimenter,analyst"`
	HasPassword bool      `json:"has_password"`
	CreatedAt   time.Time `json:"created_at"`
}

const userColumns = `u.id, u.name, u.role, u.password_hash <> '', u.created_at`

// AddUser adds a user who has no password yet.
func (db *DB) AddUser(ctx context.Context, name string, role Role) (User, error) {
	u, err := one[User](ctx, db, `INSERT INTO users AS u (name, role) VALUES ($1, $2) RETURNING `+userColumns, name, role)
	return u, unique(err, fmt.Sprintf("a user called %q", name))
}

// Users lists all users, oldest first.
func (db *DB) Users(ctx context.Context) ([]User, error) {
	return all[User](ctx, db, `SELECT `+userColumns+` FROM users u ORDER BY id`)
}

// Login is a user with the hash of their password.
type Login struct {
	User
	PasswordHash string
}

// Login finds a user by name.
func (db *DB) Login(ctx context.Context, name string) (Login, error) {
	l, err := one[Login](ctx, db, `SELECT `+userColumns+`, password_hash FROM users u WHERE name = $1`, name)
	return l, found(err, fmt.Sprintf("user called %q", name))
}

// SetRole changes what a user may do.
func (db *DB) SetRole(ctx context.Context, id int64, role Role) error {
	return db.change(ctx, "such user", `UPDATE users SET role = $2 WHERE id = $1`, id, role)
}

// SetPassword also signs the user out everywhere, and spends their password links.
func (db *DB) SetPassword(ctx context.Context, id int64, hash string) error {
	return pgx.BeginFunc(ctx, db.pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `UPDATE users SET password_hash = $2 WHERE id = $1`, id, hash); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, `DELETE FROM credentials WHERE user_id = $1 AND kind <> $2`, id, APIToken)
		return err
	})
}

// RemoveUser removes a user with their grants and credentials.
func (db *DB) RemoveUser(ctx context.Context, id int64) error {
	return db.change(ctx, "such user", `DELETE FROM users WHERE id = $1`, id)
}
