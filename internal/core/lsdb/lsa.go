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

func keyOf(origin protocol.RouterID, p part) int32 { return origin*int32(parts) + int32(p) }

// LSA is an immutable advertisement, decoded and in its wire form.
type LSA struct {
	raw  []byte
	hash uint64
	// The sequence and the incarnation are copied here, so that flooding need not follow the pointer.
	sequence    uint64
	incarnation uint32
	// generation is zero but for links.
	generation uint64
	// imbalance sums the sessions that a link advertisement claims, with opposite signs at their two ends.
	imbalance uint64
	key       int32
	part      part
	*wire.Advertisement
}

func newLSA(a *wire.Advertisement, raw []byte) *LSA {
	hash := fnv.New64a()
	// The hash leaves the sequence out, so that a refresh that says nothing new changes no digest.
	_, _ = hash.Write(wire.MustMarshal(&wire.Advertisement{Origin: a.Origin, Incarnation: a.Incarnation, Part: a.Part}))
	l := &LSA{Advertisement: a, raw: raw, hash: wire.Mix(hash.Sum64(), 0),
		sequence: a.Sequence, incarnation: a.Incarnation, generation: a.GetLinks().GetGeneration()}
	switch {
	case a.GetLoads() != nil:
		l.part = LoadsPart
	case a.GetOverrides() != nil:
		l.part = OverridesPart
	case a.GetReserved() != nil:
		l.part = ReservedPart
	}
	for port, neighbour := range a.GetLinks().GetNeighbours() {
		if session := a.GetLinks().Sessions[port]; session != 0 {
			l.imbalance += wire.Mix(wire.Mix(session, uint64(a.Origin)), uint64(neighbour)) - wire.Mix(wire.Mix(session, uint64(neighbour)), uint64(a.Origin))
		}
	}
	l.key = keyOf(a.Origin, l.part)
	return l
}

// incarnationHash is zero but for links.
func (l *LSA) incarnationHash() uint64 {
	if !l.IsLinks() {
		return 0
	}
	return wire.Mix(uint64(l.key), uint64(l.incarnation))
}

// Supersedes reports whether l is newer than another advertisement with its key.
func (l *LSA) Supersedes(old *LSA) bool {
	return l.incarnation > old.incarnation || l.incarnation == old.incarnation && l.sequence > old.sequence
}

// NewLSA encodes one of the router's own advertisements.
func NewLSA(a *wire.Advertisement) *LSA { return newLSA(a, wire.MustMarshal(a)) }

// Key is the same for all advertisements of one part by one router, and small.
func (l *LSA) Key() int32 { return l.key }

// Router is the advertisement's origin.
func (l *LSA) Router() protocol.RouterID { return l.key / int32(parts) }

// IsLinks reports whether the advertisement bears on the topology.
func (l *LSA) IsLinks() bool { return l.part == LinksPart }

// Raw is the wire form.
func (l *LSA) Raw() []byte { return l.raw }
