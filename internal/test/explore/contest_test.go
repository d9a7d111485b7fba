package explore

import (
	"errors"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// A spoke is one of A, B and C, each of which starts out with all its traffic on its link to D.
type spoke struct {
	capacity wire.Rate
	// toD is the traffic that can move, and beyondD that for another spoke, which stays.
	toD, beyondD wire.Rate
	// wants is the next hop that it would like to have toward D. One that wants D makes no move.
	wants protocol.RouterID
}

// A contest is routers that want the path token at the same time. The link from D to A is just full, so the ceiling is 1.
type contest struct {
	spokes [d]spoke
	// tries is how often each router's timers may run out while it has no probe out. Each time it may send one.
	tries uint8

	// These show that the search got somewhere: who moved, who held a lock for another, and the most probes out at once.
	moved, locked [routers]bool
	mostProbes    int
}

// rule takes the place of descent's search, so that the moves do not depend on how that is tuned.
func (k *contest) rule(move agent.Candidate) (score float64, ok bool) {
	return 1, move.Destination == d && move.Gain[0].To != d && move.Gain[0].To == int(k.spokes[move.Router].wants)
}

// newSearch returns the state in which every router has stopped for the first era, and any could open it and probe.
// The faults are those of the scenario.
//
// A router's clock stands still until its timers expire, which takes it past every wait but those for hellos and retries.
func (k *contest) newSearch(story scenario) (*failureSearch, *state, error) {
	const tick = time.Second
	settings := &machine.Settings{
		Routers: routers, Algorithm: machine.Descent, Token: machine.TokenPath, Convergence: machine.Ordered, Threshold: 0.1, MaxMoves: -1, MovesPerChange: -1,
		Timing: machine.Timing{News: time.Millisecond, Lease: tick, Retry: horizon, Hello: horizon, Dead: horizon, Heartbeat: horizon},
	}
	story.links = "A-D B-D C-D"
	for router, spoke := range k.spokes {
		link := [2]protocol.RouterID{min(protocol.RouterID(router), spoke.wants), max(protocol.RouterID(router), spoke.wants)}
		if spoke.wants != d && !slices.Contains(story.long, link) {
			story.links, story.long = fmt.Sprintf("%s %c-%c", story.links, 'A'+link[0], 'A'+link[1]), append(story.long, link)
		}
	}
	const toA = 1000
	network := story.network()
	for i := range network.Links {
		switch link := &network.Links[i]; {
		case link.To == d:
			link.Capacity = float64(k.spokes[link.From].capacity)
		case link.From == d && link.To == a:
			link.Capacity = toA
		default:
			link.Capacity = 1e9
		}
	}
	s := story.newSearch(network, settings, k.rule)
	s.contest, s.retry, s.tick = k, tick, tick

	first := &state{routers: [routers]*snapshot{boot(a, 1), boot(b, 1), boot(c, 1), boot(d, 1)}}
	for router := range protocol.RouterID(routers) {
		s.take(first, router, s.fromObserver(router, &wire.Poll{}))
	}
	s.settle(first)
	for router, rates := range [routers][]wire.Rate{
		a: {b: k.spokes[a].beyondD, d: k.spokes[a].toD},
		b: {c: k.spokes[b].beyondD, d: k.spokes[b].toD},
		c: {b: k.spokes[c].beyondD, d: k.spokes[c].toD},
		d: {a: toA, d: 0},
	} {
		s.take(first, protocol.RouterID(router), s.fromObserver(protocol.RouterID(router), &wire.Offer{Serial: 1, Rates: rates}))
	}
	s.settle(first)
	for router := range protocol.RouterID(routers) {
		s.take(first, router, expiry)
		s.settle(first)
	}
	if first.towardD = [routers]uint8{a: 1 << d, b: 1 << d, c: 1 << d}; slices.ContainsFunc(first.routers[:], func(r *snapshot) bool { return r.isProbing || r.isLocked }) {
		return nil, nil, errors.New("a probe set out before the search began")
	}
	s.ignored, s.fields = irrelevantToProbes, map[reflect.Type][]int{}
	return s, first, nil
}

// mayWait yields the routers whose timers may expire. That ends a probe: the move is made if it is granted, or else called off.
func (k *contest) mayWait(m *state) iter.Seq[protocol.RouterID] {
	return func(yield func(protocol.RouterID) bool) {
		for router, spoke := range k.spokes {
			if (m.routers[router].isProbing || spoke.wants != d && m.tries[router] < k.tries) && !yield(protocol.RouterID(router)) {
				return
			}
		}
	}
}

// noteMove says what is wrong with the loads that the tables now make. After a fault there is no ceiling until the next era.
func (k *contest) noteMove(m *state, mover protocol.RouterID) string {
	if k.moved[mover] = true; m.happened != 0 {
		return ""
	}
	reached := closure(m.towardD)
	for router, spoke := range k.spokes {
		load := spoke.beyondD
		for source := range k.spokes {
			if m.towardD[router] == 1<<d && (source == router || reached[source]>>router&1 == 1) {
				load += k.spokes[source].toD
			}
		}
		if load > spoke.capacity {
			return fmt.Sprintf("a link passes the ceiling, with %d of %d from %d to D,", load, spoke.capacity, router)
		}
	}
	return ""
}

// leavesLock reports whether a lock is held that no message and no prober is left to end.
func (k *contest) leavesLock(m *state) bool {
	probes, isLocked := 0, false
	for router, at := range m.routers {
		if isLocked = isLocked || at.isLocked; at.isProbing {
			probes++
		} else if at.isLocked {
			k.locked[router] = true
		}
	}
	k.mostProbes = max(k.mostProbes, probes)
	return isLocked && probes == 0 && len(m.inFlight) == 0
}

// irrelevantToProbes is the numbering of batches, what only a poll reads, and the draws of waits that are all shorter than a tick.
var irrelevantToProbes = []string{
	batchCounts, "reliable.Sender", "reliable.Receiver", "reliable.Set.order", "reliable.Set.head",
	"agent.advertiser.activity", "agent.advertiser.routingActivity", "linkstate.speaker.meanSize", "pathtoken.client.draws",
}
