package wire

import (
	"math"
	"slices"

	"github.com/spillway-te/spillway/protocol"
)

// idRange is the number of routers, against which decoded values are checked
// before any of them is used as an index.
type idRange int32

func (n idRange) has(ids ...protocol.RouterID) bool {
	return !slices.ContainsFunc(ids, func(id protocol.RouterID) bool { return id < 0 || id >= protocol.RouterID(n) })
}

func (n idRange) hasAddress(a protocol.Address) bool {
	return a >= protocol.LowestAddress && a < protocol.Address(n)
}

func areRates(rates ...Rate) bool {
	return !slices.ContainsFunc(rates, func(r Rate) bool { return r < 0 || r > MaxRate })
}

func areLoads(l *Loads) bool {
	return areRates(l.GetRates()...) && (!l.GetRounded() || !slices.ContainsFunc(l.Rates, func(r int64) bool { return r > shortForm(MaxRate) }))
}

func (n idRange) admits(m Message) bool {
	if !n.hasAddress(m.From) || !n.hasAddress(m.To) {
		return false
	}
	switch b := m.Body.(type) {
	case *Poll, *Skew, *Carrier:
		return m.From == protocol.Observer
	case *Rates:
		return len(b.Rates) == len(b.Destinations) && len(b.Hops) == len(b.Destinations) &&
			n.has(b.Destinations...) && areRates(b.Rates...) && n.admitsMarks(b)
	case *Report:
		return n.has(m.From) && len(b.Marks)%reportMark == 0 && n.admitsTriggers(b.Triggers...) && areLoads(b.Exact)
	case *Bid:
		return n.has(m.From) && !slices.ContainsFunc(b.Moves, func(move *Move) bool { return !n.admitsMove(move) })
	case *Announcements:
		return !slices.ContainsFunc(b.Versions, func(v *Version) bool { return !n.has(v.Destinations...) })
	case *Probes:
		return !slices.ContainsFunc(b.Probes, func(p *Probe) bool { return !n.admitsProbe(p) })
	case *Signals:
		return !slices.ContainsFunc(b.Signals, func(s *Signal) bool { return !n.has(s.Path...) || !areRates(s.Bandwidth) })
	case *Requests:
		return m.From == protocol.Observer && !slices.ContainsFunc(b.Requests, func(r *Request) bool { return !n.has(r.Target) || !n.has(r.Path...) || !areRates(r.Bandwidth) })
	case *Call:
		return (protocol.IsCoordinator(m.From) || b.Stops > 0) && n.admitsTriggers(b.Trigger) &&
			!slices.ContainsFunc(b.Undo, func(e *Entry) bool { return !n.has(e.Router, e.Destination, e.Via) })
	case *State, *Release, *Receipt, *Slot:
		return n.has(m.From)
	case *Grant:
		return n.has(b.Destination, b.Via) && n.has(b.Path...) && n.admitsHops(b.Hops) && protocol.IsCoordinator(m.From)
	case *Revoke:
		return n.has(b.Destination) && protocol.IsCoordinator(m.From)
	case *Claim, *Survey, *Heartbeat:
		return protocol.IsCoordinator(m.From)
	case *Offer:
		return m.From == protocol.Observer && (len(b.Rates) == 0 || len(b.Rates) == int(n)) && areRates(b.Rates...)
	case *Status:
		return (len(b.Table) == 0 || len(b.Table) == int(n)) && n.has(b.Neighbours...) && n.admitsOverrides(b.Splits) &&
			!slices.ContainsFunc(b.Table, func(hop protocol.RouterID) bool { return hop != protocol.NoRouter && !n.has(hop) })
	}
	return true
}

func (n idRange) admitsMarks(batch *Rates) bool {
	if len(batch.Marks)%ratesMark != 0 {
		return false
	}
	for mark := range batch.EachMark() {
		if !n.has(mark.Destination) {
			return false
		}
	}
	return true
}

func (n idRange) admitsTriggers(triggers ...*Trigger) bool {
	return !slices.ContainsFunc(triggers, func(t *Trigger) bool {
		return len(t.GetTails()) != len(t.GetHeads()) || !n.has(t.GetTails()...) || !n.has(t.GetHeads()...)
	})
}

func (n idRange) admitsMove(m *Move) bool {
	return len(m.Gain) > 0 && n.has(m.Destination) && n.has(m.Gain...) && n.has(m.Lose...) &&
		areRates(m.Rate) && n.admitsHops(m.Hops) && !math.IsNaN(m.Score)
}

func (n idRange) admitsProbe(p *Probe) bool {
	isGarbled := func(b *Booking) bool { return !n.has(b.Via) || !areRates(b.Reserve, max(b.Change, -b.Change)) }
	return n.has(p.Destination) && (p.Word != Word_ASK || len(p.Stops) > 0) &&
		!slices.ContainsFunc(p.Stops, func(s *Stop) bool {
			return !n.has(s.Router, s.Via) || !n.admitsHops(s.Hops) || slices.ContainsFunc(s.Bookings, isGarbled)
		}) &&
		!slices.ContainsFunc(p.Readings, func(r *Reading) bool { return !n.has(r.From, r.To) || !areRates(r.Load) })
}

func (n idRange) admitsHops(h *Hops) bool {
	return h == nil || len(h.Vias) > 0 && len(h.Weights) == len(h.Vias) && n.has(h.Vias...) && !slices.Contains(h.Weights, 0) &&
		slices.IsSorted(h.Vias) && len(slices.Compact(slices.Clone(h.Vias))) == len(h.Vias)
}

func (n idRange) admitsOverrides(o *Overrides) bool {
	return o == nil || len(o.Vias) == len(o.Destinations) && (len(o.Weights) == 0 || len(o.Weights) == len(o.Vias)) &&
		slices.IsSorted(o.Destinations) && n.has(o.Destinations...) && n.has(o.Vias...) && !slices.Contains(o.Weights, 0)
}

func (n idRange) admitsAdvertisement(a *Advertisement) bool {
	if !n.has(a.Origin) {
		return false
	}
	switch part := a.Part.(type) {
	case *Advertisement_Links:
		return n.admitsLinks(a.Origin, part.Links)
	case *Advertisement_Loads:
		return areLoads(part.Loads)
	case *Advertisement_Reserved:
		return areLoads(part.Reserved)
	case *Advertisement_Overrides:
		return n.admitsOverrides(part.Overrides)
	}
	return false
}

func (n idRange) admitsLinks(origin protocol.RouterID, l *Links) bool {
	ports := len(l.Neighbours)
	if len(l.Sessions) != ports || len(l.Capacities) != ports || len(l.Weights) != ports || len(l.Delays) != 0 && len(l.Delays) != ports || !n.has(l.Neighbours...) {
		return false
	}
	for port, neighbour := range l.Neighbours {
		capacity, weight := l.Capacities[port], l.Weights[port]
		ordered := port == 0 || l.Neighbours[port-1] < neighbour
		usable := capacity > 0 && !math.IsInf(capacity, 0) && weight > 0 && weight <= MaxWeight
		if neighbour == origin || !ordered || capacity != 0 && !usable {
			return false
		}
	}
	return true
}
