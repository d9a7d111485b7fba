package pathtoken

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// locks are a router's part in the moves whose traffic passes it, its own included.
type locks struct {
	holds []*hold
}

// hold is a shared lock on one entry, and a reservation on the links that the move loads. It ends when
// the move's rates have passed, when the move is called off, or with the topology. It never ends on a timer.
type hold struct {
	probe  *wire.Probe
	parent protocol.RouterID
	// awaited counts the branches that have not answered, and answer gathers what the others said.
	awaited int
	answer  *wire.Probe
	// ways counts the paths by which the move's rates have come.
	ways uint64
}

func (l *locks) find(id uint64) *hold {
	if i := slices.IndexFunc(l.holds, func(h *hold) bool { return h.probe.Id == id }); i >= 0 {
		return l.holds[i]
	}
	return nil
}

func (l *locks) free(h *hold) {
	l.holds = slices.DeleteFunc(l.holds, func(other *hold) bool { return other == h })
}

func (l *locks) isLocked(destination protocol.RouterID) bool {
	return slices.ContainsFunc(l.holds, func(h *hold) bool { return h.probe.Destination == destination })
}

// booked is what the holds may yet add to a link, and what they mean to change it by. The first counts
// links that both paths share too: there the relief may arrive ahead of the gain that cancels it.
func (l *locks) booked(via protocol.RouterID) (reserved, change wire.Rate) {
	for _, h := range l.holds {
		for _, b := range h.probe.Stops[0].Bookings {
			if b.Via == via {
				reserved, change = reserved+b.Reserve, change+b.Change
			}
		}
	}
	return reserved, change
}

// branches yields the stops of each subtree below the first stop.
func branches(stops []*wire.Stop) (subtrees [][]*wire.Stop) {
	for rest := stops[1:]; len(rest) > 0; {
		size := min(1+int(rest[0].Below), len(rest))
		subtrees, rest = append(subtrees, rest[:size]), rest[size:]
	}
	return subtrees
}

func (c *client) receiveProbe(now time.Duration, from protocol.RouterID, p *wire.Probe, out *machine.Effects) {
	switch h := c.find(p.Id); {
	case p.Word == wire.Word_ASK:
		c.visit(now, from, p, out)
	case h == nil:
	case p.Word == wire.Word_CANCEL:
		c.cancel(h, from)
	case p.Word == wire.Word_HELD:
		h.answer.Readings, h.answer.Contended = append(h.answer.Readings, p.Readings...), h.answer.Contended || p.Contended
		if h.awaited--; h.awaited == 0 {
			c.reply(now, h.parent, h.answer, out)
		}
	default:
		// The prober can never have the whole token now, so its word is not needed.
		c.cancel(h, from)
		c.reply(now, h.parent, p, out)
	}
}

// visit takes a probe's lock and reservation here, and sends it on.
func (c *client) visit(now time.Duration, parent protocol.RouterID, p *wire.Probe, out *machine.Effects) {
	answer := c.examine(p)
	if answer.Word == wire.Word_HELD {
		subtrees := branches(p.Stops)
		c.holds = append(c.holds, &hold{probe: p, parent: parent, awaited: len(subtrees), answer: answer})
		for _, stops := range subtrees {
			c.send(stops[0].Router, &wire.Probe{Id: p.Id, Topology: p.Topology, Destination: p.Destination, Ceiling: p.Ceiling, Stops: stops})
		}
		if len(subtrees) > 0 {
			return
		}
	}
	c.reply(now, parent, answer, out)
}

// examine checks the prober's plan, which rests on a flooded view, against what is really here.
func (c *client) examine(p *wire.Probe) *wire.Probe {
	stop, answer := p.Stops[0], &wire.Probe{Id: p.Id, Word: wire.Word_HELD}
	isMoving := c.attempt != nil && c.attempt.grant.Destination == p.Destination && c.attempt.grant.Id != p.Id
	if isMoving || p.Topology != c.topology || c.settledOn != c.topology || !slices.Equal(c.router.Entry(p.Destination), lsdb.EntryOf(stop.Hops, stop.Via)) {
		return &wire.Probe{Id: p.Id, Word: wire.Word_BUSY}
	}
	for _, b := range stop.Bookings {
		port, ok := c.node.Speaker.PortTo(b.Via)
		if !ok {
			return &wire.Probe{Id: p.Id, Word: wire.Word_BUSY}
		}
		if b.Change == 0 {
			continue
		}
		load := c.router.Occupied(port)
		reserved, change := c.booked(b.Via)
		if b.Change > 0 && float64(load+reserved+b.Change)/c.node.Ports[port].Capacity > p.Ceiling {
			return &wire.Probe{Id: p.Id, Word: wire.Word_FULL, Contended: reserved > 0}
		}
		if b.Change > 0 {
			load = max(load+change, 0)
		}
		answer.Readings = append(answer.Readings, &wire.Reading{From: c.node.ID, To: b.Via, Load: wire.Capped(load)})
		answer.Contended = answer.Contended || reserved > 0 || change != 0
	}
	return answer
}

func (c *client) reply(now time.Duration, parent protocol.RouterID, answer *wire.Probe, out *machine.Effects) {
	if parent == c.node.ID {
		c.decide(now, answer, out)
	} else {
		c.send(parent, answer)
	}
}

// cancel frees a hold, here and below, except on the side that the word came from.
func (c *client) cancel(h *hold, from protocol.RouterID) {
	c.free(h)
	for _, stops := range branches(h.probe.Stops) {
		if stops[0].Router != from {
			c.send(stops[0].Router, &wire.Probe{Id: h.probe.Id, Word: wire.Word_CANCEL})
		}
	}
}

// Marked frees a hold once its move's rates have come by all the ways that there are.
func (c *client) Marked(mark wire.Mark) {
	if h := c.find(mark.Grant); h != nil {
		if h.ways += mark.Paths; h.ways == h.probe.Stops[0].Ways {
			c.free(h)
		}
	}
}
