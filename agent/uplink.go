package agent

import (
	"cmp"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

const maxTriggers = 64

// uplink is the router's stream of reports to the active coordinator.
type uplink struct {
	coordinator protocol.Address
	// epoch is zero until a coordinator has been heard from.
	epoch   uint32
	seekAt  time.Duration
	reports reliable.Sender[*wire.Report]
	unsent  *wire.Report
	// exactNumber is that of the last report with exact loads. No digest would show that it is missing.
	exactNumber uint64
}

// follow turns to a coordinator if it is newer than the last, and tells it everything.
func (r *router) follow(coordinator protocol.Address, epoch uint32) {
	if epoch > r.epoch {
		r.uplink = uplink{coordinator: coordinator, epoch: epoch, unsent: &wire.Report{Advertisements: r.database.From(r.id)}}
		if !r.settings.FloodsExactly() {
			r.unsent.Exact = r.measured
		}
	}
}

func (r *router) queueReport(report *wire.Report) {
	if r.epoch == 0 || len(report.Advertisements)+len(report.Marks)+len(report.Triggers) == 0 && report.Exact == nil {
		return
	}
	if old := r.unsent; old != nil {
		// Only the newest advertisements and triggers matter, so a backlog stays bounded.
		report.Advertisements, report.Marks = r.database.From(r.id), append(old.Marks, report.Marks...)
		report.Exact = cmp.Or(report.Exact, old.Exact)
		report.Triggers = append(old.Triggers[max(len(old.Triggers)-maxTriggers, 0):], report.Triggers...)
	}
	r.unsent = report
}

func (r *router) receiveReportAck(now time.Duration, ack *wire.Ack) {
	if ack.Session == wire.ReportSession(r.epoch, r.incarnation) {
		r.reports.Acknowledge(now, ack.Through, r.timing)
	}
}

// seeking is true after a restart. The coordinator may not know of one, if no
// neighbour was left to notice.
func (r *router) seeking() bool { return r.epoch == 0 && r.incarnation > 1 }

func (r *router) tickUplink(now time.Duration, out *machine.Effects) {
	if r.seeking() && now >= r.seekAt {
		r.seekAt = now + r.timing.Hello
		for index := range r.settings.Coordinators {
			out.Send(r.id, protocol.Coordinator(index), &wire.Report{})
		}
	}
	for _, report := range r.reports.Overdue(now, r.timing) {
		out.Send(r.id, r.coordinator, report)
	}
	if report := r.unsent; report != nil && !r.reports.Full() {
		r.unsent = nil
		report.Epoch, report.Incarnation, report.Number = r.epoch, r.incarnation, r.reports.Next()
		if report.Exact != nil {
			r.exactNumber = report.Number
		}
		r.reports.Sent(now, report, r.timing)
		out.Send(r.id, r.coordinator, report)
	}
}

func (r *router) uplinkDeadline() time.Duration {
	if r.seeking() {
		return r.seekAt
	}
	return r.reports.Deadline()
}

func (r *router) uplinkIdle() bool { return r.unsent == nil && r.reports.Idle() }

// answerSurvey waits until the router is idle, which includes the coordinator
// having acknowledged its current overrides. LSPs may keep flooding and reports busy
// for ever; then it is enough that the coordinator finds the views equal.
func (r *router) answerSurvey(out *machine.Effects) {
	if r.survey == nil || !r.tableIdle() || !r.hasLSPs() && !r.idle() || r.exactNumber > r.reports.Acknowledged() || r.unsent.GetExact() != nil {
		return
	}
	state := &wire.State{Fence: r.survey.Fence, Scan: r.survey.Scan, View: r.database.ViewDigest(r.topology), Activity: r.activity}
	if r.settings.RestartStretch > 0 {
		state.Shortest = r.topology.ShortestHaul(r.id, r.offered)
	}
	out.Send(r.id, r.coordinator, state)
	r.survey = nil
}
