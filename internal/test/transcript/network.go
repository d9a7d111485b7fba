package transcript

import (
	"fmt"
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/coordinator"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// network is the machines and the messages between them. Unlike transport.Sim it can stop
// between steps, and keep a message back until it is told to deliver it.
type network struct {
	names    names
	settings *machine.Settings
	ports    [][]lsdb.Port
	cache    *lsdb.Cache
	nodes    []*node
	// script is nil if the routers search for themselves.
	script   *script
	narrator narrator

	offered map[pair]wire.Rate
	version uint32

	now                 time.Duration
	inFlight, delivered []wire.Message
	rules               []*rule
	watched             []selector
	cut                 []pair
}

type node struct {
	address     protocol.Address
	incarnation uint32
	// machine is nil after a crash.
	machine machine.Machine
	paused  bool
	inbox   []wire.Message
}

func (n *node) crash() { n.machine, n.paused, n.inbox = nil, false, nil }

func (n *node) running() bool { return n.machine != nil && !n.paused }

// node is nil for the observer, whose part the story plays.
func (n *network) node(address protocol.Address) *node {
	if i := slices.IndexFunc(n.nodes, func(node *node) bool { return node.address == address }); i >= 0 {
		return n.nodes[i]
	}
	return nil
}

func (n *network) address(name string) (protocol.Address, error) {
	for _, node := range n.nodes {
		if n.names.of(node.address) == name {
			return node.address, nil
		}
	}
	return 0, fmt.Errorf("unknown machine %q", name)
}

func (n *network) areNeighbours(ends pair) bool {
	return slices.ContainsFunc(n.ports[ends.from], func(port lsdb.Port) bool { return port.Neighbour == ends.to })
}

func (n *network) boot(node *node) {
	node.crash()
	node.incarnation++
	boot := machine.Boot{Address: node.address, Incarnation: node.incarnation, Settings: n.settings, Cache: n.cache}
	switch {
	case node.address == protocol.Store:
		node.machine = new(transport.MemoryStore)
	case protocol.IsCoordinator(node.address):
		node.machine = coordinator.New(boot)
	default:
		var search agent.Search
		if n.script != nil {
			search = n.script.search
		}
		boot.Ports = n.ports[node.address]
		node.machine = agent.New(boot, search)
		n.offer(node.address)
	}
}

// run lets time pass. It takes at least one latency to get from one instant to the next.
func (n *network) run(duration time.Duration) {
	for end := n.now + duration; n.now < end; {
		for _, m := range n.inFlight {
			if node := n.node(m.To); node != nil && node.machine != nil {
				node.inbox = append(node.inbox, m)
			}
		}
		n.inFlight = nil
		next := end
		for _, node := range n.nodes {
			if node.running() {
				n.drive(node)
				next = min(next, node.machine.Deadline())
			}
		}
		if len(n.inFlight) > 0 {
			next = n.now
		}
		n.now = max(next, n.now+transport.SimLatency)
	}
}

func (n *network) drive(node *node) {
	if len(node.inbox) == 0 && n.now < node.machine.Deadline() {
		return
	}
	var out machine.Effects
	for _, m := range node.inbox {
		n.delivered = append(n.delivered, m)
		n.narrator.arrival(m, slices.ContainsFunc(n.watched, func(s selector) bool { return s.matches(m) }))
		node.machine.Receive(n.now, m, &out)
	}
	node.inbox = nil
	node.machine.Tick(n.now, &out)
	for _, event := range out.Events {
		n.narrator.event(node.address, event)
		if event.Type == machine.EventGrant && n.script != nil {
			n.script.granted(move{event.Router, event.Destination, event.To})
		}
	}
	for _, m := range out.Messages {
		n.narrator.departure(m)
		n.send(m)
	}
}

func (n *network) send(m wire.Message) {
	i := slices.IndexFunc(n.rules, func(r *rule) bool { return r.matches(m) })
	switch {
	case m.To == protocol.Broadcast:
		for m.To = 0; int(m.To) < len(n.names); m.To++ {
			if m.To != m.From {
				n.send(m)
			}
		}
	case m.CrossesALink() && slices.Contains(n.cut, pair{m.From, m.To}):
	case m.Body.Kind() == protocol.KindCall && n.script != nil && len(n.script.moves) == 0:
	case i < 0:
		n.inFlight = append(n.inFlight, m)
	case n.rules[i].keeps:
		n.rules[i].kept = append(n.rules[i].kept, m)
	}
}
