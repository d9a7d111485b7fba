package linkstate

import (
	"sync"

	"github.com/spillway-te/spillway/protocol"
)

// Cache lets the routers of one process share immutable values that each would
// otherwise compute from the same bytes. Every value is keyed by its content,
// so a router can get from it only what it could have worked out alone.
type Cache struct {
	routers    int
	lsas       recent[string, *lsa]
	topologies recent[uint64, *Topology]
	views      recent[uint64, *View]
}

// NewCache returns a cache for a network with the given number of routers. It is
// safe for concurrent use.
func NewCache(routers int) *Cache {
	c := &Cache{routers: routers}
	c.lsas.limit, c.topologies.limit, c.views.limit = 2*routers*int(parts), 8, 2
	return c
}

// decode returns nil for a garbled advertisement.
func (c *Cache) decode(raw []byte) *lsa {
	// This is the hottest path of a run, and indexing by string(raw) in place
	// spares a copy.
	c.lsas.mu.RLock()
	known := c.lsas.young[string(raw)]
	c.lsas.mu.RUnlock()
	if known != nil {
		return known
	}
	return c.lsas.get(string(raw), func() *lsa {
		a, err := protocol.DecodeAdvertisement(raw, c.routers)
		if err != nil {
			return nil
		}
		return newLSA(a, raw)
	})
}

// recent is a map that forgets what has not been asked for lately.
type recent[K comparable, V any] struct {
	mu         sync.RWMutex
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
