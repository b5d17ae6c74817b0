package render

import "sync"

// memo computes each key's value once, however many goroutines ask for it.
type memo[T any] struct {
	// limit, if not 0, is how many values to keep. The oldest goes first.
	limit int

	mu     sync.Mutex
	values map[string]func() (T, error)
	order  []string
}

func (m *memo[T]) get(key string, compute func() (T, error)) (T, error) {
	m.mu.Lock()
	value, ok := m.values[key]
	if !ok {
		if m.values == nil {
			m.values = map[string]func() (T, error){}
		}
		value = sync.OnceValues(compute)
		m.values[key], m.order = value, append(m.order, key)
		if m.limit > 0 && len(m.order) > m.limit {
			delete(m.values, m.order[0])
			m.order = m.order[1:]
		}
	}
	m.mu.Unlock()
	return value()
}
