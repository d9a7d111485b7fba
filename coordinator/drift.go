package coordinator

import (
	"math"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// drift follows the changes of traffic that routers report, each of its own.
//
// After a single change the domain reconciles, so that every move rests on exact loads and the peak
// cannot rise. If changes keep coming before that is done, the traffic drifts: the search goes on
// with loads that are a little old, and the domain reconciles once the traffic has been calm for a while.
type drift struct {
	// unsteadySince is Never from an exact reconciliation until the next change.
	unsteadySince time.Duration
	// calmAt is when the drift will count as over, and Never if there is none.
	calmAt time.Duration
	// hasDrifted is true if the search has run on drifting traffic.
	hasDrifted bool
}

func (d *drift) isSteady() bool { return d.unsteadySince == machine.Never }

func (d *drift) isDrifting() bool { return d.calmAt != machine.Never }

func (t *term) receiveTraffic(now time.Duration, from protocol.RouterID, traffic *wire.Traffic) {
	if d := t.domainOf[from]; t.traffic[from] == nil {
		t.regroupAt = min(t.regroupAt, now+t.timing.HoldDown)
	} else if d != nil {
		d.trafficChanged(now)
		d.shortest[from] = traffic.Shortest
		t.countStep(from)
	}
	t.traffic[from] = traffic
}

func (d *domain) trafficChanged(now time.Duration) {
	retry := d.term.timing.Retry
	switch {
	case d.isSteady():
		if d.unsteadySince = now; d.phase == bidding {
			// No router will come to the view that the call names.
			d.phase, d.waiting, d.wakeAt = moving, reliable.Set{}, now
		}
	case now-d.unsteadySince > retry/2:
		// That is too late to be more news of the same change.
		if !d.isDrifting() && d.phase == reconciling {
			d.beginReconciliation()
		}
		d.calmAt = now + retry
	}
}

func (d *domain) tickDrift(now time.Duration, out *machine.Effects) {
	if now >= d.calmAt {
		if d.calmAt = machine.Never; d.phase == reconciling {
			d.beginReconciliation()
		}
	}
	switch {
	case d.isSteady():
	case d.phase == resting && (!d.isDrifting() || now >= d.wakeAt), d.phase == reconciling && d.isDrifting() && d.trees != nil:
		d.waiting = reliable.Set{}
		d.nextRound(now, out)
	}
}

// prepareForTraffic is what comes between rounds on unsteady traffic. It is false if the next round must wait for a reconciliation.
func (d *domain) prepareForTraffic(now time.Duration, out *machine.Effects) bool {
	switch {
	case d.isSteady() || d.open > 0:
		return true
	case !d.isDrifting():
		d.beginReconciliation()
		d.tickReconciliation(now, out)
		return false
	}
	d.hasDrifted = true
	earlier := d.allowance
	if d.renewAllowance(); d.followsDriftCalmly() {
		d.followDrift(scoring.NoticedRise)
	} else if d.allowance != earlier && len(d.stages) == 0 {
		d.startSearch()
		d.stages = stagesOf(d.term.settings)
	}
	if d.allowance != earlier && !d.isRestarting() && d.isOverstretched() {
		d.stages = append([]stage{restart}, stagesOf(d.term.settings)...)
	}
	return true
}

// followsDriftCalmly is false for a search that is given a number of moves after every change, however small.
func (d *domain) followsDriftCalmly() bool {
	return d.term.settings.Algorithm == machine.Descent && d.term.settings.MovesPerChange < 0
}

// followDrift starts the search again if the traffic has become another. If it has only lifted the
// peak since the search ended, by more than a share, a few moves on the peak will do.
func (d *domain) followDrift(rise float64) {
	switch view := d.exactView(); {
	case view.Deviation(d.expected) > scoring.MaterialDrift*view.Peak:
		d.startSearch()
		d.stages = append([]stage{clearGains}, stagesOf(d.term.settings)...)
	case len(d.stages) == 0 && d.then == nil && view.Peak > d.restedAt*(1+rise):
		d.stages, d.budget = []stage{peakAlone}, math.MaxInt64
	}
}
