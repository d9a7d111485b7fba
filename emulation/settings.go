package emulation

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/run/setting"
	"github.com/spillway-te/spillway/topologies"
)

const (
	transportNATS = "nats"
	transportSim  = "sim"
	maxRouters    = 20_000
)

// settings refuses those that do not go together, and returns what the routers are configured with.
func (c *Config) settings(network *topologies.Network) (*machine.Settings, error) {
	routers := len(network.Routers)
	if routers > maxRouters {
		return nil, fmt.Errorf("%d routers is over the limit of %d for an emulation, in which every router has an entry for every other", routers, maxRouters)
	}
	if err := c.checkSearch(); err != nil {
		return nil, err
	}
	if err := setting.Resolve(c); err != nil {
		return nil, err
	}
	s := &machine.Settings{
		Routers: routers, Coordinators: cmp.Or(c.Coordinators, machine.Token(c.Token).Coordinators()),
		Adaptive: c.Adaptive, Detours: !c.NoDetours, MaxMoves: -1, Seed: c.Seed,
	}
	setting.Copy(s, c)
	if c.searches() > 0 {
		s.Algorithm = machine.Custom
	}
	switch {
	case c.UpdateChange > 0 && c.UpdatePeriod != 0:
		return nil, errors.New("updates are triggered by a change or periodic, not both")
	case c.Paths > 1 && (s.Algorithm == machine.RSNE || s.Algorithm == machine.RNE):
		return nil, fmt.Errorf("paths %d does not go with %s, which keeps one next hop as in its paper (use descent, or leave out --paths)", c.Paths, s.Algorithm)
	case c.LSPs == nil && s.Algorithm == machine.DYLBA:
		return nil, errors.New("dylba moves LSPs, and there are none (give --lsps)")
	case c.LSPs == nil:
		s.Admission = ""
	}
	return s, cmp.Or(c.checkProcesses(routers), c.checkPathToken(s), c.limitMoves(s))
}

// checkPathToken refuses, under the path token, whatever needs a coordinator.
func (c *Config) checkPathToken(s *machine.Settings) error {
	if s.Token != machine.TokenPath {
		return nil
	}
	for _, conflict := range []struct {
		found bool
		why   string
	}{
		{c.Coordinators > 0 || c.CoordinatorAt != "", "--coordinators or --coordinator-at, as it has no coordinator"},
		{s.Convergence != machine.Ordered, "--convergence plain, as its locks end with the versions of ordered convergence"},
		{s.Algorithm == machine.RSNE || s.Algorithm == machine.RNE, string(s.Algorithm) + ", which takes the best of all routers' moves and so needs a coordinator"},
		{c.MaxMoves != nil || c.MovesPerStep != nil, "--max-moves or --moves-per-step, as no one counts the moves of all routers"},
	} {
		if conflict.found {
			return fmt.Errorf("token path does not go with %s", conflict.why)
		}
	}
	return nil
}

func (c *Config) limitMoves(s *machine.Settings) error {
	isPapers := s.Algorithm == machine.RSNE || s.Algorithm == machine.RNE
	if c.RestartStretch != 0 && (!isPapers || c.LSPs != nil) {
		return errors.New("restart-stretch is for rsne and rne on tables alone; descent gives overrides back by itself")
	}
	unaided := -1
	switch {
	case c.MaxMoves != nil:
		s.MaxMoves = *c.MaxMoves
	case s.Algorithm == machine.Custom && s.Token == machine.TokenPath:
		// This is for each router, and a hub makes far more than its share.
		unaided = max(s.Routers, 50)
	case isPapers || s.Algorithm == machine.Custom || s.Token == machine.TokenNone && s.Algorithm == machine.Descent:
		unaided = min(max(10*s.Routers, 100), 3000)
	}
	if s.MovesPerChange = unaided; c.MovesPerStep != nil {
		s.MovesPerChange = *c.MovesPerStep
	}
	if c.WarmStart {
		s.WarmUp = unaided
	}
	return nil
}

// settingsByFlag has null for a flag that has no value.
func (p *plan) settingsByFlag() map[string]any {
	c, s := p.config, p.Settings
	c.Algorithm, c.Admission, c.HoldDown = string(s.Algorithm), string(s.Admission), s.Timing.HoldDown
	if c.MaxMoves == nil && c.MovesPerStep == nil && s.MovesPerChange >= 0 && s.Token != machine.TokenPath {
		c.MaxMoves = &s.MovesPerChange
	}
	c.Paths = max(c.Paths, 1)
	c.Hello, c.Dead = s.Timing.Hello, s.Timing.Dead
	record := setting.Record(&c)
	add := func(flag string, isSet bool, value any) {
		if record[flag] = nil; isSet {
			record[flag] = value
		}
	}
	record["network"], record["traffic"], record["seed"] = p.Network.Name, p.Traffic.Name, c.Seed
	add("weights", c.Weights != nil, cmp.Or(c.Weights, &topologies.Weights{}).Name)
	add("lsps", c.LSPs != nil, cmp.Or(c.LSPs, &topologies.LSPs{}).Name)
	add("chaos", c.Chaos != "", c.Chaos)
	add("nats", c.Broker != nil, cmp.Or(c.Broker, &Broker{}).String())
	add("coordinators", c.Coordinators > 0, c.Coordinators)
	if add("agents", c.Agents > 0, c.Agents); c.Agents == AllAgents {
		record["agents"] = "all"
	}
	if c.Adaptive {
		record["threshold"] = "adaptive"
	} else if c.Threshold == 0 {
		record["threshold"] = "auto"
	}
	return record
}
