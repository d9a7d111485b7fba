package observer

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/protocol"
)

// offers tell each router of the traffic that enters at it, when that changes. No router hears of another's.
type offers struct {
	// serials counts the changes of each router's traffic, and confirmed is the last that it has taken.
	serials, confirmed []uint32
	digests            []uint64
	offerAt            time.Duration
}

func newOffers(routers int) offers {
	return offers{serials: make([]uint32, routers), confirmed: make([]uint32, routers), digests: make([]uint64, routers), offerAt: machine.Never}
}

func (o *Observer) ratesOf(router protocol.RouterID) []wire.Rate {
	demands := o.Traffic.Demands
	if o.step > 0 {
		demands = o.Traffic.Steps[o.step].Demands
	}
	return provision.Offered(demands, router, o.Settings.Routers, o.Quantum, o.injector.Factor)
}

// reviseOffers follows a step or a surge, and returns the routers whose traffic it has left as it was.
func (o *Observer) reviseOffers(now time.Duration) (unchanged []string) {
	o.offerAt = now
	for router := range protocol.RouterID(o.Settings.Routers) {
		if digest := wire.Digest(o.ratesOf(router)); digest != o.digests[router] || o.serials[router] == 0 {
			o.digests[router] = digest
			o.serials[router]++
		} else {
			unchanged = append(unchanged, o.name(router))
		}
	}
	return unchanged
}

func (o *Observer) offerTraffic(now time.Duration, out *machine.Effects) {
	o.offerAt = machine.Never
	for router := range protocol.RouterID(o.Settings.Routers) {
		if o.confirmed[router] < o.serials[router] && o.injector.IsUp(router) {
			o.offerAt = now + o.timing.Retry
			offer := &wire.Offer{Serial: o.serials[router]}
			if rates := o.ratesOf(router); slices.Max(rates) > 0 {
				offer.Rates = rates
			}
			out.Send(protocol.Observer, router, offer)
		}
	}
}

// trafficVersion is the present one if the members have reconciled on their present traffic, and otherwise zero.
func (o *Observer) trafficVersion(members []protocol.RouterID, serials []uint32) uint32 {
	if !slices.EqualFunc(members, serials, func(member protocol.RouterID, serial uint32) bool { return o.serials[member] == serial }) {
		return 0
	}
	return o.injector.Traffic()
}
