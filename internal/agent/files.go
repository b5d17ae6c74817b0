package agent

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"sync"

	"auricle/internal/agent/protocol"
	"auricle/stimuli/audio"
	"auricle/stimuli/audiofile"
)

// Files is where sounds come from and measurements go.
type Files interface {
	Get(ctx context.Context, hash protocol.Hash) ([]byte, error)
	Put(ctx context.Context, hash protocol.Hash, data []byte) error
}

// Memory is Files without a server.
type Memory struct{ files sync.Map }

// Add keeps a file, and returns its name.
func (m *Memory) Add(data []byte) protocol.Hash {
	hash := protocol.HashOf(data)
	m.files.Store(hash, data)
	return hash
}

// Get implements Files.
func (m *Memory) Get(_ context.Context, hash protocol.Hash) ([]byte, error) {
	if data, ok := m.files.Load(hash); ok {
		return data.([]byte), nil
	}
	return nil, fmt.Errorf("there is no file %s", hash)
}

// Put implements Files.
func (m *Memory) Put(_ context.Context, hash protocol.Hash, data []byte) error {
	m.files.Store(hash, data)
	return nil
}

// cacheBytes holds a page and the next. The cache is in memory, so that no subject's data stays on the lab computer.
const cacheBytes = 512 << 20

// cache keeps the files that were used last, and lets in none that fails its hash.
type cache struct {
	source Files
	mu     sync.Mutex
	recent []file // oldest first
}

type file struct {
	hash protocol.Hash
	data []byte
}

func (c *cache) get(ctx context.Context, hash protocol.Hash) (data []byte, err error) {
	if !hash.Valid() {
		return nil, fmt.Errorf("%q is not a SHA-256 hash\n  fix: install the same release of server and agent", hash)
	}
	if data = c.find(hash); data == nil {
		if data, err = c.source.Get(ctx, hash); err != nil {
			return nil, err
		}
		if protocol.HashOf(data) != hash {
			return nil, fmt.Errorf("the file %.12s arrived damaged\n  fix: load it again, and check the network and the server's storage", hash)
		}
	}
	c.keep(file{hash, data})
	return data, nil
}

func (c *cache) find(hash protocol.Hash) []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.recent, func(f file) bool { return f.hash == hash }); i >= 0 {
		return c.recent[i].data
	}
	return nil
}

func (c *cache) keep(newest file) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = append(slices.DeleteFunc(c.recent, func(f file) bool { return f.hash == newest.hash }), newest)
	total := 0
	for i, f := range slices.Backward(c.recent) {
		if total += len(f.data); total > cacheBytes {
			c.recent = slices.Delete(c.recent, 0, i+1)
			return
		}
	}
}

func (c *cache) preload(ctx context.Context, hashes []protocol.Hash) error {
	for _, hash := range hashes {
		if _, err := c.get(ctx, hash); err != nil {
			return err
		}
	}
	return nil
}

// signal decodes a file, which must have the rig's rate. name is for errors.
func (l *Lab) signal(ctx context.Context, name string, hash protocol.Hash) (audio.Signal, error) {
	data, err := l.files.get(ctx, hash)
	if err != nil {
		return audio.Signal{}, err
	}
	s, err := audiofile.Decode(name, data)
	if err == nil && s.RateHz != l.rig.RateHz {
		err = fmt.Errorf("%s is at %d Hz, but the rig runs at %d Hz\n  fix: convert it, or give the experiment and the rig one sample_rate", name, s.RateHz, l.rig.RateHz)
	}
	return s, err
}

func (l *Lab) deliver(ctx context.Context, s audio.Signal) (protocol.Hash, error) {
	var wav bytes.Buffer
	if err := audiofile.WriteWAV(&wav, s); err != nil {
		return "", err
	}
	f := file{protocol.HashOf(wav.Bytes()), wav.Bytes()}
	l.files.keep(f)
	return f.hash, l.files.source.Put(ctx, f.hash, f.data)
}
