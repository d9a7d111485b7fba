package lsdb

import (
	"math"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// View is a topology with its loads and overrides. It must not be changed.
type View struct {
	Topology *Topology
	Digest   uint64
	// Loads and Utilization are by LinkID, and include what LSPs have reserved.
	Loads       []wire.Rate
	Utilization []float64
	Peak        float64

	key uint64
	*routing
}

// View returns the database's loads and overrides on a topology.
func (d *Database) View(t *Topology) *View {
	return d.cache.views.get(d.FullDigest(t), func() *View { return d.buildView(t, nil) })
}

// ViewWith is View with the given loads, by router, in place of the flooded ones where there are any.
func (d *Database) ViewWith(t *Topology, loads []*wire.Loads) *View { return d.buildView(t, loads) }

func (d *Database) buildView(t *Topology, loads []*wire.Loads) *View {
	v := &View{
		Topology: t, Digest: d.ViewDigest(t), key: d.FullDigest(t),
		Loads:       make([]wire.Rate, len(t.Links)),
		Utilization: make([]float64, len(t.Links)),
		routing:     d.routing(t),
	}
	for _, member := range t.Members {
		// What an earlier incarnation said died with it.
		if a := d.Get(member, LoadsPart); loads != nil && loads[member] != nil {
			v.addLoads(member, loads[member])
		} else if a.GetIncarnation() == t.Incarnation(member) {
			v.addLoads(member, a.GetLoads())
		}
		if a := d.Get(member, ReservedPart); a.GetIncarnation() == t.Incarnation(member) {
			v.addLoads(member, a.GetReserved())
		}
	}
	return v
}

func (v *View) addLoads(router protocol.RouterID, loads *wire.Loads) {
	for id, end := v.Topology.Out(router); id < end; id++ {
		if link := &v.Topology.Links[id]; int(link.port) < len(loads.GetRates()) {
			v.Loads[id] += loads.On(int(link.port))
			v.Utilization[id] = link.Utilization(v.Loads[id])
			v.Peak = max(v.Peak, v.Utilization[id])
		}
	}
}

// Haul is Σ load × weight over the links: how far the traffic travels, all told.
func (v *View) Haul() (haul float64) {
	for id, load := range v.Loads {
		haul += float64(load) * float64(v.Topology.Links[id].weight)
	}
	return haul
}

// Deviation is the widest gap between a link's utilization and that of other loads on the same topology.
// Traffic that has grown or shrunk as a whole needs no other routes, so that is left out.
func (v *View) Deviation(other []wire.Rate) (widest float64) {
	var now, then float64
	for link, load := range v.Loads {
		now, then = now+float64(load), then+float64(other[link])
	}
	for link, load := range v.Loads {
		widest = max(widest, math.Abs(float64(load)-float64(other[link])*now/max(then, 1))/v.Topology.Links[link].Capacity)
	}
	return widest
}
