package observer

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/protocol"
)

func (o *Observer) offerTraffic(now time.Duration, out *machine.Effects) {
	demands := o.Traffic.Demands
	if o.step > 0 {
		demands = o.Traffic.Steps[o.step].Demands
	}
	o.offerAt = machine.Never
	for router, version := range o.offered {
		if id := protocol.RouterID(router); o.injector.Skew(id) != o.skews[id] && o.injector.IsUp(id) {
			o.skews[id] = o.injector.Skew(id)
			out.Send(protocol.Observer, id, &wire.Skew{By: int64(o.skews[id])})
		}
		if id := protocol.RouterID(router); version != o.injector.Traffic() && o.injector.IsUp(id) {
			o.offerAt = now + o.timing.Retry
			out.Send(protocol.Observer, id, &wire.Offer{
				Version: o.injector.Traffic(),
				Rates:   provision.Offered(demands, id, o.Settings.Routers, o.Quantum, o.injector.Factor),
			})
		}
	}
}
