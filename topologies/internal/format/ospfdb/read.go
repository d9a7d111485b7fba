package ospfdb

import (
	"cmp"
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Read fills n from a database, with what its own TE edges and the file of links say of capacities and delays.
func Read(file *input.File, n *network.Network) error {
	d, err := parse(file)
	if err != nil {
		return err
	}
	lsas, err := d.chooseLSAs(n)
	if err != nil {
		return err
	}
	hops, err := d.hopsOf(lsas, n)
	if err == nil {
		err = d.measure(hops, n)
	}
	if err != nil {
		return err
	}
	index := map[address]int{}
	for _, l := range lsas {
		if _, known := index[l.router]; !known {
			index[l.router], n.Routers = len(n.Routers), append(n.Routers, network.Router{Name: l.router.String()})
		}
	}
	n.Unit = cell.Megabits
	for _, h := range inUse(hops, n) {
		n.Links = append(n.Links, network.Link{From: index[h.from], To: index[h.to], Capacity: h.capacity, Weight: float64(h.cost), Delay: h.delay})
	}
	return nil
}

func (d *database) chooseLSAs(n *network.Network) ([]*lsa, error) {
	if len(d.lsas) == 0 && len(d.edges) > 0 {
		return d.lsasOfEdges(n)
	}
	lsas := d.newest(n)
	if i := slices.IndexFunc(lsas, func(l *lsa) bool { return l.router == 0 }); i >= 0 || len(lsas) == 0 {
		return nil, d.file.ErrorAt(1, "the output has no router LSAs with their IDs and links (capture \"show ip ospf database router\"; without \"router\", it lists only their headers)")
	}
	if d.others > 0 {
		n.Notef("ignored %s of other types", phrase.Counted(d.others, "LSA"))
	}
	if len(d.instances) > 1 {
		n.Notef("read %s as one network; capture each by itself if they are not", phrase.List(d.instances))
	}
	var areas []string
	for _, l := range lsas {
		areas = append(areas, l.area.String())
	}
	areas = slices.Compact(slices.Sorted(slices.Values(areas)))
	switch chosen, ok := parseArea(d.file.Options.Area); {
	case d.file.Options.Area == "" && len(areas) > 1:
		n.Notef("merged the areas %s into one; OSPF prefers paths within an area and crosses between them by the backbone, so its routes may differ; --area takes one alone", phrase.List(areas))
	case d.file.Options.Area == "":
	case !ok || !slices.Contains(areas, chosen.String()):
		return nil, d.file.ErrorAt(1, "the database has no area %s (it has %s)", phrase.Quote(d.file.Options.Area), phrase.List(areas))
	default:
		lsas = slices.DeleteFunc(lsas, func(l *lsa) bool { return l.area != chosen })
	}
	return lsas, nil
}

// inUse leaves out a parallel link that costs more than another. OSPF sends nothing over it, so its capacity must not count.
func inUse(hops []*hop, n *network.Network) []*hop {
	slices.SortStableFunc(hops, func(a, b *hop) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to), cmp.Compare(a.cost, b.cost), cmp.Compare(a.local, b.local), cmp.Compare(a.area, b.area))
	})
	var kept []*hop
	var standby []string
	for _, h := range hops {
		switch last := len(kept) - 1; {
		case last < 0 || kept[last].from != h.from || kept[last].to != h.to:
			kept = append(kept, h)
		case h.cost > kept[last].cost:
			standby = append(standby, h.from.String()+" to "+h.to.String())
		case h.local != kept[last].local || h.local == 0 || h.area == kept[last].area:
			// One link may be in two areas. Two in the same area are unnumbered, and borrow one address.
			kept = append(kept, h)
		}
	}
	if len(standby) > 0 {
		n.Notef("left out %s with a cheaper one beside it, since OSPF sends nothing there: %s", phrase.Counted(len(standby), "parallel directed link"), phrase.List(standby))
	}
	return kept
}
