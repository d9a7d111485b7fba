package emulation

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/run/setting"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// planTiming places the coordinator, gives the links their delays, and sets the timers to suit.
func (p *plan) planTiming() error {
	c, s := &p.config, p.Settings
	if c.CoordinatorAt != "" {
		router, err := p.Network.Find(c.CoordinatorAt)
		if err != nil {
			return fmt.Errorf("coordinator-at: %w", err)
		}
		s.CoordinatorAt, c.CoordinatorAt = new(protocol.RouterID(router)), p.Network.Routers[router].Name
	}
	if err := p.planDelays(); err != nil {
		return err
	}
	var extent machine.Extent
	p.wiring, extent = provision.Wiring(p.Ports, s.CoordinatorAt)
	extent.Routers, extent.Links, extent.HasNoRounds = s.Routers, len(p.Network.Links), s.Token == machine.TokenPath
	s.Timing = machine.NewTiming(extent, machine.Pinned{HoldDown: c.HoldDown, UpdatePeriod: c.UpdatePeriod, Hello: c.Hello, Dead: c.Dead})
	p.StepEvery, p.WarmStart, p.SignalsCuts = c.StepEvery, c.WarmStart, c.Detect == "signal"
	// An adjacency comes up only if a hello's answer is back before its sender has given up.
	if t, trip := s.Timing, 2*(extent.Link+transport.SimLatency); t.Dead <= t.Hello+trip {
		return fmt.Errorf("dead %v is too short: it must be over the hello interval of %v plus a round trip of %v on the slowest link (raise --dead, or lower --hello)", t.Dead, t.Hello, trip)
	}
	return nil
}

func (p *plan) planDelays() error {
	word, each, err := setting.ParseDelay(p.config.Delay)
	if p.config.Delay = cmp.Or(word, each.String()); err != nil || word == provision.NoDelay {
		return err
	}
	delays := slices.Repeat([]time.Duration{each}, len(p.Network.Links))
	if word != "" {
		if delays, err = provision.Delays(p.Network, word, p.note); err != nil {
			return err
		}
	}
	provision.SetDelays(p.Ports, p.Network, delays)
	return nil
}
