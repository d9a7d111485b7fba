package lsdb

import (
	"sync"
	"sync/atomic"

	"github.com/spillway-te/spillway/internal/core/wire"
)

// Cache lets the routers of one process share immutable values that each would
// otherwise compute from the same bytes. Every value is keyed by its content,
// so a router can get from it only what it could have worked out alone.
type Cache struct {
	// paths is how many next hops an entry may have.
	routers, paths int
	lsas           recent[string, *LSA]
	// latest holds, by key, the advertisement decoded last.
	latest []atomic.Pointer[LSA]
	// lastWhole is the last topology that made up all of some database.
	lastWhole  atomic.Pointer[Topology]
	slopes     recent[uint64, *Slopes]
	topologies recent[uint64, *Topology]
	views      recent[uint64, *View]
}

// NewCache returns a cache for a network with the given number of routers, and of next hops an
// entry. It is safe for concurrent use.
func NewCache(routers, paths int) *Cache {
	c := &Cache{routers: routers, paths: max(paths, 1), latest: make([]atomic.Pointer[LSA], routers*int(parts))}
	c.slopes.limit = 1
	c.lsas.limit, c.topologies.limit, c.views.limit = 2*routers*int(parts), 8, 2
	return c
}

// decode returns nil for a garbled advertisement.
func (c *Cache) decode(raw []byte) *LSA {
	key := string(raw)
	return c.lsas.get(key, func() *LSA {
		a, err := wire.DecodeAdvertisement(raw, c.routers)
		if err != nil {
			return nil
		}
		l := newLSA(a, []byte(key))
		c.latest[l.key].Store(l)
		return l
	})
}

// recent is a map that forgets what has not been asked for lately.
type recent[K comparable, V any] struct {
	mu         sync.Mutex
	limit      int
	young, old map[K]V
}

func (r *recent[K, V]) get(key K, build func() V) V {
	r.mu.Lock()
	defer r.mu.Unlock()
	if value, ok := r.young[key]; ok {
		return value
	}
	value, ok := r.old[key]
	if !ok {
		value = build()
	}
	if r.young == nil || len(r.young) >= r.limit {
		r.old, r.young = r.young, map[K]V{}
	}
	r.young[key] = value
	return value
}
