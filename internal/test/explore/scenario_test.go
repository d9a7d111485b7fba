package explore

import (
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/internal/transport/fleet"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// A scenario is a network of A, B, C and D, and what happens to it once the coordinator has sent a grant
// for D and died. Each end of a failing link notices by itself. The faults and the grant come in any order.
type scenario struct {
	links string
	// long links weigh ten times as much as the others.
	long     [][2]protocol.RouterID
	failures [][2]protocol.RouterID
	restarts []protocol.RouterID
}

// batchCounts only repeats what the router holds.
const batchCounts = "explore.unnumbered.received"

// irrelevant is the state that no entry for D depends on, with no traffic and no coordinator.
var irrelevant = []string{
	batchCounts, "reliable.Sender", "reliable.Receiver", "reliable.Set.order", "reliable.Set.head",
	"meter.Meter", "token.uplink.unsent", "agent.advertiser.activity", "agent.advertiser.routingActivity", "linkstate.speaker.meanSize",
}

// newFailureSearch sets no hold-down and no pace, and the routers' clocks stand still: each acts on its news at once.
func newFailureSearch(story scenario, paths int, convergence machine.Convergence) (*failureSearch, *state, error) {
	settings := &machine.Settings{
		Routers: routers, Coordinators: 1, Algorithm: machine.Descent, Token: machine.TokenDestination, MaxMoves: 1, MovesPerChange: -1, Paths: paths, Convergence: convergence,
		Timing: machine.Timing{Retry: time.Hour, Lease: time.Hour, Hello: time.Hour, Dead: time.Hour, Heartbeat: time.Hour, Takeover: time.Hour},
	}
	s := story.newSearch(story.network(), settings, nil)
	first, grant, err := s.startUp()
	if err != nil {
		return nil, nil, err
	}
	s.ignored, s.fields = irrelevant, map[reflect.Type][]int{}
	s.incidents = append([]input{grant}, s.incidents...)
	return s, first, nil
}

func (story scenario) network() *topologies.Network {
	// Routers are numbered as they first appear.
	network := fixture.Sketch("A B C D " + story.links)
	for i, link := range network.Links {
		if slices.Contains(story.long, [2]protocol.RouterID{protocol.RouterID(min(link.From, link.To)), protocol.RouterID(max(link.From, link.To))}) {
			network.Links[i].Weight = 10
		}
	}
	return network
}

// newSearch returns a search whose incidents are the scenario's faults.
func (story scenario) newSearch(network *topologies.Network, settings *machine.Settings, rule agent.Search) *failureSearch {
	ports := provision.Ports(network, 1)
	factory := fleet.Factory(settings, rule, func(router protocol.RouterID) []lsdb.Port { return ports[router] })
	build := func(address protocol.Address, incarnation uint32) machine.Machine {
		if protocol.IsCoordinator(address) {
			return factory(address, incarnation)
		}
		return &unnumbered{factory(address, incarnation), map[channel]uint64{}}
	}
	s := &failureSearch{library: newLibrary(build, 0, batchCounts)}
	for _, link := range story.failures {
		s.incidents = append(s.incidents, s.fromObserver(link[0], &wire.Carrier{Neighbour: link[1]}), s.fromObserver(link[1], &wire.Carrier{Neighbour: link[0]}))
	}
	for _, router := range story.restarts {
		s.incidents, s.restarted[router] = append(s.incidents, s.fromObserver(router, &wire.Poll{})), boot(router, 2)
	}
	for router := range ports {
		for _, port := range ports[router] {
			s.links[router] |= 1 << port.Neighbour
		}
	}
	return s
}

func (l *library) fromObserver(to protocol.Address, body wire.Body) input {
	return l.number(wire.Message{From: protocol.Observer, To: to, Body: body})
}

// startUp runs the network in one fixed order until a grant is on its way. Then the traffic stops, since loads
// would only multiply the states.
func (s *failureSearch) startUp() (first *state, grant input, err error) {
	up := search{library: s.library, seen: map[string]int{}}
	w := up.bootAll()
	notAGrant := func(in input) bool { return up.messages[in].Body.Kind() != protocol.KindGrant }
	up.offer(w, 1, [routers]wire.Rate{a: 60, b: 30}, notAGrant)
	up.apply(w, protocol.Coordinator(0), up.fromObserver(protocol.Coordinator(0), &wire.Poll{}))
	if up.drain(w, notAGrant); len(w.inFlight) != 1 {
		return nil, 0, fmt.Errorf("the coordinator sent %d grants", len(w.inFlight))
	}
	grant = w.inFlight[0]
	up.offer(w, 2, [routers]wire.Rate{}, func(in input) bool { return notAGrant(in) && up.messages[in].To >= 0 })
	first = &state{routers: [routers]*snapshot(w.machines[:routers])}
	for router, at := range first.routers {
		status := up.messages[up.step(at, up.fromObserver(at.address, &wire.Poll{Tables: true})).sent[0]].Body.(*wire.Status)
		first.towardD[router] = hopSet(status.Table[d], lsdb.Entries(status.Splits)[d])
	}
	s.library = up.library
	return first, grant, nil
}
