package fleet

import (
	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/coordinator"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

// Factory builds the machines of one process, each from its own ports.
func Factory(settings *protocol.Settings, search agent.Search, portsOf func(protocol.RouterID) []linkstate.Port) transport.Factory {
	cache := linkstate.NewCache(settings.Routers)
	return func(address protocol.Address, incarnation uint32) transport.Machine {
		if protocol.IsCoordinator(address) {
			return coordinator.New(coordinator.Config{Index: protocol.CoordinatorIndex(address), Incarnation: incarnation, Settings: settings}, cache)
		}
		return agent.New(agent.Config{ID: address, Incarnation: incarnation, Ports: portsOf(address), Settings: settings, Search: search, Running: incarnation > 1}, cache)
	}
}

func (s *Share) factory() transport.Factory {
	return Factory(s.Settings, nil, func(router protocol.RouterID) []linkstate.Port { return s.Ports[router] })
}
