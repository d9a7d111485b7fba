package lsdb

import (
	"slices"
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
	// latest holds, by key, the advertisements made or decoded last.
	latest []latestLSAs
	// noLinks is the index of any topology without a link.
	noLinks []LinkID
	// lastWhole is the last topology that made up all of some database.
	lastWhole  atomic.Pointer[Topology]
	slopes     recent[uint64, *Slopes]
	topologies recent[uint64, *Topology]
	routings   recent[uint64, *routing]
	views      recent[uint64, *View]
}

// latestLSAs has a place for each remainder of the sequence, since several may be on their way at once.
type latestLSAs [4]atomic.Pointer[LSA]

func (l *latestLSAs) at(sequence uint64) *atomic.Pointer[LSA] { return &l[sequence%uint64(len(l))] }

// NewCache returns a cache for a network with the given number of routers, and of next hops an
// entry. It is safe for concurrent use.
func NewCache(routers, paths int) *Cache {
	c := &Cache{routers: routers, paths: max(paths, 1), latest: make([]latestLSAs, routers*int(parts)), noLinks: make([]LinkID, routers+1)}
	c.slopes.limit = 1
	c.topologies.limit, c.routings.limit, c.views.limit = 8, 1, 2
	return c
}

func (c *Cache) keep(l *LSA) *LSA {
	c.latest[l.key].at(l.sequence).Store(l)
	return l
}

// decode returns nil for a garbled advertisement.
func (c *Cache) decode(raw []byte) *LSA {
	a, err := wire.DecodeAdvertisement(raw, c.routers)
	if err != nil {
		return nil
	}
	if l := c.find(keyOf(a.Origin, partOf(a)), raw); l != nil {
		return l
	}
	return c.keep(newLSA(a, slices.Clone(raw)))
}

// decodeAt is decode for one whose key is known.
func (c *Cache) decodeAt(key int32, raw []byte) *LSA {
	if l := c.find(key, raw); l != nil {
		return l
	}
	return c.decode(raw)
}

func (c *Cache) find(key int32, raw []byte) *LSA {
	for i := range c.latest[key] {
		if l := c.latest[key][i].Load(); l != nil && string(l.raw) == string(raw) {
			return l
		}
	}
	return nil
}

// follow returns the advertisement that a difference leads to, if that is the one held or the next.
func (c *Cache) follow(held *LSA, difference []byte) *LSA {
	rest := reader{data: difference}
	switch incarnation, sequence := rest.version(); {
	case held == nil || held.incarnation != incarnation || sequence != held.sequence && sequence != held.sequence+1:
		return nil
	case sequence == held.sequence:
		return held
	}
	if l := c.latest[held.key].at(held.sequence + 1).Load(); l != nil && l.predecessor == held.hash && string(l.difference) == string(difference) {
		return l
	}
	a := rest.successor(held.Advertisement)
	if a == nil || !wire.IsInRange(a, c.routers) {
		return nil
	}
	l := newLSA(a, wire.EncodeAdvertisement(a))
	l.follow(held, difference)
	return c.keep(l)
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
