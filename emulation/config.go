package emulation

import (
	"errors"
	"time"

	"github.com/spillway-te/spillway/agent"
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
	// Weights, if set, replace those of the network's links. Load goes by the network's own.
	Weights *topologies.Weights
	// LSPs, if set, are requests for label-switched paths. There is then no other traffic unless Traffic is set.
	LSPs *topologies.LSPs
	// Admission is "mha" (the default), "wsp" or "mira".
	Admission string

	// Algorithm is "descent" (the default), "rsne", "rne", "dylba" or "none".
	Algorithm string
	// One of Search, Proposer and SearchCommand may take the algorithm's place. The routers must then run in this process.
	// A Search rates single moves, and a Proposer sees a router's whole view.
	Search   agent.Search
	Proposer agent.Proposer
	// SearchCommand starts a program that sees the same view as JSON lines, such as "python3 mine.py".
	// SearchTimeout is how long it may take over a line, in real time. Zero means 10 s.
	SearchCommand string
	SearchTimeout time.Duration
	// Convergence is "ordered" (the default), under which no failure makes a loop, or "plain", as in OSPF.
	Convergence string
	// Paths is how many next hops an entry may have, up to 16. Zero means one. Only descent, a Proposer and a SearchCommand split traffic.
	Paths int
	// Token is "destination" (the default), "global", "ring", "slots", "path" or "none".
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

	// Delay is "none" (the default); "links", for the network's own; "distance", for those that
	// its coordinates give; or one time for all links, such as "5ms".
	Delay string
	// CoordinatorAt names the router that the coordinator is attached to. If empty, it is on a management network.
	CoordinatorAt string
	// Hello and Dead, if either is set, pin the timers whatever the network's size. The one left out is a quarter, or four times, the other.
	Hello, Dead time.Duration
	// Detect is "hello" (the default), or "signal" to tell both ends of a cut link at once.
	Detect string
	// StepEvery, if not zero, offers each matrix of a series for that long, and not until the network rests.
	StepEvery time.Duration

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
	// Chaos is a profile of faults to draw from the seed: "reroute", "topology" or "all". "mixed" is "all" with
	// other settings drawn too, where they are left at zero, and "settings" draws only those.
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
