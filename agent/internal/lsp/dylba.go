package lsp

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent/internal/search"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// hopCost lets the shortest path win among equally good moves.
const hopCost = 1e-9

// MostHopCost is more than that takes off any move's score.
const MostHopCost = 1000 * hopCost

// triggerIfCongested asks for a round if a set-up has left links of its path at or above the threshold.
func (r *LSR) triggerIfCongested(now time.Duration, path []protocol.RouterID, utilizations []float64) {
	threshold, trigger := search.Threshold(r.node.Settings, r.node.View()), &wire.Trigger{}
	for i, utilization := range utilizations[:min(len(utilizations), len(path)-1)] {
		if search.Reaches(utilization, threshold) {
			trigger.Tails, trigger.Heads = append(trigger.Tails, path[i]), append(trigger.Heads, path[i+1])
		}
	}
	if len(trigger.Tails) > 0 {
		r.triggers = append(r.triggers, trigger)
		r.host.ReservationsChanged(now)
	}
}

// BestMove is the search of Salvadori and Battiti's DYLBA, over this router's own LSPs. For each
// that crosses a congested link, the admission rule finds a path around that link. The best path
// is the one whose most loaded link ends up least loaded, even if that is no gain.
func (r *LSR) BestMove(call *wire.Call) (moves []*wire.Move) {
	if len(r.lsps) == 0 {
		return nil
	}
	view := r.node.View()
	t := view.Topology
	var best scoring.Rank
	// LSPs of the same size on the same path would all give the same answer.
	var tried []*lsp
	for _, l := range r.crossing(call.Trigger) {
		if slices.ContainsFunc(tried, func(o *lsp) bool {
			return o.Bandwidth == l.Bandwidth && o.MaxHops == l.MaxHops && slices.Equal(o.current.Path, l.current.Path)
		}) {
			continue
		}
		tried = append(tried, l)
		current, loads := t.Along(l.current.Path), slices.Clone(view.Loads)
		if slices.Contains(current, lsdb.NoLink) {
			continue
		}
		for _, link := range current {
			loads[link] = max(loads[link]-l.Bandwidth, 0)
		}
		for i, tail := range call.Trigger.Tails {
			congested := t.Between(tail, call.Trigger.Heads[i])
			if !slices.Contains(current, congested) {
				continue
			}
			path := r.pathFor(l, view, loads, func(link *lsdb.Link) bool { return link != &t.Links[congested] })
			if path == nil {
				continue
			}
			score := -t.Highest(path, loads, l.Bandwidth) - hopCost*float64(len(path))
			if rank := scoring.RankOf(score, wire.Mix(call.Salt, l.Lsp), r.node.ID, l.Target, tail); moves == nil || rank.Compare(best) < 0 {
				best, moves = rank, []*wire.Move{{
					Destination: l.Target, Rate: l.Bandwidth, Score: score, Gain: t.Heads(path), Lsp: l.Lsp, Instance: l.current.Instance,
				}}
			}
		}
	}
	return moves
}

// crossing returns the established LSPs, not on the move, that take one of a trigger's links.
func (r *LSR) crossing(trigger *wire.Trigger) []*lsp {
	return slices.DeleteFunc(r.ownLSPs(), func(l *lsp) bool {
		for i, tail := range trigger.Tails {
			if at := slices.Index(l.current.GetPath(), tail); at >= 0 && at+1 < len(l.current.Path) && l.current.Path[at+1] == trigger.Heads[i] {
				return l.trial != nil
			}
		}
		return true
	})
}

// Move starts a granted reroute. The host is told when the new path is up, or refused.
func (r *LSR) Move(now time.Duration, grant *wire.Grant, ceiling float64, out *machine.Effects) (started bool) {
	l := r.lsps[grant.Lsp]
	if l != nil && l.grant.GetId() == grant.Id {
		return true
	}
	if l == nil || l.trial != nil || l.current.GetInstance() != grant.Instance {
		return false
	}
	l.grant, l.ceiling = grant, ceiling
	r.try(now, l, append([]protocol.RouterID{r.node.ID}, grant.Path...), out)
	return true
}

func (r *LSR) settleGrant(l *lsp, outcome wire.Outcome, out *machine.Effects) {
	if l.grant == nil {
		return
	}
	grant := l.grant
	l.grant = nil
	r.host.MoveEnded(grant, outcome, out)
}

// AbandonMove calls off the reroute under a grant, if one is under way.
func (r *LSR) AbandonMove(now time.Duration, grant uint64, out *machine.Effects) {
	for _, l := range r.lsps {
		if l.grant != nil && l.grant.Id == grant {
			r.abandonTrial(now, l, out)
		}
	}
}
