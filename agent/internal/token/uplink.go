package token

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
	// traffic is what this coordinator was last told of the entering traffic.
	traffic *wire.Traffic
}

// follow turns to a coordinator if it is newer than the last, and tells it everything.
func (c *coordinated) follow(coordinator protocol.Address, epoch uint32) {
	if epoch > c.epoch {
		c.uplink = uplink{coordinator: coordinator, epoch: epoch, unsent: &wire.Report{Advertisements: c.node.Database.From(c.node.ID)}}
		if !c.node.Settings.FloodsExactly() {
			c.unsent.Exact = c.router.Measured()
		}
	}
}

func (c *coordinated) Advertised(report *wire.Report) {
	if c.epoch == 0 || len(report.Advertisements)+len(report.Marks)+len(report.Triggers) == 0 && report.Exact == nil && c.router.Traffic() == c.traffic {
		return
	}
	if old := c.unsent; old != nil {
		// Only the newest advertisements and triggers matter, so a backlog stays bounded.
		report.Advertisements, report.Marks = c.node.Database.From(c.node.ID), append(old.Marks, report.Marks...)
		report.Exact = cmp.Or(report.Exact, old.Exact)
		report.Triggers = append(old.Triggers[max(len(old.Triggers)-maxTriggers, 0):], report.Triggers...)
	}
	c.unsent = report
}

func (c *coordinated) receiveReportAck(now time.Duration, ack *wire.Ack) {
	if ack.Session == wire.ReportSession(c.epoch, c.node.Incarnation) {
		c.reports.Acknowledge(now, ack.Through, c.node.Timing)
	}
}

// seeking is true after a restart. The coordinator may not know of one, if no
// neighbour was left to notice.
func (c *coordinated) seeking() bool { return c.epoch == 0 && c.node.Incarnation > 1 }

func (c *coordinated) tickUplink(now time.Duration, out *machine.Effects) {
	if c.seeking() && now >= c.seekAt {
		c.seekAt = now + c.node.Timing.Heartbeat
		for index := range c.node.Settings.Coordinators {
			out.Send(c.node.ID, protocol.Coordinator(index), &wire.Report{})
		}
	}
	for _, report := range c.reports.Overdue(now, c.node.Timing) {
		out.Send(c.node.ID, c.coordinator, report)
	}
	if report := c.unsent; report != nil && !c.reports.Full() {
		c.unsent = nil
		report.Epoch, report.Incarnation, report.Number = c.epoch, c.node.Incarnation, c.reports.Next()
		if report.Exact != nil {
			c.exactNumber = report.Number
		}
		if traffic := c.router.Traffic(); traffic != c.traffic {
			report.Traffic, c.traffic = &wire.Traffic{Digest: traffic.Digest, Serial: traffic.Serial, Shortest: c.watchedHaul()}, traffic
		}
		c.reports.Sent(now, report, c.node.Timing)
		out.Send(c.node.ID, c.coordinator, report)
	}
}

func (c *coordinated) uplinkDeadline() time.Duration {
	if c.seeking() {
		return c.seekAt
	}
	return c.reports.Deadline()
}

func (c *coordinated) Idle() bool { return c.unsent == nil && c.reports.Idle() }
