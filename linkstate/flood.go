package linkstate

import (
	"cmp"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// maxBatchBytes keeps an update well under the transport's limit.
const maxBatchBytes = wire.MaxMessageBytes / 4

func (s *speaker) Advertise(now time.Duration, loads *wire.Loads, overrides *wire.Overrides, out *machine.Effects) [][]byte {
	var fresh [][]byte
	originate := func(a *wire.Advertisement) { fresh = append(fresh, s.originate(now, a, out)) }
	if s.database.Get(s.self, lsdb.LinksPart).GetLinks().GetGeneration() != s.generation {
		links := lsdb.LinksOf(s.ports, s.Session)
		links.Generation = s.generation
		originate(&wire.Advertisement{Part: &wire.Advertisement_Links{Links: links}})
	}
	if loads == nil {
		return fresh
	}
	if old := s.database.Get(s.self, lsdb.LoadsPart).GetLoads(); old == nil || !slices.Equal(old.Rates, loads.Rates) || old.Progress != loads.Progress && !proto.Equal(old.Progress, loads.Progress) {
		originate(&wire.Advertisement{Part: &wire.Advertisement_Loads{Loads: loads}})
	}
	old := s.database.Get(s.self, lsdb.OverridesPart).GetOverrides()
	if old == nil && s.incarnation > 1 || old.GetGrantedUnder() != overrides.GrantedUnder ||
		!slices.Equal(old.GetDestinations(), overrides.Destinations) || !slices.Equal(old.GetVias(), overrides.Vias) || !slices.Equal(old.GetWeights(), overrides.Weights) {
		originate(&wire.Advertisement{Part: &wire.Advertisement_Overrides{Overrides: overrides}})
	}
	return fresh
}

func (s *speaker) Refresh(now time.Duration, loads *wire.Loads, out *machine.Effects) []byte {
	return s.originate(now, &wire.Advertisement{Part: &wire.Advertisement_Loads{Loads: loads}}, out)
}

func (s *speaker) AdvertiseReserved(now time.Duration, reserved []wire.Rate, out *machine.Effects) [][]byte {
	if slices.Equal(s.database.Get(s.self, lsdb.ReservedPart).GetReserved().GetRates(), reserved) {
		return nil
	}
	return [][]byte{s.originate(now, &wire.Advertisement{Part: &wire.Advertisement_Reserved{Reserved: &wire.Loads{Rates: reserved}}}, out)}
}

func (s *speaker) originate(now time.Duration, a *wire.Advertisement, out *machine.Effects) []byte {
	s.sequence++
	a.Origin, a.Incarnation, a.Sequence = s.self, s.incarnation, s.sequence
	lsa := lsdb.NewLSA(a)
	s.database.Install(lsa)
	if s.settings.Flood == machine.FloodBroadcast && !lsa.IsLinks() {
		s.unpublished = cmp.Or(s.unpublished, &wire.Update{})
		lsdb.Bundle(s.unpublished, lsa)
	} else {
		s.flood(now, lsa, s.self)
	}
	out.Originated++
	return lsa.Raw()
}

func (s *speaker) receiveUpdate(now time.Duration, port int, update *wire.Update) {
	from, sender := &s.neighbours[port], s.ports[port].Neighbour
	from.deadAt = now + s.timing.Dead
	from.sender.Acknowledge(now, update.Ack, s.timing)
	from.receiver.Accept(now, update.Number, update, s.timing, func(update *wire.Update) {
		for lsa := range s.database.Unbundle(update) {
			// A router is the only authority on itself. What comes back is its
			// own, or from an earlier incarnation and about to be replaced.
			if lsa.Router() == s.self {
				continue
			}
			if s.database.Install(lsa) {
				s.flood(now, lsa, sender)
			}
			if !s.database.At(lsa.Key()).Supersedes(lsa) {
				from.pending.Remove(lsa.Key())
			}
		}
	})
}

func (s *speaker) flood(now time.Duration, lsa *lsdb.LSA, from protocol.RouterID) {
	if lsa.IsLinks() {
		s.floodFully(now)
	}
	for port := range s.neighbours {
		switch n, to := &s.neighbours[port], s.ports[port].Neighbour; {
		case to == from || to == lsa.Router() || n.session == 0:
		case n.pruned:
			n.passedOver = true
		default:
			n.enqueue(lsa.Key(), now+s.delay(from, to))
		}
	}
}

// exchangeDatabase sends a new neighbour everything: after a partition or a
// restart there is no telling what it missed.
func (s *speaker) exchangeDatabase(now time.Duration, n *neighbour) {
	for lsa := range s.database.All() {
		n.enqueue(lsa.Key(), now+s.timing.Pace)
	}
}

func (n *neighbour) enqueue(key int32, by time.Duration) {
	if n.pending.Len() == 0 || by < n.floodAt {
		n.floodAt = by
	}
	n.pending.Add(key)
}

func (n *neighbour) floodDeadline() time.Duration {
	if n.pending.Len() == 0 || n.sender.Full() {
		return machine.Never
	}
	return n.floodAt
}

func (s *speaker) tickFlooding(now time.Duration, port int, out *machine.Effects) {
	n, to := &s.neighbours[port], s.ports[port].Neighbour
	for _, update := range n.sender.Overdue(now, s.timing) {
		out.Send(s.self, to, update)
	}
	for now >= n.floodDeadline() {
		update := &wire.Update{
			Session: n.session, Number: n.sender.Next(), Ack: n.receiver.Ack(),
			Advertisements: make([]byte, 0, min(n.pending.Len()*s.meanSize+s.meanSize, maxBatchBytes)),
		}
		for n.pending.Len() > 0 && len(update.Advertisements) < maxBatchBytes {
			lsdb.Bundle(update, s.database.At(n.pending.Pop()))
		}
		s.meanSize = len(update.Advertisements)/int(update.Count) + 8
		n.sender.Sent(now, update, s.timing)
		out.Send(s.self, to, update)
	}
	if now >= n.receiver.Deadline() {
		out.Send(s.self, to, &wire.Ack{Session: n.session, Through: n.receiver.Ack()})
	}
}
