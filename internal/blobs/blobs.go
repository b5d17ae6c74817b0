// Package blobs keeps audio under the hash of its content, and small records under names.
package blobs

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"

	"golang.org/x/sync/singleflight"
)

// Backend is a place for named objects. Names are slash-separated and chosen by this package.
type Backend interface {
	// Write stores an object whole or not at all, and durably before it returns.
	Write(ctx context.Context, name string, data []byte) error
	// Read fails with fs.ErrNotExist if there is no such object.
	Read(ctx context.Context, name string) ([]byte, error)
	// Open is Read for an object that is not wanted in memory.
	Open(ctx context.Context, name string) (io.ReadCloser, error)
	// Stamp changes when the object is rewritten. It fails as Read does.
	Stamp(ctx context.Context, name string) (string, error)
	// Remove succeeds if there is no such object.
	Remove(ctx context.Context, name string) error
	// List visits the name of every object in a folder, at any depth.
	List(ctx context.Context, folder string, visit func(name string) error) error
}

// Store is the audio storage.
type Store struct {
	backend Backend
	seals   sync.Map // by hash
	reading singleflight.Group
}

// New returns a store in a backend.
func New(backend Backend) *Store { return &Store{backend: backend} }

// ErrDamaged means that stored bytes no longer have the hash that they were stored under.
var ErrDamaged = errors.New("its content has changed since it was stored")

// Hash is the SHA-256 of data, in hexadecimal.
func Hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// The kinds of object, which are also their folders.
const content, records = "content", "records"

func name(kind, hash string) string { return kind + "/" + hash[:2] + "/" + hash }

// Put stores data and returns its hash.
func (s *Store) Put(ctx context.Context, data []byte) (string, error) {
	hash := Hash(data)
	if err := s.backend.Write(ctx, name(content, hash), data); err != nil {
		return "", fmt.Errorf("cannot store audio: %w", err)
	}
	s.sealWritten(ctx, hash, data)
	return hash, nil
}

// Get returns the data with a hash, after checking that it still has it.
func (s *Store) Get(ctx context.Context, hash string) ([]byte, error) {
	data, err := s.backend.Read(ctx, name(content, hash))
	if err == nil && Hash(data) != hash {
		err = ErrDamaged
	}
	if err != nil {
		return nil, s.blame(hash, err)
	}
	return data, nil
}

// Has reports whether something is stored under a hash.
func (s *Store) Has(ctx context.Context, hash string) (bool, error) {
	_, err := s.backend.Stamp(ctx, name(content, hash))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil, err
}

// Remember stores a record, under the hash of whatever it was computed from, as JSON after a line with its own hash.
func (s *Store) Remember(ctx context.Context, key string, record any) error {
	data, err := json.Marshal(record)
	if err != nil {
		return err
	}
	return s.backend.Write(ctx, name(records, key), append([]byte(Hash(data)+"\n"), data...))
}

// Recall fills in a remembered record. One that is missing or damaged is not found, and can be computed again.
func (s *Store) Recall(ctx context.Context, key string, record any) (found bool, err error) {
	data, err := s.backend.Read(ctx, name(records, key))
	if Lost(err) {
		return false, nil
	}
	hash, text, _ := bytes.Cut(data, []byte("\n"))
	return err == nil && string(hash) == Hash(text) && json.Unmarshal(text, record) == nil, err
}
