package linkstate

import (
	"hash/fnv"

	"github.com/spillway-te/spillway/protocol"
)

type part int32

const (
	linksPart part = iota
	loadsPart
	overridesPart
	reservedPart
	parts
)

func keyOf(origin protocol.RouterID, p part) int32 { return origin*int32(parts) + int32(p) }

// lsa is an immutable advertisement, decoded and in its wire form.
type lsa struct {
	*protocol.Advertisement
	raw  []byte
	hash uint64
	part part
	key  int32
}

func newLSA(a *protocol.Advertisement, raw []byte) *lsa {
	hash := fnv.New64a()
	// The hash leaves the sequence out, so that a refresh that says nothing new changes no digest.
	_, _ = hash.Write(protocol.MustMarshal(&protocol.Advertisement{Origin: a.Origin, Incarnation: a.Incarnation, Part: a.Part}))
	l := &lsa{Advertisement: a, raw: raw, hash: protocol.Mix(hash.Sum64(), 0)}
	switch {
	case a.GetLoads() != nil:
		l.part = loadsPart
	case a.GetOverrides() != nil:
		l.part = overridesPart
	case a.GetReserved() != nil:
		l.part = reservedPart
	}
	l.key = keyOf(a.Origin, l.part)
	return l
}

func (l *lsa) supersedes(old *lsa) bool {
	return l.Incarnation > old.Incarnation || l.Incarnation == old.Incarnation && l.Sequence > old.Sequence
}

// Database holds the newest advertisements heard from every router.
type Database struct {
	cache *Cache
	lsas  []*lsa
	// sums holds the sum of each router's hashes, so that a digest is one pass.
	// Reservations are summed apart.
	sums, reservations []uint64
	changed            Changed
}

// Changed says which kinds of advertisement are new.
type Changed struct {
	Links, Overrides bool
	// Traffic is true if some router's entering traffic has a new version.
	Traffic bool
}

// NewDatabase returns an empty database for the cache's network.
func NewDatabase(cache *Cache) *Database {
	return &Database{cache: cache, lsas: make([]*lsa, cache.routers*int(parts)), sums: make([]uint64, cache.routers), reservations: make([]uint64, cache.routers)}
}

// Learn stores an advertisement in its wire form, unless it is garbled or old.
func (d *Database) Learn(raw []byte) {
	if lsa := d.cache.decode(raw); lsa != nil {
		d.install(lsa)
	}
}

// Changed returns what is new since the last call.
func (d *Database) Changed() Changed {
	changed := d.changed
	d.changed = Changed{}
	return changed
}

func (d *Database) install(l *lsa) bool {
	old, sums := d.lsas[l.key], d.sums
	if l.part == reservedPart {
		sums = d.reservations
	}
	if old != nil {
		if old == l || !l.supersedes(old) {
			return false
		}
		sums[l.Origin] -= old.hash
	}
	switch l.part {
	case linksPart:
		d.changed.Links = true
	case overridesPart:
		d.changed.Overrides = true
	case loadsPart:
		d.changed.Traffic = d.changed.Traffic || old == nil || old.GetLoads().Traffic != l.GetLoads().Traffic
	}
	d.lsas[l.key] = l
	sums[l.Origin] += l.hash
	return true
}

// get returns nil for a part not heard, on which the generated getters still work.
func (d *Database) get(origin protocol.RouterID, p part) *protocol.Advertisement {
	if lsa := d.lsas[keyOf(origin, p)]; lsa != nil {
		return lsa.Advertisement
	}
	return nil
}

// ViewDigest is the digest that View would have, without building it. It leaves out
// the LSPs' reservations, which never hold still for long enough to agree on.
func (d *Database) ViewDigest(t *Topology) uint64 {
	return protocol.Mix(t.Digest, sumOver(t.Members, d.sums))
}

// FullDigest covers everything that the members of a topology have advertised.
func (d *Database) FullDigest(t *Topology) uint64 {
	return d.ViewDigest(t) + sumOver(t.Members, d.reservations)
}

func sumOver(members []protocol.RouterID, hashes []uint64) (sum uint64) {
	for _, member := range members {
		sum += hashes[member]
	}
	return sum
}

// Traffic returns the version of the entering traffic, and whether all members
// of a topology have been offered that same one.
func (d *Database) Traffic(t *Topology) (version uint32, agreed bool) {
	version = d.get(t.Members[0], loadsPart).GetLoads().GetTraffic()
	for _, member := range t.Members {
		if d.get(member, loadsPart).GetLoads().GetTraffic() != version {
			return 0, false
		}
	}
	return version, version != 0
}
