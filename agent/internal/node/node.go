// Package node is what every part of a router may read: who the router is, how it is configured,
// and its link state. Only the router itself changes it.
package node

import (
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

// Node is one incarnation of a router.
type Node struct {
	ID          protocol.RouterID
	Incarnation uint32
	Ports       []lsdb.Port
	Settings    *machine.Settings
	Timing      *machine.Timing
	Database    *lsdb.Database
	Speaker     machine.Speaker
	// Topology is the one that the table was last computed on. The database may know a newer.
	Topology *lsdb.Topology
	// Running is false until the first offer of traffic, except after a restart in the middle of a run.
	Running bool
}

// View is the flooded loads and overrides on the router's topology.
func (n *Node) View() *lsdb.View { return n.Database.View(n.Topology) }

// ViewDigest names that view, without building it. While the traffic drifts it leaves out the loads.
func (n *Node) ViewDigest(drifting bool) uint64 { return n.Database.DigestFor(n.Topology, drifting) }

// PortInSession is not ok for a message that belongs to an adjacency that is over, or yet to begin.
func (n *Node) PortInSession(from protocol.Address, session uint64) (port int, ok bool) {
	port, ok = n.Speaker.PortTo(from)
	return port, ok && session != 0 && session == n.Speaker.Session(port)
}

// Log records an event of this router's, unless the run has yet to begin.
func (n *Node) Log(out *machine.Effects, event machine.Event) {
	if n.Running {
		event.Router = n.ID
		out.Log(event)
	}
}
