package coordinator

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

// regroup gives each connected component a domain. One whose topology is
// unchanged carries on; any other starts afresh, under a higher fence.
func (t *term) regroup(now time.Duration, out *machine.Effects) {
	t.regroupAt = machine.Never
	t.activity++
	previous := t.domains
	t.domains = nil
	clear(t.domainOf)
	grouped := make([]bool, len(t.domainOf))
	for root := range grouped {
		if grouped[root] {
			continue
		}
		topology := t.database.Topology(protocol.RouterID(root))
		d := t.domainFor(now, topology, previous)
		for _, member := range topology.Members {
			grouped[member], t.domainOf[member] = true, d
		}
		if d != nil {
			t.domains = append(t.domains, d)
		}
	}
	t.pruneAllowances()
	for _, g := range slices.Clone(t.open) {
		if g.domain != nil && g.domain != t.domainOf[g.Router] {
			t.orphan(g, out)
		}
	}
}

// domainFor returns nil for a component that is still changing, or that the coordinator has no way into.
func (t *term) domainFor(now time.Duration, topology *lsdb.Topology, previous []*domain) *domain {
	lacksTraffic := func(member protocol.RouterID) bool { return t.traffic[member] == nil }
	if at := t.settings.CoordinatorAt; !topology.Closed || at != nil && !slices.Contains(topology.Members, *at) || slices.ContainsFunc(topology.Members, lacksTraffic) {
		return nil
	}
	for _, d := range previous {
		if d.topology.Digest == topology.Digest {
			return d
		}
	}
	t.fence++
	return newDomain(now, t, topology)
}
