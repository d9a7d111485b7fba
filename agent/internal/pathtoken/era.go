package pathtoken

import (
	"math"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// eras find the peak that no move may pass. An era is one topology with one traffic.
//
// A load that a router measures is too low while rates are on their way, and a move that trusted it could
// lift the peak. So a router that learns of a new era stops moving, says so, and floods its imbalance. Once all
// have, and the imbalances cancel, the flooded loads are exact. Whoever sees that opens the era, with their peak as its ceiling.
//
// Traffic that keeps changing allows no such moment. Then the routers go on with the peak of their view.
type eras struct {
	// settledOn is the topology for which every entry has been set.
	settledOn uint64
	// era is the one that the router has said it knows of. Until that is open or over, it makes no move.
	era     uint64
	isOpen  bool
	ceiling float64
	// toldImbalance is the one last flooded, or about to be.
	toldImbalance uint64
	// traffic is the router's own. It drifts until calmAt, which is otherwise Never.
	traffic *wire.Traffic
	calmAt  time.Duration
	// loggedOn is the topology that the router has logged as reconciled, while the traffic drifted.
	loggedOn   uint64
	hasDrifted bool
}

// Progress is flooded with the loads, so that the imbalance belongs to exactly those.
func (c *client) Progress(flooded *wire.Progress) (_ *wire.Progress, isNews bool) {
	if !c.node.Running {
		return nil, false
	}
	p := &wire.Progress{Topology: c.settledOn, Traffic: c.router.Traffic(), Drifting: c.calmAt != machine.Never, Era: c.era, Pass: c.announced, Finished: c.finished}
	if p.Open = c.isOpen; c.isOpen {
		p.Ceiling = c.ceiling
	}
	if c.isBidding() {
		p.Bid = c.bid
	}
	p.Imbalance = c.imbalance()
	c.toldImbalance = p.Imbalance
	// Under drift, the rule for updates decides when a change of traffic is flooded.
	return p, flooded == nil || p.Topology != flooded.Topology || p.Drifting != flooded.Drifting || p.Era != flooded.Era || p.Open != flooded.Open ||
		p.Imbalance != flooded.Imbalance || p.Pass != flooded.Pass || p.Finished != flooded.Finished || !p.Drifting && p.Traffic.GetSerial() != flooded.Traffic.GetSerial()
}

// imbalance is zero unless someone is waiting for exact loads.
func (c *client) imbalance() uint64 {
	if c.era != 0 && !c.isOpen || c.isBidding() {
		return c.router.Imbalance()
	}
	return 0
}

// followOwnTraffic takes it for drift if the traffic changes before the last change has been dealt with.
func (c *client) followOwnTraffic(now time.Duration) {
	if traffic := c.router.Traffic(); traffic != c.traffic {
		if c.traffic != nil && (!c.isOpen || c.isSearching()) {
			c.calmAt = now + c.node.Timing.Retry
		}
		c.traffic = traffic
	}
	if now >= c.calmAt {
		c.calmAt = machine.Never
		c.router.ProgressChanged(now)
	}
}

// poll reads what the members have flooded, and is not agreed until all have set their tables for this topology.
func (c *client) poll() (members []*wire.Progress, agreed bool) {
	for _, member := range c.node.Topology.Members {
		p := c.node.Database.Get(member, lsdb.LoadsPart).GetLoads().GetProgress()
		if p.GetTopology() != c.topology || p.Traffic == nil {
			return nil, false
		}
		members = append(members, p)
	}
	return members, true
}

// followEra reports whether the router may move.
func (c *client) followEra(now time.Duration, members []*wire.Progress, out *machine.Effects) bool {
	era, imbalance, traffic := c.topology, uint64(0), uint64(0)
	for i, p := range members {
		era, imbalance = wire.Mix(era, uint64(p.Traffic.Serial)), imbalance+p.Imbalance
		traffic += wire.Mix(p.Traffic.Digest, uint64(c.node.Topology.Members[i]))
	}
	if c.renew(era); era != c.era {
		if c.era, c.isOpen = 0, false; slices.ContainsFunc(members, (*wire.Progress).GetDrifting) {
			if c.hasDrifted = true; c.loggedOn != c.topology {
				c.loggedOn = c.topology
				c.logReconciled(nil, out)
			}
			return true
		}
		c.era = era
		c.router.ProgressChanged(now)
	}
	if c.isOpen {
		return true
	}
	switch opener := slices.IndexFunc(members, func(p *wire.Progress) bool { return p.Era == era && p.Open }); {
	case opener >= 0:
		c.ceiling = members[opener].Ceiling
	case imbalance == 0 && !slices.ContainsFunc(members, func(p *wire.Progress) bool { return p.Era != era }):
		c.ceiling = c.node.View().Peak
		c.logReconciled(members, out)
		c.followPass(now, members)
		c.planSearch(now, traffic)
	default:
		return false
	}
	c.isOpen, c.hasDrifted, c.eraTraffic = true, false, traffic
	c.router.ProgressChanged(now)
	return true
}

// limit is the utilization that a move may not pass. A user's search may raise the peak.
func (c *client) limit(view *lsdb.View) float64 {
	switch kind := c.current().kind; {
	case c.isCustom():
		return math.MaxFloat64
	case !c.isOpen:
		return view.Peak
	case kind == leaving || kind == undoing:
		return c.detourLimit()
	case kind == givingBack:
		// Loads may look too high while a move's rates are on their way, and giving back would fill that room.
		return min(view.Peak, c.ceiling, c.lowestPeak)
	}
	return min(view.Peak, c.ceiling)
}

func (c *client) logReconciled(steady []*wire.Progress, out *machine.Effects) {
	event := machine.Event{Type: machine.EventReconciled, Members: c.node.Topology.Members}
	for _, member := range event.Members {
		event.Generations = append(event.Generations, c.node.Topology.Generation(member))
	}
	for _, p := range steady {
		event.Serials = append(event.Serials, p.Traffic.Serial)
	}
	c.node.Log(out, event)
}
