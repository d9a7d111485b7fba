// Package pathtoken lets routers balance with no coordinator: a router gathers the token for a move
// from the routers along its old and its new path.
//
// Safety lies in lock.go, and in era.go for the peak. The rest only decides when to try what:
// pass.go follows the passes of the search, and prober.go makes one move at a time.
package pathtoken

import (
	"time"

	"github.com/spillway-te/spillway/agent/internal/node"
	"github.com/spillway-te/spillway/agent/internal/token"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Router is what the path token needs of a router.
type Router interface {
	token.Router
	Entry(destination protocol.RouterID) lsdb.Entry
	// Flow is all that the router forwards toward a destination.
	Flow(destination protocol.RouterID) wire.Rate
	// Occupied is all that leaves by a port, with what LSPs have reserved.
	Occupied(port int) wire.Rate
	// Imbalance sums to zero over a component exactly when no change of rate is on its way.
	Imbalance() uint64
	// ProgressChanged asks for the client's Progress to be flooded.
	ProgressChanged(now time.Duration)
}

type client struct {
	node   *node.Node
	router Router
	// trunks is by port.
	trunks []reliable.Trunk[*wire.Probe]
	// topology names the links and the epoch that the table was last computed on.
	topology uint64
	// seen is the view on which the router last planned to think. thinkAt is when it will, and thoughtAt when it last did.
	seen               uint64
	thinkAt, thoughtAt time.Duration
	draws              uint64

	locks
	eras
	passes
	detours
	prober
	lspMover
	allowance
}

// New returns the client of a router that has just booted.
func New(n *node.Node, router Router) token.Client {
	return &client{
		node: n, router: router, trunks: make([]reliable.Trunk[*wire.Probe], len(n.Ports)), thinkAt: machine.Never,
		eras: eras{calmAt: machine.Never}, passes: newPasses(n.Settings), lspMover: lspMover{relieveAt: machine.Never, movedAside: map[uint64]bool{}},
	}
}

func (c *client) Receive(now time.Duration, m wire.Message, out *machine.Effects) bool {
	batch, isProbes := m.Body.(*wire.Probes)
	if !isProbes {
		return false
	}
	if port, ok := c.node.PortInSession(m.From, batch.Session); ok {
		c.trunks[port].Receive(now, reliable.Batch[*wire.Probe]{Number: batch.Number, Ack: batch.Ack, Items: batch.Probes}, c.node.Timing, func(p *wire.Probe) {
			c.receiveProbe(now, m.From, p, out)
		})
	}
	return true
}

// send loses a probe if the adjacency is down. That is a change of topology, which ends all locks.
func (c *client) send(to protocol.RouterID, p *wire.Probe) {
	if port, ok := c.node.Speaker.PortTo(to); ok && c.node.Speaker.Session(port) != 0 {
		c.trunks[port].Add(p)
	}
}

func (c *client) ResetPort(port int) { c.trunks[port] = reliable.Trunk[*wire.Probe]{} }

func (c *client) Tick(now time.Duration, out *machine.Effects) {
	if !c.node.Running {
		return
	}
	c.followTopology(now, out)
	c.followOwnTraffic(now)
	c.tickAttempt(now, out)
	if view := c.viewDigest(); view != c.seen {
		c.seen = view
		c.noteTables(now)
		c.thinkSoon(now)
	}
	if now >= c.thinkDeadline() && c.attempt == nil {
		c.thinkAt, c.thoughtAt = machine.Never, now
		c.think(now, out)
	}
	if imbalance := c.imbalance(); imbalance != c.toldImbalance {
		c.toldImbalance = imbalance
		c.router.ProgressChanged(now)
	}
	c.tickLSPs(now, out)
	for port := range c.trunks {
		c.trunks[port].Flush(now, c.node.Timing, func(b reliable.Batch[*wire.Probe]) {
			out.Send(c.node.ID, c.node.Ports[port].Neighbour, &wire.Probes{Session: c.node.Speaker.Session(port), Number: b.Number, Ack: b.Ack, Probes: b.Items})
		})
	}
}

// followTopology ends every lock with the version of its entry. The entry now changes only by taking
// a higher version, and so cannot lead back to a prober that still has the old one.
func (c *client) followTopology(now time.Duration, out *machine.Effects) {
	if topology := wire.Mix(c.node.Topology.Digest, c.router.Epoch()); topology != c.topology {
		c.giveUp(out)
		c.topology, c.holds = topology, nil
		c.era, c.isOpen = 0, false
		c.pass, c.announced, c.finished, c.detours = 0, 0, 0, detours{}
	}
	if c.settledOn != c.topology && c.node.Topology.Closed && c.router.RoutingIdle() {
		c.settledOn = c.topology
		c.router.ProgressChanged(now)
	}
}

// think acts on the view as it is now.
func (c *client) think(now time.Duration, out *machine.Effects) {
	others, agreed := c.poll()
	if !agreed || !c.followEra(now, others, out) {
		return
	}
	switch c.followPass(now, others); {
	case c.isCustom():
		c.tryCustomMove(now, out)
	case !c.isSearching():
	case c.current().kind == bidding:
		c.placeBid(now)
	case c.current().kind == leaving:
		c.leave(now, others, out)
	case !c.tryAMove(now, out):
		c.finishPass(now)
	default:
		c.reopenPass(now)
	}
}

func (c *client) isLarge() bool { return c.node.Settings.Routers >= scoring.LargeNetwork }

// draw is a time up to a limit. It depends only on the seed and the router, so that a run replays.
func (c *client) draw(limit time.Duration) time.Duration {
	c.draws++
	return time.Duration(wire.Mix(wire.Mix(c.node.Settings.Seed, uint64(c.node.ID)), c.draws) % uint64(limit))
}

func (c *client) Deadline() time.Duration {
	deadline := c.thinkDeadline()
	if c.attempt != nil {
		deadline = c.attempt.deadline
	}
	for port := range c.trunks {
		deadline = min(deadline, c.trunks[port].Deadline())
	}
	return min(deadline, c.calmAt, c.relieveAt)
}

func (c *client) Idle() bool {
	for port := range c.trunks {
		if !c.trunks[port].Idle() {
			return false
		}
	}
	return !c.node.Running || c.isOpen && !c.isSearching() && len(c.holds) == 0 && min(c.thinkAt, c.calmAt, c.relieveAt) == machine.Never
}

func (*client) Advertised(*wire.Report) {}
