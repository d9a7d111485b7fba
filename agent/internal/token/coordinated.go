package token

import (
	"time"

	"github.com/spillway-te/spillway/agent/internal/node"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// coordinated is the client of a coordinator: it reports, bids when called, and applies what is granted.
type coordinated struct {
	node   *node.Node
	router Router

	// fence is the highest fencing number seen. A grant must carry exactly this one.
	fence uint64
	// decided holds the newest grant that was applied or refused for each
	// destination. Grant IDs only rise, so none up to it will ever be applied.
	decided map[protocol.RouterID]*wire.Release

	// surveyedEpoch is that of the versions on which the coordinator has reconciled. Its grants are for those alone.
	surveyedEpoch uint64

	// survey and call wait for their answers. The call gets one at answerAt, whatever the view.
	survey   *wire.Survey
	call     *wire.Call
	answerAt time.Duration

	uplink
	turns
}

// NewCoordinated returns the client for the tokens that a coordinator keeps.
func NewCoordinated(n *node.Node, router Router) Client {
	return &coordinated{node: n, router: router, decided: map[protocol.RouterID]*wire.Release{}, answerAt: machine.Never, turns: turns{slotAt: machine.Never}}
}

func (c *coordinated) Receive(now time.Duration, m wire.Message, out *machine.Effects) bool {
	switch body := m.Body.(type) {
	case *wire.Claim:
		c.follow(m.From, body.Epoch)
	case *wire.Survey:
		if c.raiseFence(m.From, body.Fence) {
			c.survey = body
			c.node.Speaker.Gather(now, now)
			c.awaitSlot(now)
		}
	case *wire.Call:
		c.receiveCall(now, body)
	case *wire.Grant:
		c.receiveGrant(now, m.From, body, out)
	case *wire.Revoke:
		c.receiveRevoke(now, m.From, body, out)
	case *wire.Skew:
		if c.skew = time.Duration(body.By); c.slotAt != machine.Never {
			c.awaitSlot(now)
		}
	case *wire.Ack:
		if !protocol.IsCoordinator(m.From) {
			return false
		}
		c.receiveReportAck(now, body)
	default:
		return false
	}
	return true
}

func (c *coordinated) Tick(now time.Duration, out *machine.Effects) {
	c.tickSlot(now, out)
	c.tickUplink(now, out)
	c.answerSurvey(out)
	c.answerCall(now, out)
}

func (c *coordinated) Deadline() time.Duration { return min(c.answerAt, c.slotAt, c.uplinkDeadline()) }

// The coordinator learns all that it needs from reports.

func (*coordinated) Progress(*wire.Progress) (*wire.Progress, bool) { return nil, false }

func (*coordinated) Marked(wire.Mark) {}

func (*coordinated) ResetPort(int) {}

// OutOfMoves is false, since the coordinator counts them.
func (*coordinated) OutOfMoves() bool { return false }
