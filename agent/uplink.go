package agent

import (
	"time"

	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
)

// uplink is the router's stream of reports to the active coordinator.
type uplink struct {
	coordinator protocol.Address
	// epoch is zero until a coordinator has been heard from.
	epoch   uint32
	seekAt  time.Duration
	reports linkstate.Sender[*protocol.Report]
	unsent  *protocol.Report
}

// follow turns to a coordinator if it is newer than the last, and tells it everything.
func (r *Router) follow(coordinator protocol.Address, epoch uint32) {
	if epoch > r.epoch {
		r.uplink = uplink{coordinator: coordinator, epoch: epoch, unsent: &protocol.Report{Advertisements: r.speaker.Own()}}
	}
}

func (r *Router) queueReport(advertisements [][]byte, marks []*protocol.Mark) {
	if r.epoch == 0 || len(advertisements)+len(marks) == 0 {
		return
	}
	if r.unsent != nil {
		// The window is full. Only the newest advertisements matter, so the backlog stays bounded.
		advertisements, marks = r.speaker.Own(), append(r.unsent.Marks, marks...)
	}
	r.unsent = &protocol.Report{Advertisements: advertisements, Marks: marks}
}

func (r *Router) receiveReportAck(now time.Duration, ack *protocol.Ack) {
	if ack.Session == protocol.ReportSession(r.epoch, r.incarnation) {
		r.reports.Acknowledge(now, ack.Through, r.timing)
	}
}

// seeking is true after a restart. The coordinator may not know of one, if no
// neighbour was left to notice.
func (r *Router) seeking() bool { return r.epoch == 0 && r.incarnation > 1 }

func (r *Router) tickUplink(now time.Duration, out *protocol.Effects) {
	if r.seeking() && now >= r.seekAt {
		r.seekAt = now + r.timing.Hello
		for index := range r.settings.Coordinators {
			out.Send(r.id, protocol.Coordinator(index), &protocol.Report{})
		}
	}
	for _, report := range r.reports.Overdue(now, r.timing) {
		out.Send(r.id, r.coordinator, report)
	}
	if report := r.unsent; report != nil && !r.reports.Full() {
		r.unsent = nil
		report.Epoch, report.Incarnation, report.Number = r.epoch, r.incarnation, r.reports.Next()
		r.reports.Sent(now, report, r.timing)
		out.Send(r.id, r.coordinator, report)
	}
}

func (r *Router) uplinkDeadline() time.Duration {
	if r.seeking() {
		return r.seekAt
	}
	return r.reports.Deadline()
}

func (r *Router) uplinkIdle() bool { return r.unsent == nil && r.reports.Idle() }

// answerSurvey waits until the router is idle, which includes the coordinator
// having acknowledged its current overrides.
func (r *Router) answerSurvey(out *protocol.Effects) {
	if r.survey == nil || !r.idle() {
		return
	}
	out.Send(r.id, r.coordinator, &protocol.State{
		Fence: r.survey.Fence, Scan: r.survey.Scan, View: r.database.ViewDigest(r.topology), Activity: r.activity,
	})
	r.survey = nil
}
