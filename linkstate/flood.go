package linkstate

import (
	"cmp"
	"slices"
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// maxBatchBytes keeps an update well under the transport's limit.
const maxBatchBytes = protocol.MaxMessageBytes / 4

// Advertise floods each part of the router's state that differs from what it
// last said, and returns the new advertisements in their wire form.
func (s *Speaker) Advertise(now time.Duration, loads *protocol.Loads, overrides *protocol.Overrides, out *protocol.Effects) [][]byte {
	var fresh [][]byte
	originate := func(a *protocol.Advertisement) { fresh = append(fresh, s.originate(now, a, out)) }
	if s.database.get(s.self, linksPart).GetLinks().GetGeneration() != s.generation {
		links := LinksOf(s.ports, s.Session)
		links.Generation = s.generation
		originate(&protocol.Advertisement{Part: &protocol.Advertisement_Links{Links: links}})
	}
	// Until there is traffic there is nothing more to say, unless an earlier incarnation has said it.
	if loads.GetTraffic() == 0 && s.incarnation == 1 {
		return fresh
	}
	if old := s.database.get(s.self, loadsPart).GetLoads(); old == nil || old.Traffic != loads.Traffic || !slices.Equal(old.Rates, loads.Rates) {
		originate(&protocol.Advertisement{Part: &protocol.Advertisement_Loads{Loads: loads}})
	}
	old := s.database.get(s.self, overridesPart).GetOverrides()
	if old == nil && s.incarnation > 1 || old.GetGrantedUnder() != overrides.GrantedUnder ||
		!slices.Equal(old.GetDestinations(), overrides.Destinations) || !slices.Equal(old.GetVias(), overrides.Vias) {
		originate(&protocol.Advertisement{Part: &protocol.Advertisement_Overrides{Overrides: overrides}})
	}
	return fresh
}

// Refresh floods loads whether or not they have changed.
func (s *Speaker) Refresh(now time.Duration, loads *protocol.Loads, out *protocol.Effects) []byte {
	return s.originate(now, &protocol.Advertisement{Part: &protocol.Advertisement_Loads{Loads: loads}}, out)
}

// AdvertiseReserved is Advertise for the bandwidth that LSPs hold.
func (s *Speaker) AdvertiseReserved(now time.Duration, reserved []protocol.Rate, out *protocol.Effects) [][]byte {
	if slices.Equal(s.database.get(s.self, reservedPart).GetReserved().GetRates(), reserved) {
		return nil
	}
	return [][]byte{s.originate(now, &protocol.Advertisement{Part: &protocol.Advertisement_Reserved{Reserved: &protocol.Loads{Rates: reserved}}}, out)}
}

func (s *Speaker) originate(now time.Duration, a *protocol.Advertisement, out *protocol.Effects) []byte {
	s.sequence++
	a.Origin, a.Incarnation, a.Sequence = s.self, s.incarnation, s.sequence
	lsa := newLSA(a, protocol.MustMarshal(a))
	s.database.install(lsa)
	if s.settings.Flood == protocol.FloodBroadcast && lsa.part != linksPart {
		s.unpublished = cmp.Or(s.unpublished, &protocol.Update{})
		bundle(s.unpublished, lsa)
	} else {
		s.flood(now, lsa, s.self)
	}
	out.Originated++
	return lsa.raw
}

// Own returns the router's current advertisements in their wire form.
func (s *Speaker) Own() [][]byte {
	var own [][]byte
	for p := range parts {
		if lsa := s.database.lsas[keyOf(s.self, p)]; lsa != nil {
			own = append(own, lsa.raw)
		}
	}
	return own
}

// LinksOf describes a router's ports, given the session on each.
func LinksOf(ports []Port, session func(port int) uint64) *protocol.Links {
	links := &protocol.Links{}
	for i, port := range ports {
		links.Neighbours = append(links.Neighbours, port.Neighbour)
		links.Sessions = append(links.Sessions, session(i))
		links.Capacities = append(links.Capacities, port.Capacity)
		links.Weights = append(links.Weights, port.Weight)
	}
	return links
}

func (s *Speaker) receiveUpdate(now time.Duration, port int, update *protocol.Update) {
	from, sender := &s.neighbours[port], s.ports[port].Neighbour
	from.deadAt = now + s.timing.Dead
	from.sender.Acknowledge(now, update.Ack, s.timing)
	from.receiver.Accept(now, update.Number, update, s.timing, func(update *protocol.Update) {
		for lsa := range s.database.cache.unbundle(update) {
			// A router is the only authority on itself. What comes back is its
			// own, or from an earlier incarnation and about to be replaced.
			if lsa.origin() == s.self {
				continue
			}
			if s.database.install(lsa) {
				s.flood(now, lsa, sender)
			}
			if !s.database.lsas[lsa.key].supersedes(lsa) {
				from.pending.Remove(lsa.key)
			}
		}
	})
}

func (s *Speaker) flood(now time.Duration, lsa *lsa, from protocol.RouterID) {
	if lsa.part == linksPart {
		s.floodFully(now)
	}
	for port := range s.neighbours {
		switch n, to := &s.neighbours[port], s.ports[port].Neighbour; {
		case to == from || to == lsa.origin() || n.session == 0:
		case n.pruned:
			n.passedOver = true
		default:
			n.enqueue(lsa.key, now+s.delay(from, to))
		}
	}
}

// exchangeDatabase sends a new neighbour everything: after a partition or a
// restart there is no telling what it missed.
func (s *Speaker) exchangeDatabase(now time.Duration, n *neighbour) {
	for _, lsa := range s.database.lsas {
		if lsa != nil {
			n.enqueue(lsa.key, now+s.timing.Pace)
		}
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
		return protocol.Never
	}
	return n.floodAt
}

func (s *Speaker) tickFlooding(now time.Duration, port int, out *protocol.Effects) {
	n, to := &s.neighbours[port], s.ports[port].Neighbour
	for _, update := range n.sender.Overdue(now, s.timing) {
		out.Send(s.self, to, update)
	}
	for now >= n.floodDeadline() {
		update := &protocol.Update{
			Session: n.session, Number: n.sender.Next(), Ack: n.receiver.Ack(),
			Advertisements: make([]byte, 0, min(n.pending.Len()*s.meanSize+s.meanSize, maxBatchBytes)),
		}
		for n.pending.Len() > 0 && len(update.Advertisements) < maxBatchBytes {
			bundle(update, s.database.lsas[n.pending.Pop()])
		}
		s.meanSize = len(update.Advertisements)/int(update.Count) + 8
		n.sender.Sent(now, update, s.timing)
		out.Send(s.self, to, update)
	}
	if now >= n.receiver.Deadline() {
		out.Send(s.self, to, &protocol.Ack{Session: n.session, Through: n.receiver.Ack()})
	}
}
