package agent

import (
	"time"

	"github.com/spillway-te/spillway/agent/internal/lsp"
	"github.com/spillway-te/spillway/agent/internal/meter"
	"github.com/spillway-te/spillway/agent/internal/pathtoken"
	"github.com/spillway-te/spillway/agent/internal/table"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Each part names what it needs of the others as an interface. These methods are all that passes between them.
var (
	_ table.Listener   = (*router)(nil)
	_ meter.Listener   = (*router)(nil)
	_ lsp.Host         = (*router)(nil)
	_ pathtoken.Router = (*router)(nil)
)

func (r *router) LoadsChanged(now time.Duration) { r.advertiser.changed(now) }

func (r *router) ProgressChanged(now time.Duration) { r.advertiser.changed(now) }

func (r *router) Marked(now time.Duration, mark wire.Mark) {
	r.advertiser.marked(now, time.Duration(mark.Age)*time.Microsecond)
	r.token.Marked(mark)
}

func (r *router) RoutingChanged(now time.Duration) {
	r.advertiser.changed(now)
	r.advertiser.routingPending = true
	r.advertiser.routingActivity++
}

func (r *router) EntryChanged(now time.Duration, destination protocol.RouterID, old lsdb.Entry, grant *wire.Grant, out *machine.Effects) {
	r.meter.Redirect(now, destination, old, grant.GetId())
	r.advertiser.activity++
	r.advertiser.routingActivity++
	r.advertiser.routingPending = r.advertiser.routingPending || grant != nil
	entry := r.table.Entry(destination)
	r.node.Log(out, machine.Event{
		Type: machine.EventRoute, Destination: destination, From: old.Heaviest(), To: entry.Heaviest(),
		FromSplit: old.IfSplit(), ToSplit: entry.IfSplit(), Grant: grant.GetId(), Purpose: grant.GetPurpose(),
	})
}

func (r *router) Load(port int) wire.Rate { return r.meter.Load(port) }

func (r *router) Flow(destination protocol.RouterID) wire.Rate { return r.meter.Flow(destination) }

func (r *router) Occupied(port int) wire.Rate { return r.lsr.Occupied(port) }

func (r *router) Imbalance() uint64 { return r.meter.Imbalance() }

func (r *router) Entry(destination protocol.RouterID) lsdb.Entry { return r.table.Entry(destination) }

func (r *router) ReservationsChanged(now time.Duration) {
	r.advertiser.reserveAt = min(r.advertiser.reserveAt, now+r.node.Timing.HoldDown)
}

func (r *router) MoveEnded(grant *wire.Grant, outcome wire.Outcome, out *machine.Effects) {
	r.token.MoveEnded(grant, outcome, out)
}

func (r *router) Moves(call *wire.Call) []*wire.Move {
	if call.Trigger != nil {
		return r.lsr.BestMove(call)
	}
	return r.search.Moves(call)
}

func (r *router) Reroute(now time.Duration, grant *wire.Grant, out *machine.Effects) bool {
	return r.table.Apply(now, grant, out)
}

func (r *router) MoveLSP(now time.Duration, grant *wire.Grant, ceiling float64, out *machine.Effects) bool {
	return r.lsr.Move(now, grant, ceiling, out)
}

func (r *router) AbandonMove(now time.Duration, grant uint64, out *machine.Effects) {
	r.lsr.AbandonMove(now, grant, out)
}

func (r *router) HasOwnLSPs() bool { return r.lsr.HasOwnLSPs() }

func (r *router) Idle() bool {
	// Periodic updates keep the speaker busy for ever.
	return r.TableIdle() && (r.node.Speaker.Idle() || r.node.Settings.UpdatePeriod > 0) &&
		r.advertiser.reserveAt == machine.Never && r.lsr.Idle() && (r.order == nil || r.order.Idle()) && !r.advertiser.awaitsRefresh()
}

func (r *router) TableIdle() bool {
	return r.advertiser.advertiseAt == machine.Never && r.RoutingIdle() && r.meter.Idle() && !r.Unsettled(false)
}

func (r *router) RoutingIdle() bool {
	return !r.advertiser.routingPending && !r.linksChanged && r.recomputeAt == machine.Never && r.table.IsConverged()
}

func (r *router) Epoch() uint64 {
	if r.order == nil {
		return 0
	}
	return r.order.Epoch()
}

func (r *router) Activity(drifting bool) uint64 {
	if drifting {
		return r.advertiser.routingActivity
	}
	return r.advertiser.activity
}

func (r *router) Traffic() *wire.Traffic { return r.meter.Traffic() }

func (r *router) Measured() *wire.Loads { return r.advertiser.measured }

func (r *router) Unsettled(drifting bool) bool {
	return r.advertiser.loadsAwaitRefresh() && (!drifting || r.advertiser.unfloodedMove)
}

func (r *router) ShortestHaul() float64 {
	return r.node.Topology.ShortestHaul(r.node.ID, r.meter.Offered())
}
