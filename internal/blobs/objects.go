package blobs

import (
	"context"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"
)

// Object is the name of anything in a store. Backups and checks go through them all.
type Object string

// ObjectOf names the audio with a hash.
func ObjectOf(hash string) Object { return Object(name(content, hash)) }

var objectName = regexp.MustCompile(`^(` + content + `|` + records + `)/[0-9a-f]{2}/[0-9a-f]{64}$`)

// Valid reports whether a store could have chosen the name.
func (o Object) Valid() bool { return objectName.MatchString(string(o)) }

func (o Object) check(data []byte) error {
	if !o.Valid() || strings.HasPrefix(string(o), content) && Hash(data) != path.Base(string(o)) {
		return fmt.Errorf("stored audio %s: %w", o, ErrDamaged)
	}
	return nil
}

// Objects lists what is stored. It passes over unfinished writes, and other people's files.
func (s *Store) Objects(ctx context.Context) (map[Object]bool, error) {
	objects := map[Object]bool{}
	for _, kind := range []string{content, records} {
		err := s.backend.List(ctx, kind, func(name string) error {
			if o := Object(name); o.Valid() {
				objects[o] = true
			}
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("cannot list the stored audio: %w", err)
		}
	}
	return objects, nil
}

// Export returns an object's bytes, or ErrDamaged.
func (s *Store) Export(ctx context.Context, o Object) ([]byte, error) {
	data, err := s.backend.Read(ctx, string(o))
	if err != nil {
		return nil, err
	}
	return data, o.check(data)
}

// Import stores what Export returned.
func (s *Store) Import(ctx context.Context, o Object, data []byte) error {
	if err := o.check(data); err != nil {
		return err
	}
	return s.backend.Write(ctx, string(o), data)
}

// Remove deletes an object.
func (s *Store) Remove(ctx context.Context, o Object) error { return s.backend.Remove(ctx, string(o)) }

// Ping reports whether the storage answers.
func (s *Store) Ping(ctx context.Context) error {
	_, err := s.Has(ctx, Hash(nil))
	return err
}

// TryWriting stores an object, reads it back and removes it.
func (s *Store) TryWriting(ctx context.Context) error {
	const name, text = "probe", "Auricle can write here."
	if err := s.backend.Write(ctx, name, []byte(text)); err != nil {
		return err
	}
	data, err := s.backend.Read(ctx, name)
	if err == nil && string(data) != text {
		err = ErrDamaged
	}
	return errors.Join(err, s.backend.Remove(ctx, name))
}
