package audit

import (
	"cmp"
	"fmt"
	"math"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/topologies"
)

// Input is what a run starts from.
type Input struct {
	Network *topologies.Network
	Traffic *topologies.Traffic
	// Descent is true if the algorithm promises not to lift the peak.
	Descent bool
	// Tokenless is true if grants only number the moves, and check nothing.
	Tokenless bool
	// Uncoordinated is true if routers grant their own moves, and log reconciliations as they learn of them.
	Uncoordinated bool
	// Ordered is true if the run promises no loop at all.
	Ordered bool
	// LSPs is true if the run has requests for them.
	LSPs bool
	// Quantum is the unit to which routers round each demand.
	Quantum float64
	// WeightScale, if not zero, is what routers multiply each weight by before they round it.
	WeightScale float64
	// CoordinatorAt, if set, is the router without a path to which no other can be reconciled.
	CoordinatorAt *int32
	// Paths is how many next hops an entry may have. Zero means one.
	Paths int
	// Tables are the routers' first. If there are none, the auditor takes shortest paths.
	Tables Tables
}

// Auditor follows one run.
type Auditor struct {
	input Input
	physical
	forwarding
	windows
	circuits
	approach
	grants, open map[uint64]*grant
	// retiredEarly holds the grants that a successor retired before a stalled coordinator logged them.
	retiredEarly map[uint64]bool

	step, movesBefore int
	// clocked is true while the steps go by the clock.
	clocked bool
	surges  []eventlog.Surge

	now    float64
	report Report
	// tracking is false while the tables are between topologies, when a low peak
	// only means that traffic is not getting through.
	tracking bool
	end      *eventlog.Event
}

// New returns an auditor that has checked the first tables.
func New(input Input) (*Auditor, error) {
	a := &Auditor{input: input, physical: newPhysical(input.Network, input.WeightScale), tracking: true}
	a.grants, a.open, a.retiredEarly = map[uint64]*grant{}, map[uint64]*grant{}, map[uint64]bool{}
	a.circuits = circuits{lsps: map[uint64]*circuit{}, booked: make([]float64, len(a.links)), failedAt: make([]int, len(a.links))}
	if input.LSPs {
		a.report.LSPs = &LSPs{Active: []ActiveLSP{}}
	}
	if err := a.loadTables(input.Tables); err != nil {
		return nil, err
	}
	a.input.Tables = Tables{}
	a.setTraffic()
	a.windows = newWindows(len(a.names))
	a.refreshAll()
	a.report.Initial, a.report.Best = a.Peak(), a.Peak()
	a.followPeak()
	a.groupOf[0].ceiling = a.report.Initial
	a.checkShortest()
	return a, nil
}

// Moves is the number of reroutes so far.
func (a *Auditor) Moves() int { return a.report.Moves }

// OpenGrants is the number of grants that have not retired.
func (a *Auditor) OpenGrants() int { return len(a.open) }

// Observe takes the next event. It fails on one that names something unknown.
func (a *Auditor) Observe(e *eventlog.Event) error {
	a.passTime(e.Time)
	a.now, a.unknown = e.Time, nil
	a.events++
	switch e.Type {
	case eventlog.Start:
		a.offeredAt = e.Time
	case eventlog.Grant:
		a.observeGrant(e)
	case eventlog.Probe:
		a.report.Probes++
		return nil
	case eventlog.Retire:
		a.observeRetire(e)
	case eventlog.Route:
		a.observeRoute(e)
	case eventlog.Adjacency:
		a.observeAdjacency(e)
	case eventlog.LSP:
		a.observeLSP(e)
	case eventlog.Step:
		a.observeStep(e)
	case eventlog.Series:
		a.observeSeries(e)
	case eventlog.Round:
		a.report.Views.observe(e)
	case eventlog.Takeover:
		a.epoch = max(a.epoch, e.Epoch)
	case eventlog.Reconciled:
		a.observeReconciled(e)
	case eventlog.Fault, eventlog.Heal:
		a.observeFault(e)
	case eventlog.Gap:
		a.report.Gap = cmp.Or(a.report.Gap, fmt.Sprintf("events of the process %s are missing before %.3f s", e.Process, e.Time))
	case eventlog.End:
		a.end = e
	}
	a.closeRecovery()
	if a.tracking = a.tracking || a.recovering == nil; e.Type != eventlog.Grant && e.Type != eventlog.Retire {
		a.followPeak()
	}
	return a.unknown
}

func (a *Auditor) observeRoute(e *eventlog.Event) {
	router, destination := a.find(e.Router), a.find(e.Destination)
	from, to := a.findEntry(router, e.From.Name(), e.FromWeights), a.findEntry(router, e.To.Name(), e.ToWeights)
	if a.unknown != nil {
		return
	}
	if a.entryAt(router, destination) != from {
		a.missChange("%s's next hop toward %s changed with no trace in the log", e.Router, e.Destination)
	}
	if len(to.branches) > max(a.input.Paths, 1) {
		a.violate(2, "%s has %d next hops toward %s, which is more than it may", e.Router, len(to.branches), e.Destination)
	}
	mustFit := e.Purpose == eventlog.Detour && a.peakOf(a.groupOf[router]) < 1-1e-9
	if e.Cause != eventlog.Reroute {
		if a.recomputed[router] == nil {
			a.recomputed[router] = map[int32]bool{}
		}
		a.recomputed[router][destination] = true
	}
	a.setEntry(router, destination, to)
	if e.Cause != eventlog.Reroute {
		a.forgetBest()
		if !a.groupOf[router].outdated {
			a.violate(2, "%s changed its next hop toward %s with no grant and no change of topology", e.Router, e.Destination)
		}
		return
	}
	a.report.Moves++
	a.blameReroute(router, destination)
	if g := a.useGrant(e); g != nil && !a.input.Tokenless && a.isSteady(a.groupOf[router]) && a.looping == 0 {
		a.checkRate(e, g, rateAt(a.carried[destination], router))
	}
	a.checkCeiling(router, e, mustFit)
	if n := len(a.report.Recoveries); n > 0 && a.rebalancing {
		a.report.Recoveries[n-1].Rebalanced = round(a.now - a.report.Recoveries[n-1].Time)
		a.report.Recoveries[n-1].Moves++
	}
}

// missChange is a breach of the second promise, unless the log is known to have a gap.
// Either way nothing else can be trusted from here on.
func (a *Auditor) missChange(format string, args ...any) {
	if a.report.Gap == "" {
		a.violate(2, format, args...)
		a.report.Gap = fmt.Sprintf(format, args...)
	}
}

// tolerance is how far a load may be off because routers round each demand, and each share of a split.
func (a *Auditor) tolerance(load float64) float64 {
	roundings := len(a.matrix()) + len(a.lsps) + 1
	if a.input.Paths > 1 {
		roundings += len(a.names) * min(len(a.names), len(a.matrix()))
	}
	return 1e-9*load + a.input.Quantum*float64(roundings)
}

// round keeps a difference of times to whole microseconds.
func round(seconds float64) float64 { return math.Round(seconds*1e6) / 1e6 }
