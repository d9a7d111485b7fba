package emulation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/topologies"
)

const (
	transportNATS = "nats"
	transportSim  = "sim"
	maxRouters    = 20_000
)

// choose returns the value, or the first choice if it is empty.
func choose[T ~string](setting, value string, choices ...T) (T, error) {
	chosen := cmp.Or(T(value), choices[0])
	if slices.Contains(choices, chosen) {
		return chosen, nil
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return "", fmt.Errorf("unknown %s %q (use one of: %s)", setting, value, strings.Join(names, ", "))
}

func (c *Config) settings(network *topologies.Network) (*machine.Settings, error) {
	routers := len(network.Routers)
	if routers > maxRouters {
		return nil, fmt.Errorf("%d routers is over the limit of %d for an emulation, in which every router has an entry for every other", routers, maxRouters)
	}
	s := &machine.Settings{
		Routers: routers, Coordinators: cmp.Or(c.Coordinators, 2), Threshold: c.Threshold, Adaptive: c.Adaptive, RestartStretch: c.RestartStretch, MaxMoves: -1, MovesPerChange: -1, Seed: c.Seed,
		Timing: machine.TimingFor(routers, len(network.Links)),
	}
	var errs [6]error
	s.Flood, errs[4] = choose("flood", c.Flood, machine.FloodTree, machine.FloodHop, machine.FloodBroadcast)
	errs[5] = c.tuneUpdates(s)
	s.Admission, errs[3] = choose("admission", c.Admission, machine.MHA, machine.WSP, machine.MIRA)
	s.Algorithm, errs[0] = choose("algorithm", c.Algorithm, machine.Descent, machine.RSNE, machine.RNE, machine.DYLBA, machine.NoAlgorithm)
	s.Token, errs[1] = choose("token", c.Token, machine.TokenDestination, machine.TokenGlobal, machine.TokenRing, machine.TokenSlots, machine.TokenNone)
	c.Transport, errs[2] = choose("transport", c.Transport, transportNATS, transportSim)
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	if err := c.checkProcesses(routers); err != nil {
		return nil, err
	}
	switch {
	case c.Threshold < 0 || math.IsNaN(c.Threshold) || math.IsInf(c.Threshold, 0):
		return nil, fmt.Errorf("threshold %v is not a utilization above 0", c.Threshold)
	case c.Timeout < 0:
		return nil, fmt.Errorf("timeout %v is negative", c.Timeout)
	case c.Search != nil && (c.Algorithm != "" || c.Processes != 0 || c.Agents != 0):
		return nil, errors.New("a search of your own replaces the algorithm, and cannot run in other processes")
	case c.LSPs == nil && s.Algorithm == machine.DYLBA:
		return nil, errors.New("dylba moves LSPs, and there are none (give --lsps)")
	case c.LSPs == nil:
		s.Admission = ""
	}
	if c.Search != nil {
		s.Algorithm = machine.Custom
	}
	return s, c.limitMoves(s)
}

func (c *Config) tuneUpdates(s *machine.Settings) error {
	const longest = time.Minute
	switch {
	case c.Sample < 0 || c.Sample > 1 || math.IsNaN(c.Sample):
		return fmt.Errorf("sample %v is not a share from 0 to 1, such as 0.25 or 25%%", c.Sample)
	case c.UpdateChange < 0 || c.UpdateChange > 1 || math.IsNaN(c.UpdateChange):
		return fmt.Errorf("update-change %v is not a share from 0 to 1, such as 0.05 or 5%%", c.UpdateChange)
	case c.UpdateChange > 0 && c.UpdatePeriod != 0:
		return errors.New("updates are triggered by a change or periodic, not both")
	case c.UpdatePeriod != 0 && (c.UpdatePeriod < time.Millisecond || c.UpdatePeriod > longest) || c.HoldDown < 0 || c.HoldDown > longest:
		return errors.New("update-period and hold-down go from 1ms to 1m")
	}
	s.Sample, s.UpdateChange, s.UpdatePeriod, s.Detours = c.Sample, c.UpdateChange, c.UpdatePeriod, !c.NoDetours
	s.Timing = s.Timing.Slowed(c.HoldDown, c.UpdatePeriod)
	return nil
}

func (c *Config) limitMoves(s *machine.Settings) error {
	isPapers := s.Algorithm == machine.RSNE || s.Algorithm == machine.RNE
	switch {
	case c.MaxMoves != nil && *c.MaxMoves < 0:
		return fmt.Errorf("max-moves %d is negative", *c.MaxMoves)
	case c.MovesPerStep != nil && *c.MovesPerStep < 0:
		return fmt.Errorf("moves-per-step %d is negative", *c.MovesPerStep)
	case c.RestartStretch != 0 && (c.RestartStretch < 1 || math.IsNaN(c.RestartStretch) || math.IsInf(c.RestartStretch, 0)):
		return fmt.Errorf("restart-stretch %v is not a stretch of 1 or more, such as 1.05", c.RestartStretch)
	case c.RestartStretch != 0 && (!isPapers || c.LSPs != nil):
		return errors.New("restart-stretch is for rsne and rne on tables alone; descent gives overrides back by itself")
	}
	unaided := -1
	if c.MaxMoves != nil {
		s.MaxMoves = *c.MaxMoves
	} else if isPapers || c.Search != nil || s.Token == machine.TokenNone && s.Algorithm == machine.Descent {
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
