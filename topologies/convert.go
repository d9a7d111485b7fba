package topologies

import (
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// Network, Traffic and LSPs cannot be aliases of their internal counterparts: their methods call the
// formats, which import those counterparts, and the readers' own methods would be released with them.
// A conversion shares the routers, links, demands and requests, and keeps nil as nil.

func (n *Network) internal() *network.Network {
	if n == nil {
		return nil
	}
	return &network.Network{
		Name: n.Name, Routers: n.Routers, Links: n.Links, Unit: n.Unit, Notes: n.Notes, Traffic: n.Traffic.internal(), Pairs: n.pairs,
	}
}

func publicNetwork(n *network.Network) *Network {
	if n == nil {
		return nil
	}
	return &Network{
		Name: n.Name, Routers: n.Routers, Links: n.Links, Unit: n.Unit, Notes: n.Notes, Traffic: publicTraffic(n.Traffic), pairs: n.Pairs,
	}
}

func (t *Traffic) internal() *network.Traffic {
	if t == nil {
		return nil
	}
	return &network.Traffic{Name: t.Name, Demands: t.Demands, Steps: convertSteps[network.Step](t.Steps), Notes: t.Notes}
}

func publicTraffic(t *network.Traffic) *Traffic {
	if t == nil {
		return nil
	}
	return &Traffic{Name: t.Name, Demands: t.Demands, Steps: convertSteps[Step](t.Steps), Notes: t.Notes}
}

func convertSteps[To, From Step | network.Step](steps []From) []To {
	if steps == nil {
		return nil
	}
	converted := make([]To, len(steps))
	for i, step := range steps {
		converted[i] = To(step)
	}
	return converted
}

func (l *LSPs) internal() *network.LSPs { return (*network.LSPs)(l) }

func publicLSPs(l *network.LSPs) *LSPs { return (*LSPs)(l) }
