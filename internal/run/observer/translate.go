package observer

import (
	"fmt"
	"strings"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

func (o *Observer) name(router protocol.RouterID) string {
	if router == protocol.NoRouter {
		return ""
	}
	return o.Network.Routers[router].Name
}

func (o *Observer) names(routers []protocol.RouterID) (names []string) {
	for _, router := range routers {
		names = append(names, o.name(router))
	}
	return names
}

// weights is nil for an entry that is not split. Most splits recur, so each kind is made once.
func (o *Observer) weights(split lsdb.Entry) eventlog.Weights {
	if len(split) == 0 {
		return nil
	}
	var key [lsdb.MaxPaths]lsdb.Hop
	if copy(key[:], split); o.splits[key] == nil {
		o.splits[key] = eventlog.Weights{}
		for _, hop := range split {
			o.splits[key][o.name(hop.Via)] = int(hop.Weight)
		}
	}
	return o.splits[key]
}

// word turns GIVE_BACK into give-back.
func word(value fmt.Stringer) string {
	return strings.ReplaceAll(strings.ToLower(value.String()), "_", "-")
}

func (o *Observer) translate(from protocol.Address, e machine.Event) *eventlog.Event {
	logged := &eventlog.Event{Type: string(e.Type), Epoch: e.Epoch, LSP: e.LSP, FromWeights: o.weights(e.FromSplit), ToWeights: o.weights(e.ToSplit)}
	switch e.Type {
	case machine.EventAdjacency:
		logged.Router, logged.Neighbour, logged.Generation, logged.State = o.name(e.Router), o.name(e.To), e.Generation, "down"
		if e.Up {
			logged.State = "up"
		}
	case machine.EventRoute:
		logged.Router, logged.Destination, logged.Grant, logged.Cause = o.name(e.Router), o.name(e.Destination), e.Grant, eventlog.Topology
		logged.From, logged.To = new(eventlog.Hop(o.name(e.From))), new(eventlog.Hop(o.name(e.To)))
		if e.Grant != 0 {
			logged.Cause, logged.Purpose = eventlog.Reroute, word(e.Purpose)
		}
	case machine.EventTakeover:
		logged.Coordinator = new(protocol.CoordinatorIndex(from))
	case machine.EventReconciled:
		logged.Routers, logged.Generations, logged.Traffic = o.names(e.Members), e.Generations, o.trafficVersion(e.Members, e.Serials)
	case machine.EventLSP:
		logged.Router, logged.Destination, logged.State, logged.Path, logged.Grant = o.name(e.Router), o.name(e.Destination), string(e.State), o.names(e.Members), e.Grant
		if e.IsReroute() {
			logged.Cause, logged.Purpose = eventlog.Reroute, word(e.Purpose)
		}
		if e.State == machine.LSPRequested && from == protocol.Observer {
			logged.Rate, logged.MaxHops = o.Requests[e.LSP-1].Bandwidth, o.Requests[e.LSP-1].MaxHops
		}
	case machine.EventGrant:
		logged.ID, logged.Router, logged.Destination, logged.Via = e.Grant, o.name(e.Router), o.name(e.Destination), o.name(e.To)
		logged.Rate, logged.Round, logged.Purpose = float64(e.Rate)*o.Quantum, e.Round, word(e.Purpose)
	case machine.EventProbe:
		logged.ID, logged.Router, logged.Destination, logged.Via = e.Grant, o.name(e.Router), o.name(e.Destination), o.name(e.To)
	case machine.EventRound:
		logged.Round, logged.Lag, logged.LoadError = e.Round, float64(e.Lag.Microseconds())/1e6, e.LoadError
		logged.Answers, logged.Outdated = e.Answers, e.Outdated
	case machine.EventDoubt:
		logged.Grant = e.Grant
	case machine.EventRetire:
		logged.Grant, logged.Outcome = e.Grant, word(e.Outcome)
	}
	return logged
}
