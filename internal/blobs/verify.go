package blobs

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"sync"
	"syscall"
)

// Lost reports an error that means damaged or missing content, as opposed to storage that is out of reach.
func Lost(err error) bool {
	return errors.Is(err, ErrDamaged) || errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.EIO)
}

// seal describes content that was seen to have its hash. Its CRC is cheap enough to check at every reading.
type seal struct {
	stamp string
	size  int64
	crc   uint32
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func (s *Store) sealWritten(ctx context.Context, hash string, data []byte) {
	if stamp, err := s.backend.Stamp(ctx, name(content, hash)); err == nil {
		s.seals.Store(hash, seal{stamp, int64(len(data)), crc32.Checksum(data, castagnoli)})
	}
}

// blame names the content in an error, and has it read in full at its next check.
func (s *Store) blame(hash string, err error) error {
	if Lost(err) {
		s.seals.Delete(hash)
	}
	return fmt.Errorf("stored audio %s: %w", hash, err)
}

// Verify checks that content still has its hash. It reads it once, and again only after a sign of change.
func (s *Store) Verify(ctx context.Context, hash string) error {
	_, err := s.verified(ctx, hash)
	return err
}

// Intact is Verify for a caller that can make the content again.
func (s *Store) Intact(ctx context.Context, hash string) (bool, error) {
	err := s.Verify(ctx, hash)
	if Lost(err) {
		return false, nil
	}
	return err == nil, err
}

func (s *Store) verified(ctx context.Context, hash string) (seal, error) {
	stamp, err := s.backend.Stamp(ctx, name(content, hash))
	if err != nil {
		return seal{}, s.blame(hash, err)
	}
	if known, ok := s.seals.Load(hash); ok && known.(seal).stamp == stamp {
		return known.(seal), nil
	}
	// Others may be waiting for this reading, so it outlasts its first caller.
	result := s.reading.DoChan(hash+stamp, func() (any, error) { return s.inspect(context.WithoutCancel(ctx), hash, stamp) })
	select {
	case <-ctx.Done():
		return seal{}, ctx.Err()
	case r := <-result:
		if r.Err != nil {
			return seal{}, s.blame(hash, r.Err)
		}
		return r.Val.(seal), nil
	}
}

func (s *Store) inspect(ctx context.Context, hash, stamp string) (seal, error) {
	r, err := s.backend.Open(ctx, name(content, hash))
	if err != nil {
		return seal{}, err
	}
	defer r.Close()
	sha, crc := sha256.New(), crc32.New(castagnoli)
	size, err := io.Copy(io.MultiWriter(sha, crc), r)
	if err != nil {
		return seal{}, err
	}
	if hex.EncodeToString(sha.Sum(nil)) != hash {
		return seal{}, ErrDamaged
	}
	found := seal{stamp, size, crc.Sum32()}
	s.seals.Store(hash, found)
	return found, nil
}

const blockBytes = 32 << 10

var blocks = sync.Pool{New: func() any { return new([blockBytes]byte) }}

// Send writes content one block at a time. It holds back the last block unless all were right,
// so that content which has decayed since it was verified never arrives whole.
func (s *Store) Send(ctx context.Context, w io.Writer, hash string) error {
	want, err := s.verified(ctx, hash)
	if err != nil {
		return err
	}
	r, err := s.backend.Open(ctx, name(content, hash))
	if err != nil {
		return s.blame(hash, err)
	}
	defer r.Close()
	buffer := blocks.Get().(*[blockBytes]byte)
	defer blocks.Put(buffer)
	for left, crc := want.size, uint32(0); left > 0; {
		block := buffer[:min(left, blockBytes)]
		if _, err := io.ReadFull(r, block); err != nil {
			return s.blame(hash, err)
		}
		if left, crc = left-int64(len(block)), crc32.Update(crc, castagnoli, block); left == 0 && crc != want.crc {
			return s.blame(hash, ErrDamaged)
		}
		if _, err := w.Write(block); err != nil {
			return err
		}
	}
	return nil
}
