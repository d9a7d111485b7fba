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

const (
	// maxBatchBytes keeps an update well under the transport's limit.
	maxBatchBytes = wire.MaxMessageBytes / 4
	// largeBatchBytes is the size from which an update is acknowledged at once, since its sender must keep it until then.
	largeBatchBytes = 16 << 10
)

func (s *speaker) Advertise(now time.Duration, loads *wire.Loads, overrides *wire.Overrides, out *machine.Effects) [][]byte {
	var fresh [][]byte
	originate := func(a *wire.Advertisement) { fresh = append(fresh, s.originate(now, a, out)) }
	if !s.hasAdvertisedLinks() {
		links := lsdb.LinksOf(s.ports, s.Session)
		links.Generation = s.generation
		originate(&wire.Advertisement{Part: &wire.Advertisement_Links{Links: links}})
	}
	if loads == nil {
		return fresh
	}
	if old := s.database.Get(s.self, lsdb.LoadsPart).GetLoads(); old == nil || old.Rounded != loads.Rounded || !slices.Equal(old.Rates, loads.Rates) || old.Progress != loads.Progress && !proto.Equal(old.Progress, loads.Progress) {
		originate(&wire.Advertisement{Part: &wire.Advertisement_Loads{Loads: loads}})
	}
	old := s.database.Get(s.self, lsdb.OverridesPart).GetOverrides()
	if old == overrides {
		return fresh
	}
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
	a.Origin, a.Incarnation = s.self, s.incarnation
	lsa, isWhole := s.database.Originate(a)
	if s.settings.Flood == machine.FloodBroadcast && !lsa.IsLinks() {
		// Nothing acknowledges a broadcast, so there is no telling who has the one before.
		s.unpublished = cmp.Or(s.unpublished, &lsdb.Bundle{Update: &wire.Update{}})
		s.unpublished.Add(lsa, true)
	} else {
		s.flood(now, lsa, isWhole, s.self)
	}
	out.Originated++
	return lsa.Raw()
}

func (s *speaker) receiveUpdate(now time.Duration, port int, update *wire.Update) {
	from, sender := &s.neighbours[port], s.ports[port].Neighbour
	from.deadAt = now + s.timing.Dead
	from.sender.Acknowledge(now, update.Ack, s.timing)
	from.receiver.Accept(now, update.Number, update, s.timing, func(update *wire.Update) {
		for lsa, isWhole := range s.database.Unbundle(update) {
			// A router is the only authority on itself. What comes back is its
			// own, or from an earlier incarnation and about to be replaced.
			if lsa.Router() == s.self {
				continue
			}
			if s.database.Install(lsa) {
				s.flood(now, lsa, isWhole, sender)
			} else if s.database.At(lsa.Key()).Supersedes(lsa) {
				continue
			}
			from.dequeue(lsa.Key())
		}
		s.followStart(now, port, update)
	})
	if len(update.Advertisements) >= largeBatchBytes {
		from.receiver.Hasten(now)
	}
}

// flood passes on a difference as it came. Every neighbour has been sent the advertisement before it, has sent
// that here, or is still owed it. So only one that is still owed needs this one whole.
func (s *speaker) flood(now time.Duration, lsa *lsdb.LSA, isWhole bool, from protocol.RouterID) {
	if lsa.IsLinks() && (!s.isStarting || lsa.ShowsLoss()) {
		s.floodFully(now)
	}
	for port := range s.neighbours {
		switch n, to := &s.neighbours[port], s.ports[port].Neighbour; {
		case to == from || to == lsa.Router() || n.session == 0:
		case n.pruned:
			n.passedOver = true
		case n.pending.Len() > 0 && n.floodAt <= now:
			n.enqueue(lsa.Key(), isWhole, now)
		default:
			n.enqueue(lsa.Key(), isWhole, now+s.delay(now, from, to))
		}
	}
}

// exchangeDatabase sends a new neighbour everything: after a partition or a
// restart there is no telling what it missed.
func (s *speaker) exchangeDatabase(now time.Duration, n *neighbour) {
	for lsa := range s.database.All() {
		n.enqueue(lsa.Key(), true, now+s.timing.Pace)
	}
}

func (n *neighbour) enqueue(key int32, isWhole bool, by time.Duration) {
	if n.pending.Len() == 0 || by < n.floodAt {
		n.floodAt = by
	}
	if !n.pending.Add(key) || isWhole {
		n.whole.Add(key)
	}
}

func (n *neighbour) dequeue(key int32) {
	if n.pending.Remove(key) {
		n.whole.Remove(key)
	}
}

func (n *neighbour) floodDeadline() time.Duration {
	switch {
	case n.sender.Full() || n.session == 0:
		return machine.Never
	case n.owesExplore || n.owesEcho:
		return 0
	case n.pending.Len() == 0 || n.isHeld:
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
		update := &wire.Update{Session: n.session, Number: n.sender.Next(), Ack: n.receiver.Ack(), Explores: n.owesExplore}
		if !n.isHeld {
			s.fill(update, n)
		}
		update.Echoes = n.owesEcho && n.pending.Len() == 0
		n.owesExplore, n.owesEcho = false, n.owesEcho && !update.Echoes
		n.sender.Sent(now, update, s.timing)
		out.Send(s.self, to, update)
	}
	if now >= n.receiver.Deadline() {
		out.Send(s.self, to, &wire.Ack{Session: n.session, Through: n.receiver.Ack()})
	}
}

func (s *speaker) fill(update *wire.Update, n *neighbour) {
	update.Advertisements = make([]byte, 0, min(n.pending.Len()*s.meanSize, maxBatchBytes)+4*s.meanSize)
	for bundle := (lsdb.Bundle{Update: update}); n.pending.Len() > 0 && len(update.Advertisements) < maxBatchBytes; {
		key := n.pending.Take()
		bundle.Add(s.database.At(key), n.whole.Remove(key))
	}
	s.meanSize = len(update.Advertisements)/max(int(update.Count), 1) + 4
}
