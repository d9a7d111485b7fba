package lsdb

import (
	"encoding/binary"
	"math"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// A difference says how an advertisement follows from the one before it, with nothing lost.
// The comment on Update in wire.proto has its format.

// differenceOf returns nil for an advertisement that must go whole.
func differenceOf(old, next *wire.Advertisement) []byte {
	if old.GetIncarnation() != next.Incarnation || old.Sequence+1 != next.Sequence {
		return nil
	}
	data := binary.AppendUvarint(nil, next.Sequence<<1)
	if next.Incarnation != 1 {
		data[0] |= 1
		data = binary.AppendUvarint(data, uint64(next.Incarnation))
	}
	switch part := next.Part.(type) {
	case *wire.Advertisement_Loads:
		return appendLoads(data, old.GetLoads(), part.Loads)
	case *wire.Advertisement_Reserved:
		return appendLoads(data, old.GetReserved(), part.Reserved)
	case *wire.Advertisement_Overrides:
		return appendOverrides(data, old.GetOverrides(), part.Overrides)
	}
	return nil
}

// version reads which advertisement a difference leads to.
func (r *reader) version() (incarnation uint32, sequence uint64) {
	head := r.unsigned()
	if head&1 == 0 {
		return 1, head >> 1
	}
	return uint32(r.unsigned()), head >> 1
}

// successor applies the rest of a difference, and returns nil if it is garbled.
func (r *reader) successor(old *wire.Advertisement) *wire.Advertisement {
	next := &wire.Advertisement{Origin: old.Origin, Incarnation: old.Incarnation, Sequence: old.Sequence + 1}
	switch part := old.Part.(type) {
	case *wire.Advertisement_Loads:
		next.Part = &wire.Advertisement_Loads{Loads: r.loads(part.Loads)}
	case *wire.Advertisement_Reserved:
		next.Part = &wire.Advertisement_Reserved{Reserved: r.loads(part.Reserved)}
	case *wire.Advertisement_Overrides:
		next.Part = &wire.Advertisement_Overrides{Overrides: r.overrides(part.Overrides)}
	}
	if r.isGarbled || next.Part == nil {
		return nil
	}
	return next
}

func appendLoads(data []byte, old, next *wire.Loads) []byte {
	ports := len(next.Rates)
	if len(old.GetRates()) != ports || old.Rounded != next.Rounded || old.Progress != nil && next.Progress == nil {
		return nil
	}
	mask := len(data)
	data = append(data, make([]byte, ports/8+1)...)
	for port, rate := range next.Rates {
		if rate != old.Rates[port] {
			data[mask+port/8] |= 1 << (port % 8)
			data = binary.AppendVarint(data, rate-old.Rates[port])
		}
	}
	if old.Progress != next.Progress && !proto.Equal(old.Progress, next.Progress) {
		data[mask+ports/8] |= 1 << (ports % 8)
		data = append(data, wire.MustMarshal(toggled(next.Progress, old.Progress))...)
	}
	return data
}

func (r *reader) loads(old *wire.Loads) *wire.Loads {
	ports := len(old.GetRates())
	next, mask := &wire.Loads{Rates: slices.Clone(old.GetRates()), Progress: old.GetProgress(), Rounded: old.GetRounded()}, r.bytes(uint64(ports/8+1))
	has := func(bit int) bool { return mask != nil && mask[bit/8]>>(bit%8)&1 == 1 }
	for port := range next.Rates {
		if has(port) {
			next.Rates[port] += r.signed()
		}
	}
	if change := new(wire.Progress); has(ports) {
		r.isGarbled = r.isGarbled || proto.Unmarshal(r.data, change) != nil
		next.Progress = toggled(change, old.GetProgress())
	}
	return next
}

// toggled is the exclusive or of two values, field by field. So it is its own inverse, and leaves out what they share.
func toggled(a, b *wire.Progress) *wire.Progress {
	floats := func(x, y float64) float64 { return math.Float64frombits(math.Float64bits(x) ^ math.Float64bits(y)) }
	p := &wire.Progress{
		Topology: a.Topology ^ b.GetTopology(), Drifting: a.Drifting != b.GetDrifting(), Era: a.Era ^ b.GetEra(), Imbalance: a.Imbalance ^ b.GetImbalance(),
		Open: a.Open != b.GetOpen(), Ceiling: floats(a.Ceiling, b.GetCeiling()), Pass: a.Pass ^ b.GetPass(), Finished: a.Finished ^ b.GetFinished(), Bid: floats(a.Bid, b.GetBid()),
	}
	// A router's traffic has a serial from one on, so none and all zeros are the same.
	if digest, serial := a.Traffic.GetDigest()^b.GetTraffic().GetDigest(), a.Traffic.GetSerial()^b.GetTraffic().GetSerial(); digest != 0 || serial != 0 {
		p.Traffic = &wire.Traffic{Digest: digest, Serial: serial}
	}
	return p
}

// listing steps through the entries of some overrides.
type listing struct {
	overrides *wire.Overrides
	at        int
}

// destination is that of the next entry, or the highest number there is.
func (l *listing) destination() protocol.RouterID {
	if l.at == len(l.overrides.GetDestinations()) {
		return math.MaxInt32
	}
	return l.overrides.Destinations[l.at]
}

// take appends the hops of the next entry, if it is for the destination.
func (l *listing) take(e Entry, destination protocol.RouterID) Entry {
	for ; l.destination() == destination; l.at++ {
		e = append(e, Hop{l.overrides.Vias[l.at], weightAt(l.overrides, l.at)})
	}
	return e
}

func appendOverrides(data []byte, old, next *wire.Overrides) []byte {
	if old.GetGrantedUnder() != next.GrantedUnder {
		return nil
	}
	before, after := listing{overrides: old}, listing{overrides: next}
	var was, is Entry
	for last := protocol.RouterID(0); ; {
		destination := min(before.destination(), after.destination())
		if destination == math.MaxInt32 {
			return data
		}
		if was, is = before.take(was[:0], destination), after.take(is[:0], destination); slices.Equal(was, is) {
			continue
		}
		isPlain := len(is) == 1 && is[0].Weight == 1
		switch gap := uint64(destination-last) * 3; {
		case len(is) == 0:
			data = binary.AppendUvarint(data, gap)
		case isPlain:
			data = binary.AppendUvarint(data, gap+1)
		default:
			data = append(binary.AppendUvarint(data, gap+2), byte(len(is)))
		}
		for _, hop := range is {
			if data = binary.AppendUvarint(data, uint64(hop.Via)); !isPlain {
				data = append(data, hop.Weight)
			}
		}
		last = destination
	}
}

func (r *reader) overrides(old *wire.Overrides) *wire.Overrides {
	next := ListEntries(func(yield func(protocol.RouterID, Entry) bool) {
		before, changed := listing{overrides: old}, uint64(0)
		var e Entry
		keepUpTo := func(end protocol.RouterID) {
			for destination := before.destination(); destination < end; destination = before.destination() {
				e = before.take(e[:0], destination)
				yield(destination, e)
			}
		}
		for len(r.data) > 0 {
			head := r.unsigned()
			if changed += head / 3; changed >= math.MaxInt32 {
				*r = reader{isGarbled: true}
				return
			}
			keepUpTo(protocol.RouterID(changed))
			e = r.entry(before.take(e[:0], protocol.RouterID(changed))[:0], head%3)
			yield(protocol.RouterID(changed), e)
		}
		keepUpTo(math.MaxInt32)
	})
	next.GrantedUnder = old.GetGrantedUnder()
	return next
}

func (r *reader) entry(e Entry, form uint64) Entry {
	switch form {
	case 1:
		e = append(e, Hop{protocol.RouterID(r.unsigned()), 1})
	case 2:
		for range min(r.unsigned(), MaxPaths) {
			via := protocol.RouterID(r.unsigned())
			if weight := r.bytes(1); weight != nil {
				e = append(e, Hop{via, weight[0]})
			}
		}
	}
	return e
}
