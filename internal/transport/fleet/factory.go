package fleet

import (
	"fmt"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/coordinator"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// Factory builds the machines of one process, each from its own ports.
func Factory(settings *machine.Settings, search agent.Search, portsOf func(protocol.RouterID) []lsdb.Port) transport.Factory {
	cache := lsdb.NewCache(settings.Routers, settings.Paths)
	return func(address protocol.Address, incarnation uint32) machine.Machine {
		boot := machine.Boot{Address: address, Incarnation: incarnation, Settings: settings, Cache: cache}
		if protocol.IsCoordinator(address) {
			return coordinator.New(boot)
		}
		boot.Ports = portsOf(address)
		return agent.New(boot, search)
	}
}

// checkMemory goes by the routers alone, since a share tells nothing of the traffic or of the other links.
func (s *Share) checkMemory() error {
	size := memory.Size{Routers: s.Settings.Routers}
	return memory.Need{
		What: fmt.Sprintf("hosting %d of %d routers", len(s.Ports), size.Routers), Bytes: size.Hosting(len(s.Ports)),
		WayOut: "share them among more agents",
	}.Check()
}

func (s *Share) factory() transport.Factory {
	return Factory(s.Settings, nil, func(router protocol.RouterID) []lsdb.Port { return s.Ports[router] })
}
