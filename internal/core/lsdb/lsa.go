package lsdb

import (
	"hash/fnv"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

type part int32

// The parts of what a router says about itself. Each is flooded on its own.
const (
	LinksPart part = iota
	LoadsPart
	OverridesPart
	ReservedPart
	parts
)

const partBits = 2

func keyOf(origin protocol.RouterID, p part) int32 { return origin<<partBits | int32(p) }

func partOf(a *wire.Advertisement) part {
	switch a.Part.(type) {
	case *wire.Advertisement_Loads:
		return LoadsPart
	case *wire.Advertisement_Overrides:
		return OverridesPart
	case *wire.Advertisement_Reserved:
		return ReservedPart
	}
	return LinksPart
}

// LSA is an immutable advertisement, decoded and in its wire form.
type LSA struct {
	// What flooding reads comes first, and is copied here, so that it need not follow a pointer.
	sequence    uint64
	incarnation uint32
	key         int32
	part        part
	showsLoss   bool
	hash        uint64
	// difference, if not nil, leads here from the advertisement whose hash is predecessor. A short one lies in room.
	predecessor uint64
	difference  []byte
	room        [24]byte
	// generation is zero but for links.
	generation uint64
	// imbalance sums the sessions that a link advertisement claims, with opposite signs at their two ends.
	imbalance uint64
	raw       []byte
	*wire.Advertisement
}

func (l *LSA) follow(predecessor *LSA, difference []byte) {
	if l.predecessor = predecessor.hash; difference != nil {
		l.difference = append(l.room[:0], difference...)
	}
}

func newLSA(a *wire.Advertisement, raw []byte) *LSA {
	hash := fnv.New64a()
	// The hash leaves the sequence out, so that a refresh that says nothing new changes no digest.
	_, _ = hash.Write(wire.MustMarshal(&wire.Advertisement{Origin: a.Origin, Incarnation: a.Incarnation, Part: a.Part}))
	l := &LSA{Advertisement: a, raw: raw, hash: wire.Mix(hash.Sum64(), 0),
		part: partOf(a), sequence: a.Sequence, incarnation: a.Incarnation, generation: a.GetLinks().GetGeneration()}
	adjacencies := uint64(0)
	for port, neighbour := range a.GetLinks().GetNeighbours() {
		if session := a.GetLinks().Sessions[port]; session != 0 {
			adjacencies++
			l.imbalance += wire.Mix(wire.Mix(session, uint64(a.Origin)), uint64(neighbour)) - wire.Mix(wire.Mix(session, uint64(neighbour)), uint64(a.Origin))
		}
	}
	l.key, l.showsLoss = keyOf(a.Origin, l.part), l.IsLinks() && l.generation != wire.FirstGeneration(1)+adjacencies
	return l
}

func (l *LSA) incarnationHash() uint64 { return wire.Mix(uint64(l.key), uint64(l.incarnation)) }

// Supersedes reports whether l is newer than another advertisement with its key.
func (l *LSA) Supersedes(old *LSA) bool {
	return l.incarnation > old.incarnation || l.incarnation == old.incarnation && l.sequence > old.sequence
}

// ShowsLoss is true for the links of a router that has ever restarted, or lost an adjacency.
func (l *LSA) ShowsLoss() bool { return l.showsLoss }

// Key is the same for all advertisements of one part by one router, and small.
func (l *LSA) Key() int32 { return l.key }

// Router is the advertisement's origin.
func (l *LSA) Router() protocol.RouterID { return l.key >> partBits }

// IsLinks reports whether the advertisement bears on the topology.
func (l *LSA) IsLinks() bool { return l.part == LinksPart }

// Raw is the wire form.
func (l *LSA) Raw() []byte { return l.raw }
