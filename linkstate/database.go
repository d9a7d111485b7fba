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
	raw  []byte
	hash uint64
	// The sequence, incarnation and traffic are copied here, so that flooding need not follow the pointer.
	sequence             uint64
	incarnation, traffic uint32
	// imbalance sums the sessions that a link advertisement claims, with opposite signs at their two ends.
	imbalance uint64
	key       int32
	part      part
	*protocol.Advertisement
}

func newLSA(a *protocol.Advertisement, raw []byte) *lsa {
	hash := fnv.New64a()
	// The hash leaves the sequence out, so that a refresh that says nothing new changes no digest.
	_, _ = hash.Write(protocol.MustMarshal(&protocol.Advertisement{Origin: a.Origin, Incarnation: a.Incarnation, Part: a.Part}))
	l := &lsa{Advertisement: a, raw: raw, hash: protocol.Mix(hash.Sum64(), 0),
		sequence: a.Sequence, incarnation: a.Incarnation, traffic: a.GetLoads().GetTraffic()}
	switch {
	case a.GetLoads() != nil:
		l.part = loadsPart
	case a.GetOverrides() != nil:
		l.part = overridesPart
	case a.GetReserved() != nil:
		l.part = reservedPart
	}
	for port, neighbour := range a.GetLinks().GetNeighbours() {
		if session := a.GetLinks().Sessions[port]; session != 0 {
			l.imbalance += protocol.Mix(protocol.Mix(session, uint64(a.Origin)), uint64(neighbour)) - protocol.Mix(protocol.Mix(session, uint64(neighbour)), uint64(a.Origin))
		}
	}
	l.key = keyOf(a.Origin, l.part)
	return l
}

func (l *lsa) supersedes(old *lsa) bool {
	return l.incarnation > old.incarnation || l.incarnation == old.incarnation && l.sequence > old.sequence
}

func (l *lsa) origin() protocol.RouterID { return l.key / int32(parts) }

// Database holds the newest advertisements heard from every router.
type Database struct {
	cache *Cache
	lsas  []*lsa
	// sums holds the sum of all hashes of each part.
	sums      [parts]uint64
	imbalance uint64
	changed   Changed
}

// Changed says which kinds of advertisement are new.
type Changed struct {
	Links, Overrides bool
	// Traffic is true if some router's entering traffic has a new version.
	Traffic bool
}

// NewDatabase returns an empty database for the cache's network.
func NewDatabase(cache *Cache) *Database {
	return &Database{cache: cache, lsas: make([]*lsa, cache.routers*int(parts))}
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
	old := d.lsas[l.key]
	if old != nil {
		if old == l || !l.supersedes(old) {
			return false
		}
		d.sums[l.part] -= old.hash
		d.imbalance -= old.imbalance
	}
	switch l.part {
	case linksPart:
		d.changed.Links = true
	case overridesPart:
		d.changed.Overrides = true
	case loadsPart:
		d.changed.Traffic = d.changed.Traffic || old == nil || old.traffic != l.traffic
	}
	d.lsas[l.key] = l
	d.sums[l.part] += l.hash
	d.imbalance += l.imbalance
	return true
}

// Balanced reports, in constant time, whether every adjacency that is advertised is so at both ends.
func (d *Database) Balanced() bool { return d.imbalance == 0 }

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
	return protocol.Mix(t.Digest, d.sum(t, linksPart)+d.sum(t, loadsPart)+d.sum(t, overridesPart))
}

// FullDigest covers everything that the members of a topology have advertised.
func (d *Database) FullDigest(t *Topology) uint64 { return d.ViewDigest(t) + d.sum(t, reservedPart) }

func (d *Database) sum(t *Topology, p part) (sum uint64) {
	if len(t.Members) == d.cache.routers {
		return d.sums[p]
	}
	for _, member := range t.Members {
		if l := d.lsas[keyOf(member, p)]; l != nil {
			sum += l.hash
		}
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
