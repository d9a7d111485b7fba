package transcript

// All that the harness knows of the messages' bodies is in this file.

import (
	"strings"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// offer tells a router what traffic enters at it, once there is any.
func (n *network) offer(router protocol.RouterID) {
	if n.version == 0 {
		return
	}
	rates := make([]wire.Rate, len(n.names))
	for destination := range rates {
		rates[destination] = n.offered[pair{router, protocol.RouterID(destination)}]
	}
	n.send(wire.Message{From: protocol.Observer, To: router, Body: &wire.Offer{Serial: n.version, Rates: rates}})
}

// nextHop reads a router's table, even while the router is paused.
func nextHop(now time.Duration, router *node, destination protocol.RouterID) protocol.RouterID {
	if router.machine == nil {
		return protocol.NoRouter
	}
	var out machine.Effects
	router.machine.Receive(now, wire.Message{From: protocol.Observer, To: router.address, Body: &wire.Poll{Tables: true}}, &out)
	return out.Messages[0].Body.(*wire.Status).Table[destination]
}

// arrival tells of a bid, and of any message that the story watches.
func (n *narrator) arrival(m wire.Message, watched bool) {
	from := n.names.of(m.From)
	request, isForStore := m.Body.(*wire.StoreRequest)
	switch {
	case !watched:
	case !isForStore:
		n.tell("%s receives %s from %s", n.names.of(m.To), m.Body.Kind(), from)
	case len(request.Value) == 0:
		n.tell("%s reads the store", from)
	default:
		n.tell("%s writes to the store", from)
	}
	if bid, ok := m.Body.(*wire.Bid); ok {
		for _, offered := range bid.Moves {
			n.tellBid(move{m.From, offered.Destination, offered.Gain[0]},
				"%s bids to move %d for %s onto %s-%s", from, offered.Rate, n.names.of(offered.Destination), from, n.names.join(offered.Gain, "-"))
		}
	}
}

// departure tells of the answers that no event records.
func (n *narrator) departure(m wire.Message) {
	switch body := m.Body.(type) {
	case *wire.Release:
		n.tell("%s answers grant %d: %s", n.names.of(m.From), body.Grant, outcome(body.Outcome))
	case *wire.StoreReply:
		if !body.Ok {
			n.tell("the store refuses a write by %s", n.names.of(m.To))
		}
	}
}

func outcome(o wire.Outcome) string { return strings.ToLower(o.String()) }
