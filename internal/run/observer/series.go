package observer

import (
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
)

// series brings on the matrices of changing traffic.
type series struct {
	// step is the matrix that is on offer.
	step int
	// stepAt is when its time is up, on the routers' clock, and Never unless the steps go by that.
	stepAt time.Duration
}

func (o *Observer) hasMoreSteps() bool { return o.step+1 < len(o.Traffic.Steps) }

func (o *Observer) nextStep(now time.Duration) {
	o.step++
	o.lastProgress = now
	o.record(now, &eventlog.Event{Type: eventlog.Step, Step: o.step, Traffic: o.injector.NextTraffic(), Unchanged: o.reviseOffers(now)})
}

func (o *Observer) startSeriesClock(now time.Duration) {
	if o.StepEvery > 0 && len(o.Traffic.Steps) > 0 {
		o.stepAt = now - o.controls.Lag() + o.StepEvery
		o.record(now, &eventlog.Event{Type: eventlog.Series, State: eventlog.SeriesBegins})
	}
}

// seriesDeadline waits for a busy host, as the routers do. Otherwise they would see the steps come faster than they should.
func (o *Observer) seriesDeadline() time.Duration {
	if o.stepAt == machine.Never {
		return machine.Never
	}
	return o.stepAt + o.controls.Lag()
}

func (o *Observer) tickSeries(now time.Duration) {
	switch {
	case now < o.seriesDeadline():
	case o.hasMoreSteps():
		o.stepAt += o.StepEvery
		o.nextStep(now)
	default:
		o.stepAt, o.lastProgress = machine.Never, now
		o.pausePolls(now)
		o.record(now, &eventlog.Event{Type: eventlog.Series, State: eventlog.SeriesEnds})
	}
}
