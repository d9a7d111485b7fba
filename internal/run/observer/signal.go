package observer

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// signals are what a router's own hardware would tell it of a fault.
type signals struct {
	// skews is what each router has been told of its clock.
	skews map[protocol.RouterID]time.Duration
	// dark holds the ports, as a router and its neighbour, that have been told that their light is gone.
	dark     map[[2]protocol.RouterID]bool
	signalAt time.Duration
}

func (o *Observer) signal(out *machine.Effects) {
	o.signalAt = machine.Never
	for _, router := range o.liveRouters() {
		if skew := o.injector.Skew(router); skew != o.skews[router] {
			o.skews[router] = skew
			out.Send(protocol.Observer, router, &wire.Skew{By: int64(skew)})
		}
		if o.SignalsCuts {
			o.signalCarriers(router, out)
		}
	}
}

func (o *Observer) signalCarriers(router protocol.RouterID, out *machine.Effects) {
	lit := o.injector.Neighbours(router)
	for _, port := range o.Ports[router] {
		if ends, up := [2]protocol.RouterID{router, port.Neighbour}, slices.Contains(lit, port.Neighbour); up == o.dark[ends] {
			o.dark[ends] = !up
			out.Send(protocol.Observer, router, &wire.Carrier{Neighbour: port.Neighbour, Up: up})
		}
	}
}
