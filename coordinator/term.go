package coordinator

import (
	"cmp"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// term is one coordinator's time as the active one.
type term struct {
	address  protocol.Address
	settings *machine.Settings
	timing   *machine.Timing
	epoch    uint32
	fence    uint64
	database *lsdb.Database
	// exact, traffic, reporters and domainOf are by router.
	exact   []*wire.Loads
	traffic []*wire.Traffic
	// advertised holds the routers that have reported an advertisement since they were last called.
	advertised reliable.Set
	// changed holds the routers that have reported new traffic in the latest of the steps.
	changed   reliable.Set
	steps     uint64
	reporters []reporter
	domainOf  []*domain
	domains   []*domain

	// open holds the grants that have not retired, in rising order of ID.
	open                    []*grant
	lastGrant, lastRecorded uint64
	spent                   int64
	allowances              []*wire.Allowance
	history

	activity                 uint64
	regroupAt, ackAt, beatAt time.Duration
}

// reporter is the stream of reports from one incarnation of a router.
type reporter struct {
	incarnation uint32
	receiver    reliable.Receiver[*wire.Report]
}

func newTerm(c *coordinator, record *wire.Record) *term {
	t := &term{
		address: c.address, settings: c.settings, timing: c.timing,
		epoch: record.Epoch, fence: wire.FirstFence(record.Epoch),
		database:  lsdb.NewDatabase(c.cache),
		reporters: make([]reporter, c.settings.Routers), domainOf: make([]*domain, c.settings.Routers),
		exact: make([]*wire.Loads, c.settings.Routers), traffic: make([]*wire.Traffic, c.settings.Routers),
		history:   history{endings: record.Endings, searches: record.Searches, recordedSearches: record.Searches, firstMoves: record.FirstMoves},
		lastGrant: record.LastGrant, lastRecorded: record.LastGrant, spent: record.Spent, allowances: record.Allowances,
		regroupAt: machine.Never, ackAt: machine.Never,
	}
	for _, entry := range record.Ledger {
		t.open = append(t.open, &grant{LedgerEntry: entry, state: orphaned, resendAt: machine.Never})
	}
	return t
}

func (t *term) hasUnrecorded() bool {
	return t.lastGrant > t.lastRecorded || t.searches > t.recordedSearches
}

func (t *term) record() *wire.Record {
	record := &wire.Record{
		Epoch: t.epoch, LastGrant: t.lastGrant, Spent: t.spent, Allowances: t.allowances,
		Endings: t.endings, Searches: t.searches, FirstMoves: t.firstMoves,
	}
	for _, g := range t.open {
		record.Ledger = append(record.Ledger, g.LedgerEntry)
	}
	return record
}

func (t *term) receive(now time.Duration, m wire.Message, out *machine.Effects) {
	switch body := m.Body.(type) {
	case *wire.Report:
		t.receiveReport(now, m.From, body, out)
	case *wire.Release:
		t.receiveRelease(m.From, body, out)
	case *wire.State:
		if d := t.domainOf[m.From]; d != nil && body.Fence == d.fence {
			d.receiveState(m.From, body)
		}
	case *wire.Slot:
		if d := t.domainOf[m.From]; d != nil && body.Fence == d.fence {
			d.receiveSlot(m.From, out)
		}
	case *wire.Bid:
		if d := t.domainOf[m.From]; d != nil && body.Fence == d.fence {
			d.receiveBid(m.From, body)
		}
	}
}

func (t *term) receiveReport(now time.Duration, from protocol.RouterID, report *wire.Report, out *machine.Effects) {
	r := &t.reporters[from]
	if report.Epoch < t.epoch {
		out.Send(t.address, from, &wire.Claim{Epoch: t.epoch})
	}
	if report.Epoch != t.epoch || report.Incarnation < r.incarnation {
		return
	}
	if report.Incarnation > r.incarnation {
		*r, t.exact[from], t.traffic[from] = reporter{incarnation: report.Incarnation}, nil, nil
	}
	r.receiver.Accept(now, report.Number, report, t.timing, func(report *wire.Report) {
		t.activity++
		for _, raw := range report.Advertisements {
			t.database.Learn(raw)
			t.advertised.Add(from)
		}
		if t.exact[from] = cmp.Or(report.Exact, t.exact[from]); report.Traffic != nil {
			t.receiveTraffic(now, from, report.Traffic)
		}
		for mark := range report.EachMark() {
			t.receiveMark(from, mark, out)
		}
		if d := t.domainOf[from]; d != nil {
			d.receiveTriggers(report.Triggers)
		}
	})
	t.ackAt = min(t.ackAt, r.receiver.Deadline())
	if t.database.Changed().Links {
		t.regroupAt = min(t.regroupAt, now+t.timing.HoldDown)
	}
}

func (t *term) tick(now time.Duration, out *machine.Effects) {
	if now >= t.beatAt {
		t.beat(now, out)
	}
	if now >= t.ackAt {
		t.acknowledgeReports(out)
	}
	if now >= t.regroupAt {
		t.regroup(now, out)
	}
	t.tickGrants(now, out)
	if t.regroupAt == machine.Never {
		for _, d := range t.domains {
			d.tick(now, out)
		}
	}
}

func (t *term) deadline() time.Duration {
	deadline := min(t.beatAt, t.ackAt, t.regroupAt)
	for _, g := range t.open {
		deadline = min(deadline, g.resendAt)
	}
	if t.regroupAt == machine.Never {
		for _, d := range t.domains {
			deadline = min(deadline, d.wakeAt, d.calmAt)
		}
	}
	return deadline
}

func (t *term) beat(now time.Duration, out *machine.Effects) {
	t.beatAt = now + t.timing.Heartbeat
	for index := range t.settings.Coordinators {
		if standby := protocol.Coordinator(index); standby != t.address {
			out.Send(t.address, standby, &wire.Heartbeat{Epoch: t.epoch})
		}
	}
	// Even a router that has reported may have restarted since, and turned to a deposed coordinator.
	for router := range t.reporters {
		out.Send(t.address, protocol.RouterID(router), &wire.Claim{Epoch: t.epoch})
	}
}

func (t *term) acknowledgeReports(out *machine.Effects) {
	t.ackAt = machine.Never
	for router := range protocol.RouterID(len(t.reporters)) {
		if ack := t.owedAck(router); ack != nil {
			out.Send(t.address, router, ack)
		}
	}
}

// owedAck returns what the caller must send, or nil.
func (t *term) owedAck(router protocol.RouterID) *wire.Ack {
	if r := &t.reporters[router]; r.receiver.Deadline() != machine.Never {
		return &wire.Ack{Session: wire.ReportSession(t.epoch, r.incarnation), Through: r.receiver.Ack()}
	}
	return nil
}

func (t *term) status() *wire.Status {
	status := &wire.Status{Epoch: t.epoch, Activity: t.activity, Idle: t.regroupAt == machine.Never && !t.hasUnrecorded()}
	for _, d := range t.domains {
		if d.phase == resting && d.isSteady() && len(d.triggers) == 0 && d.restingOn == d.viewDigest() {
			status.Views = append(status.Views, t.database.FullDigest(d.topology))
			status.MoveLimit = status.MoveLimit || d.outOfMoves
		}
	}
	return status
}
