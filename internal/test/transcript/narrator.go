package transcript

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

// narrator puts into words what happens in one step.
type narrator struct {
	names names
	lines []line
}

type line struct {
	text string
	// bid is set on the line of a bid until that is granted.
	bid *move
}

func (n *narrator) tell(format string, args ...any) { n.add(line{text: fmt.Sprintf(format, args...)}) }

func (n *narrator) tellBid(bid move, format string, args ...any) {
	n.add(line{text: fmt.Sprintf(format, args...), bid: &bid})
}

// add leaves out repeats, whose number depends on the timers.
func (n *narrator) add(l line) {
	if !slices.ContainsFunc(n.lines, func(other line) bool { return other.text == l.text }) {
		n.lines = append(n.lines, l)
	}
}

// event is silent about rounds, adjacencies and the tables' following of the topology.
func (n *narrator) event(at protocol.Address, e machine.Event) {
	switch name := n.names.of; {
	case e.Type == machine.EventTakeover:
		n.tell("%s takes over", name(at))
	case e.Type == machine.EventReconciled:
		n.tell("%s reconciles %s", name(at), n.names.join(e.Members, " "))
	case e.Type == machine.EventGrant:
		n.tell("%s issues grant %d: %s may reach %s via %s", name(at), e.Grant, name(e.Router), name(e.Destination), name(e.To))
		for i, l := range n.lines {
			if l.bid != nil && *l.bid == (move{e.Router, e.Destination, e.To}) {
				n.lines[i].bid = nil
			}
		}
	case e.Type == machine.EventDoubt:
		n.tell("%s has grant %d in doubt", name(at), e.Grant)
	case e.Type == machine.EventRetire:
		n.tell("%s retires grant %d: %s", name(at), e.Grant, outcome(e.Outcome))
	case e.IsReroute():
		n.tell("%s now reaches %s via %s, under grant %d", name(at), name(e.Destination), name(e.To), e.Grant)
	}
}

// flush returns the step's lines, and starts the next step.
func (n *narrator) flush() string {
	var text strings.Builder
	for _, l := range n.lines {
		text.WriteString(l.text)
		if l.bid != nil {
			text.WriteString(" (no grant)")
		}
		text.WriteByte('\n')
	}
	n.lines = nil
	return cmp.Or(text.String(), "nothing happens\n")
}
