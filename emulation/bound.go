package emulation

import (
	"context"
	"sync"

	"github.com/spillway-te/spillway/internal/run/observer"
	"github.com/spillway-te/spillway/internal/solver/bound"
)

// lowerBound is the bound on a run's final network and traffic. Where those are known from the
// start, it is worked out while the routers run.
type lowerBound struct {
	plan    *plan
	early   bool
	value   float64
	working sync.WaitGroup
	cancel  context.CancelFunc
}

func (p *plan) startBound(ctx context.Context) *lowerBound {
	b := &lowerBound{plan: p, early: !p.config.SkipBound && len(p.Script) == 0 && p.Operator == nil && p.Traffic.Steps == nil && p.config.LSPs == nil}
	if ctx, b.cancel = context.WithCancel(ctx); b.early {
		b.working.Go(func() { b.value = bound.Peak(ctx, p.Network, p.Traffic) })
	}
	return b
}

func (b *lowerBound) abandon() {
	b.cancel()
	b.working.Wait()
}

func (b *lowerBound) finish(ctx context.Context, findings *observer.Findings) float64 {
	if b.plan.config.SkipBound {
		return 0
	}
	if b.working.Wait(); !b.early || len(findings.Network.Links) != len(b.plan.Network.Links) {
		b.value = bound.Peak(ctx, findings.Network, findings.Traffic)
	}
	// Where a run reaches the optimum, the two are sums of the same demands in another order.
	if best := findings.Report.Best; b.value > best && b.value < best*(1+1e-9) {
		return best
	}
	return b.value
}
