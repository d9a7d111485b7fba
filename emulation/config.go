package emulation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// Config describes a run. Its zero value runs descent on NSFNET over NATS.
type Config struct {
	// Network is NSFNET if nil.
	Network *topologies.Network
	// Traffic, if nil, is the network's own. If it has none, some is drawn from the seed and scaled to congest the network.
	Traffic *topologies.Traffic
	// Load, if not zero, scales the traffic so that shortest paths peak at this utilization.
	Load float64

	// Algorithm is "descent" (the default), "rsne", "rne" or "none".
	Algorithm string
	// Token is "destination" (the default), "global" or "none".
	Token string
	// Threshold is the utilization above which a link is congested. Zero means 70% of the peak.
	Threshold float64
	// MaxMoves, if nil, is no limit for a search that ends by itself, and for one that need
	// not, ten moves a router, from 100 to 3,000, anew after each failure or change of traffic.
	MaxMoves *int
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
	// maxLoad keeps utilizations far from overflow.
	maxLoad = 1e9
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

func (c *Config) settings(network *topologies.Network) (*protocol.Settings, error) {
	routers := len(network.Routers)
	if routers > maxRouters {
		return nil, fmt.Errorf("%d routers is over the limit of %d for an emulation, in which every router has an entry for every other", routers, maxRouters)
	}
	s := &protocol.Settings{
		Routers: routers, Coordinators: cmp.Or(c.Coordinators, 2), Threshold: c.Threshold, MaxMoves: -1, MovesPerChange: -1, Seed: c.Seed,
		Timing: protocol.TimingFor(routers, len(network.Links)),
	}
	var errs [3]error
	s.Algorithm, errs[0] = choose("algorithm", c.Algorithm, protocol.Descent, protocol.RSNE, protocol.RNE, protocol.NoAlgorithm)
	s.Token, errs[1] = choose("token", c.Token, protocol.TokenDestination, protocol.TokenGlobal, protocol.TokenNone)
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
	case c.Load < 0 || c.Load > maxLoad || math.IsNaN(c.Load):
		return nil, fmt.Errorf("load %v is not a utilization above 0 and at most %g", c.Load, maxLoad)
	case c.Timeout < 0:
		return nil, fmt.Errorf("timeout %v is negative", c.Timeout)
	case c.MaxMoves != nil && *c.MaxMoves < 0:
		return nil, fmt.Errorf("max-moves %d is negative", *c.MaxMoves)
	case c.MaxMoves != nil:
		s.MaxMoves = *c.MaxMoves
	case s.Algorithm == protocol.RSNE || s.Algorithm == protocol.RNE || s.Token == protocol.TokenNone:
		s.MovesPerChange = min(max(10*routers, 100), 3000)
	}
	return s, nil
}
