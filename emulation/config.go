package emulation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/internal/machine"
	"github.com/spillway-te/spillway/topologies"
)

// Config describes a run. Its zero value runs descent on NSFNET over NATS.
type Config struct {
	// Network is NSFNET if nil.
	Network *topologies.Network
	// Traffic, if nil, is the network's own. If it has none, some is drawn from the seed and scaled to congest the network.
	Traffic *topologies.Traffic
	// Load, if not zero, scales the traffic so that shortest paths peak at this utilization.
	// Of a time series, that is the peak of the worst step.
	Load float64
	// Weights, if set, replace those of the network's links, in their order. Load goes by the network's own.
	Weights []float64
	// LSPs, if set, are requests for label-switched paths. There is then no other traffic unless Traffic is set.
	LSPs *topologies.LSPs
	// Admission is "mha" (the default), "wsp" or "mira".
	Admission string

	// Algorithm is "descent" (the default), "rsne", "rne", "dylba" or "none".
	Algorithm string
	// Search, if set, takes the algorithm's place. Its routers must run in this process.
	Search agent.Search
	// Token is "destination" (the default), "global", "ring", "slots" or "none".
	Token string
	// Threshold is the utilization above which a link is congested. Zero means 70% of the peak.
	Threshold float64
	// Adaptive, in its place, puts the threshold halfway between the mean utilization and a full link.
	Adaptive bool
	// MaxMoves, if nil, is no limit for a search that ends by itself, and for one that need
	// not, ten moves a router, from 100 to 3,000, anew after each failure or change of traffic.
	MaxMoves *int
	// MovesPerStep, if set, limits the moves after each change of traffic or topology.
	MovesPerStep *int
	// WarmStart lifts that limit for the first step, so that the series starts from balanced tables.
	WarmStart bool
	// RestartStretch, if not zero, sends "rsne" and "rne" back to shortest paths at any step that
	// finds the mean stretch above it. With 1, every step is a full re-run.
	RestartStretch float64
	// NoDetours stops descent at its first local minimum.
	NoDetours bool
	// Sample, if not zero, is the share of candidate moves that a router looks at in a round.
	Sample float64

	// Flood is "tree" (the default), "hop" or "broadcast".
	Flood string
	// UpdateChange is the share by which a link's load must change to be flooded. UpdatePeriod,
	// if not zero, floods loads on a period instead, changed or not.
	UpdateChange float64
	UpdatePeriod time.Duration
	// HoldDown, if not zero, is how long a router lets changes gather. The default grows with the network.
	HoldDown time.Duration

	// Transport is "nats" (the default) or "sim".
	Transport string
	Seed      uint64
	// Timeout is in real time under both transports. Zero means none.
	Timeout time.Duration

	// Broker, if nil, is a server inside this process.
	Broker *Broker
	// Processes spreads the routers over this many child processes, which Command starts.
	// It is the spillway binary, by default the one on the PATH.
	Processes int
	Command   []string
	// Agents and Coordinators are how many such processes to enlist from the Group, on the
	// broker. The run waits for them. With none, it hosts those machines itself.
	Agents, Coordinators int
	Group                string

	// Faults is the path of a fault file. With FaultScript set, it only names that script.
	Faults string
	// FaultScript is the text of a fault file.
	FaultScript string
	// Chaos is a profile of faults to draw from the seed: "reroute", "topology" or "all".
	Chaos string

	// Out, if set, is the directory to store the run in. Force lets it replace an earlier run.
	Out   string
	Force bool
	// Watch, if set, is given the address of a live page on loopback. The run then stays up
	// until that page or the context ends it.
	Watch func(url string)
	// SkipBound leaves the lower bound at zero. On a small network it can take longer than the run.
	SkipBound bool
	// Note, if set, is told each assumption as it is made. They are in the result too.
	Note func(string)
	// Progress, if set, is told of each table change. It must return quickly.
	Progress func(Progress)
}

// Progress is the state of a run under way.
type Progress struct {
	// Elapsed is on the run's clock, which is virtual under "sim".
	Elapsed time.Duration
	Peak    float64
	Moves   int
}

// ErrInput matches every error that lies in the configuration or its files.
var ErrInput = errors.New("bad input")

type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrInput} }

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
