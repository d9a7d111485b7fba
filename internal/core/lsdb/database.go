package lsdb

import (
	"iter"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Database holds the newest advertisements heard from every router.
type Database struct {
	cache *Cache
	// lsas is by part, then origin. A part that nobody has advertised takes no room.
	lsas [parts][]*LSA
	// sums holds the sum of all hashes of each part.
	sums      [parts]uint64
	imbalance uint64
	epoch     uint64
	// incarnations is a digest of the routers whose links are held, and of their incarnations.
	incarnations uint64
	changed      Changed
}

// Changed says which kinds of advertisement are new.
type Changed struct {
	Links, Overrides bool
}

// NewDatabase returns an empty database for the cache's network.
func NewDatabase(cache *Cache) *Database {
	return &Database{cache: cache}
}

// Learn stores an advertisement in its wire form, unless it is garbled or old.
func (d *Database) Learn(raw []byte) {
	if lsa := d.cache.decode(raw); lsa != nil {
		d.Install(lsa)
	}
}

// Originate gives one of the router's own advertisements its sequence, and stores it. It also
// reports whether the advertisement must go whole, even to a router that has the one before.
func (d *Database) Originate(a *wire.Advertisement) (l *LSA, isWhole bool) {
	old := d.held(a.Origin, partOf(a))
	if a.Sequence = 1; old != nil {
		a.Sequence = old.sequence + 1
	}
	if l = newLSA(a, wire.EncodeAdvertisement(a)); old != nil {
		l.follow(old, differenceOf(old.Advertisement, a))
	}
	d.Install(d.cache.keep(l))
	return l, l.difference == nil
}

// Changed returns what is new since the last call.
func (d *Database) Changed() Changed {
	changed := d.changed
	d.changed = Changed{}
	return changed
}

// Install stores an advertisement, and is false if it is no news.
func (d *Database) Install(l *LSA) bool {
	if d.lsas[l.part] == nil {
		d.lsas[l.part] = make([]*LSA, d.cache.routers)
	}
	place := &d.lsas[l.part][l.Router()]
	old := *place
	if old != nil {
		if old == l || !l.Supersedes(old) {
			return false
		}
		d.sums[l.part] -= old.hash
	}
	*place = l
	d.sums[l.part] += l.hash
	switch l.part {
	case LinksPart:
		d.changed.Links = true
		if old != nil {
			d.imbalance, d.epoch, d.incarnations = d.imbalance-old.imbalance, d.epoch-old.generation, d.incarnations-old.incarnationHash()
		}
		d.imbalance, d.epoch, d.incarnations = d.imbalance+l.imbalance, d.epoch+l.generation, d.incarnations+l.incarnationHash()
	case OverridesPart:
		d.changed.Overrides = true
	}
	return true
}

// Balanced reports, in constant time, whether every adjacency that is advertised is so at both ends.
func (d *Database) Balanced() bool { return d.imbalance == 0 }

// Epoch rises with every link advertisement that is installed, whichever component it is from.
// Digest names the incarnations that made those advertisements, so only a restart changes it, and no flap.
func (d *Database) Epoch() (epoch, digest uint64) { return d.epoch, d.incarnations }

// At returns the newest advertisement with a key.
func (d *Database) At(key int32) *LSA { return d.held(key>>partBits, part(key)&(parts-1)) }

func (d *Database) held(origin protocol.RouterID, p part) *LSA {
	if lsas := d.lsas[p]; lsas != nil {
		return lsas[origin]
	}
	return nil
}

// All yields every advertisement.
func (d *Database) All() iter.Seq[*LSA] {
	return func(yield func(*LSA) bool) {
		for _, lsas := range d.lsas {
			for _, l := range lsas {
				if l != nil && !yield(l) {
					return
				}
			}
		}
	}
}

// From returns one router's advertisements in their wire form.
func (d *Database) From(origin protocol.RouterID) (raw [][]byte) {
	for p := range parts {
		if l := d.held(origin, p); l != nil {
			raw = append(raw, l.raw)
		}
	}
	return raw
}

// Get returns nil for a part not heard, on which the generated getters still work.
func (d *Database) Get(origin protocol.RouterID, p part) *wire.Advertisement {
	if lsa := d.held(origin, p); lsa != nil {
		return lsa.Advertisement
	}
	return nil
}

// ViewDigest is the digest that View would have, without building it. It leaves out
// the LSPs' reservations, which never hold still for long enough to agree on.
func (d *Database) ViewDigest(t *Topology) uint64 {
	return wire.Mix(t.Digest, d.sum(t, LinksPart)+d.sum(t, LoadsPart)+d.sum(t, OverridesPart))
}

// DigestFor is ViewDigest or, while the traffic drifts, the same less the loads.
func (d *Database) DigestFor(t *Topology, drifting bool) uint64 {
	if drifting {
		return wire.Mix(t.Digest, d.sum(t, LinksPart)+d.sum(t, OverridesPart))
	}
	return d.ViewDigest(t)
}

// FullDigest covers everything that the members of a topology have advertised.
func (d *Database) FullDigest(t *Topology) uint64 { return d.ViewDigest(t) + d.sum(t, ReservedPart) }

func (d *Database) sum(t *Topology, p part) uint64 { return d.sumOver(t.Members, p) }

func (d *Database) sumOver(members []protocol.RouterID, p part) (sum uint64) {
	if len(members) == d.cache.routers {
		return d.sums[p]
	}
	for _, member := range members {
		if l := d.held(member, p); l != nil {
			sum += l.hash
		}
	}
	return sum
}
