package lsp

import (
	"maps"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// maxAttempts is how many paths an LSP tries before it is blocked or, if a failure broke
// it, before it waits for the next change of topology.
const maxAttempts = 4

// ingress holds the LSPs that start at this router.
type ingress struct {
	lsps      map[uint64]*lsp
	instances uint64
	requests  reliable.Receiver[*wire.Requests]
	// waiting holds the LSPs that will try again, in the order in which they will.
	waiting []*lsp
	// triggers wait to be reported along with the reservations.
	triggers []*wire.Trigger
}

type lsp struct {
	*wire.Request
	// current is the instance that carries the traffic, and trial the one being set up. Either may be nil.
	current, trial *wire.Signal
	// grant is what allows the trial, if that is a reroute, and ceiling the utilization that its path may not pass.
	grant   *wire.Grant
	ceiling float64
	// admitted is true once the LSP has been up. From then on it is never blocked, only broken.
	admitted bool
	attempts int
	// avoid holds the links, as pairs of routers, that have turned it away.
	avoid   [][2]protocol.RouterID
	retryAt time.Duration
}

func (r *LSR) receiveRequests(now time.Duration, batch *wire.Requests, out *machine.Effects) {
	if batch.Incarnation != r.node.Incarnation {
		return
	}
	r.requests.Accept(now, batch.Number, batch, r.node.Timing, func(batch *wire.Requests) {
		for _, request := range batch.Requests {
			r.activity++
			switch l := r.lsps[request.Lsp]; {
			case request.End && l != nil:
				r.end(now, l, out)
			case !request.End && l == nil:
				l = &lsp{Request: request, admitted: request.Resume}
				r.lsps[l.Lsp] = l
				if len(l.Path) > 1 && l.Path[0] == r.node.ID && !l.Resume {
					r.try(now, l, l.Path, out)
				} else {
					r.attempt(now, l, out)
				}
			}
		}
	})
	out.Send(r.node.ID, protocol.Observer, &wire.Receipt{Incarnation: r.node.Incarnation, Through: r.requests.Ack()})
}

func (r *LSR) logLSP(out *machine.Effects, l *lsp, state machine.LSPState, path []protocol.RouterID) {
	r.node.Log(out, machine.Event{Type: machine.EventLSP, LSP: l.Lsp, State: state, Destination: l.Target, Members: path, Grant: l.grant.GetId()})
}

// attempt picks a path from the flooded view, and starts to signal it.
func (r *LSR) attempt(now time.Duration, l *lsp, out *machine.Effects) {
	view := r.node.View()
	var path []lsdb.LinkID
	if l.attempts++; l.attempts <= maxAttempts {
		path = r.pathFor(l, view, view.Loads, func(link *lsdb.Link) bool {
			return !slices.Contains(l.avoid, [2]protocol.RouterID{link.From, link.To})
		})
	}
	switch {
	case path != nil:
		r.try(now, l, append([]protocol.RouterID{r.node.ID}, r.node.Topology.Heads(path)...), out)
	case !l.admitted:
		r.logLSP(out, l, machine.LSPBlocked, nil)
		delete(r.lsps, l.Lsp)
	case l.attempts < maxAttempts:
		// The view may still hold this LSP's own reservations from before it broke.
		r.wait(now, l)
	}
}

func (r *LSR) try(now time.Duration, l *lsp, path []protocol.RouterID, out *machine.Effects) {
	r.instances++
	l.trial = &wire.Signal{Lsp: l.Lsp, Instance: wire.FirstGeneration(r.node.Incarnation) + r.instances, Bandwidth: l.Bandwidth, Path: path}
	r.setUp(now, l.trial, out)
}

func (r *LSR) wait(now time.Duration, l *lsp) {
	if !slices.Contains(r.waiting, l) {
		l.retryAt, r.waiting = now+r.node.Timing.Retry, append(r.waiting, l)
	}
}

// established makes a trial the current instance. Only then does the old one go: make before break.
func (r *LSR) established(now time.Duration, hop *wire.Signal, utilizations []float64, out *machine.Effects) {
	l := r.lsps[hop.Lsp]
	if l == nil || l.trial != hop {
		return
	}
	if l.grant != nil && slices.Max(utilizations) > l.ceiling {
		r.abandonTrial(now, l, out)
		return
	}
	r.logLSP(out, l, machine.LSPUp, hop.Path)
	if l.current != nil {
		r.tearDown(now, instanceOf(l.current))
	}
	if l.grant == nil && r.node.Settings.Algorithm == machine.DYLBA {
		r.triggerIfCongested(now, hop.Path, utilizations)
	}
	l.current, l.trial, l.admitted, l.attempts, l.avoid = hop, nil, true, 0, nil
	r.settleGrant(l, wire.Outcome_APPLIED, out)
}

// failed takes word that an instance was refused, or that a failure has broken it.
func (r *LSR) failed(now time.Duration, s *wire.Signal, out *machine.Effects) {
	l := r.lsps[s.Lsp]
	switch {
	case l == nil:
	case l.current.GetInstance() == s.Instance:
		r.abandonTrial(now, l, out)
		r.logLSP(out, l, machine.LSPBroken, nil)
		l.current = nil
		r.wait(now, l)
	case l.trial.GetInstance() != s.Instance:
	case l.grant != nil:
		r.abandonTrial(now, l, out)
	default:
		if i := slices.Index(l.trial.Path, s.At); i >= 0 && i+1 < len(l.trial.Path) {
			l.avoid = append(l.avoid, [2]protocol.RouterID{s.At, l.trial.Path[i+1]})
		}
		l.trial = nil
		r.attempt(now, l, out)
	}
}

func (r *LSR) abandonTrial(now time.Duration, l *lsp, out *machine.Effects) {
	if l.trial != nil {
		r.tearDown(now, instanceOf(l.trial))
		l.trial = nil
	}
	r.settleGrant(l, wire.Outcome_REFUSED, out)
}

func (r *LSR) end(now time.Duration, l *lsp, out *machine.Effects) {
	r.abandonTrial(now, l, out)
	r.logLSP(out, l, machine.LSPEnded, nil)
	if l.current != nil {
		r.tearDown(now, instanceOf(l.current))
	}
	delete(r.lsps, l.Lsp)
}

func (r *LSR) ownLSPs() []*lsp {
	var own []*lsp
	for _, id := range slices.Sorted(maps.Keys(r.lsps)) {
		own = append(own, r.lsps[id])
	}
	return own
}

// Revive gives every broken LSP another chance, since the topology has changed.
func (r *LSR) Revive(now time.Duration) {
	for _, l := range r.ownLSPs() {
		if l.current == nil && l.admitted {
			if l.attempts, l.avoid = 0, nil; l.trial == nil {
				r.wait(now, l)
			}
		}
	}
}

func (r *LSR) tickIngress(now time.Duration, out *machine.Effects) {
	for now >= r.ingressDeadline() {
		l := r.waiting[0]
		if r.waiting = r.waiting[1:]; r.lsps[l.Lsp] == l && l.current == nil && l.trial == nil {
			r.attempt(now, l, out)
		}
	}
}

func (r *LSR) ingressDeadline() time.Duration {
	if len(r.waiting) == 0 {
		return machine.Never
	}
	return r.waiting[0].retryAt
}
