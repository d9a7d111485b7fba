package observer

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

type phase int

const (
	// pausing lets some time pass between polls.
	pausing phase = iota
	// askingLeader spares the routers a poll while the coordinator is still busy.
	askingLeader
	// askingLaggard does the same where there is none, for as long as one router is.
	askingLaggard
	firstPoll
	secondPoll
)

// polls observe convergence: two polls in a row must find every machine idle, all
// databases of a component equal, every fault noticed, and nothing done in between.
type polls struct {
	phase             phase
	poll              uint64
	pollAt            time.Duration
	asked             map[protocol.Address]bool
	answers, previous map[protocol.Address]*wire.Status
	// laggard is the last router that a poll found busy.
	laggard protocol.RouterID
}

func (o *Observer) receiveStatus(from protocol.Address, status *wire.Status) {
	if status.Poll == o.poll && o.asked[from] {
		delete(o.asked, from)
		o.answers[from] = status
	}
}

func (o *Observer) polling() bool {
	return !o.started() || o.awaitsRest() && (o.requestsDone() || o.hasMoreSteps())
}

func (o *Observer) pollDeadline() time.Duration {
	if !o.polling() {
		return machine.Never
	}
	return o.pollAt
}

func (o *Observer) pausePolls(now time.Duration) {
	o.phase, o.asked, o.pollAt = pausing, nil, now+6*time.Millisecond+2*(o.timing.HoldDown-o.timing.Spread)
}

// tickPolls reports whether the network is at rest.
func (o *Observer) tickPolls(now time.Duration, out *machine.Effects) bool {
	answered := o.phase != pausing && len(o.asked) == 0
	switch {
	case !o.polling() || !answered && now < o.pollAt:
	case !answered && o.hasLeader():
		o.ask(now, askingLeader, out)
	case !answered && o.injector.IsUp(o.laggard):
		o.ask(now, askingLaggard, out)
	case !answered, o.phase == askingLaggard && o.seemsToRest(o.laggard, o.injector.Served()):
		o.ask(now, firstPoll, out)
	case o.phase == askingLeader && o.leaderRests():
		o.ask(now, firstPoll, out)
	case o.phase == askingLaggard:
		o.pausePolls(now)
	case o.phase == firstPoll && o.allRest():
		o.ask(now, secondPoll, out)
	default:
		rested := o.phase == secondPoll && o.allRest() && o.nothingHappened()
		o.pausePolls(now)
		return rested
	}
	return false
}

func (o *Observer) ask(now time.Duration, next phase, out *machine.Effects) {
	o.phase, o.pollAt = next, now+o.timing.Lease
	o.poll++
	o.asked, o.previous, o.answers = map[protocol.Address]bool{}, o.answers, map[protocol.Address]*wire.Status{}
	poll := &wire.Poll{Id: o.poll, Tables: next == secondPoll}
	send := func(to protocol.Address) {
		o.asked[to] = true
		out.Send(protocol.Observer, to, poll)
	}
	if o.hasLeader() {
		send(o.injector.Leader())
	}
	if next == askingLaggard {
		send(o.laggard)
	} else if next != askingLeader {
		for _, router := range o.liveRouters() {
			send(router)
		}
	}
}

func (o *Observer) liveRouters() (live []protocol.RouterID) {
	for router := range protocol.RouterID(o.Settings.Routers) {
		if o.injector.IsUp(router) {
			live = append(live, router)
		}
	}
	return live
}

func (o *Observer) hasLeader() bool { return o.started() && o.Settings.Coordinators > 0 }

// leaderRests is also true if the leader can reach no router, and so has nothing that it could finish.
func (o *Observer) leaderRests() bool {
	leader := o.answers[o.injector.Leader()]
	return leader.GetIdle() && len(leader.Views) > 0 || !slices.Contains(o.injector.Served(), true)
}

func (o *Observer) seemsToRest(router protocol.RouterID, served []bool) bool {
	status := o.answers[router]
	return status.GetIdle() && (!o.started() || !served[router] || status.Reported)
}

func (o *Observer) allRest() bool {
	if o.hasLeader() && !o.leaderRests() {
		return false
	}
	served := o.injector.Served()
	for _, router := range o.liveRouters() {
		status, neighbours := o.answers[router], o.injector.Neighbours(router)
		if !o.seemsToRest(router, served) {
			o.laggard = router
			return false
		}
		if len(status.Views) != 1 || !slices.Equal(status.Neighbours, neighbours) || status.Traffic != o.serials[router] {
			return false
		}
		if slices.ContainsFunc(neighbours, func(n protocol.RouterID) bool { return !slices.Equal(o.answers[n].GetViews(), status.Views) }) {
			return false
		}
		if o.started() && served[router] && o.hasLeader() && !slices.Contains(o.answers[o.injector.Leader()].Views, status.Views[0]) {
			return false
		}
	}
	return true
}

func (o *Observer) nothingHappened() bool {
	leaderMatters := slices.Contains(o.injector.Served(), true)
	for from, status := range o.answers {
		if before := o.previous[from]; (from >= 0 || leaderMatters) && (before == nil || before.Activity != status.Activity || before.Epoch != status.Epoch) {
			return false
		}
	}
	return true
}

// snapshot returns what the routers said in the last poll. One that is down has no routes.
func (o *Observer) snapshot() (tables audit.Tables, rest *audit.Rest) {
	noRoutes := slices.Repeat([]int32{protocol.NoRouter}, o.Settings.Routers)
	tables.NextHop, rest = slices.Repeat([][]int32{noRoutes}, o.Settings.Routers), &audit.Rest{Views: make([]string, o.Settings.Routers)}
	for _, router := range o.liveRouters() {
		status := o.answers[router]
		tables.NextHop[router], rest.Views[router] = status.Table, fmt.Sprintf("%016x", status.Views[0])
		splits := lsdb.Entries(status.Splits)
		for _, destination := range slices.Sorted(maps.Keys(splits)) {
			tables.Splits = append(tables.Splits, eventlog.Split{Router: o.name(router), Destination: o.name(destination), Weights: o.weights(splits[destination])})
		}
	}
	for _, link := range o.Network.Links {
		load, counters := 0.0, o.answers[protocol.RouterID(link.From)].GetLoads()
		if port := slices.IndexFunc(o.Ports[link.From], func(p lsdb.Port) bool { return int(p.Neighbour) == link.To }); port < len(counters) {
			load = float64(counters[port]) * o.Quantum
		}
		rest.Loads = append(rest.Loads, load)
	}
	return tables, rest
}
