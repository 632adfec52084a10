package screen

import "sync"

// A memo remembers values by key, and forgets them all when it is full. The zero
// value is empty, and goroutines may share it.
type memo[K comparable, V any] struct {
	mu     sync.Mutex
	values map[K]*remembered[V]
}

type remembered[V any] struct {
	once  sync.Once
	value V
}

const memoSize = 1 << 14

// get returns the value of a key. Of the goroutines that ask for a new one, the
// first computes it and the others wait.
func (m *memo[K, V]) get(key K, compute func() V) V {
	m.mu.Lock()
	r := m.values[key]
	if r == nil {
		if m.values == nil || len(m.values) == memoSize {
			m.values = map[K]*remembered[V]{}
		}
		r = new(remembered[V])
		m.values[key] = r
	}
	m.mu.Unlock()
	r.once.Do(func() { r.value = compute() })
	return r.value
}
