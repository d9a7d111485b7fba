package fleet

import (
	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/coordinator"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// Factory builds the machines of one process, each from its own ports.
func Factory(settings *machine.Settings, search agent.Search, portsOf func(protocol.RouterID) []lsdb.Port) transport.Factory {
	cache := lsdb.NewCache(settings.Routers)
	return func(address protocol.Address, incarnation uint32) machine.Machine {
		boot := machine.Boot{Address: address, Incarnation: incarnation, Settings: settings, Cache: cache}
		if protocol.IsCoordinator(address) {
			return coordinator.New(boot)
		}
		boot.Ports = portsOf(address)
		return agent.New(boot, search)
	}
}

func (s *Share) factory() transport.Factory {
	return Factory(s.Settings, nil, func(router protocol.RouterID) []lsdb.Port { return s.Ports[router] })
}
