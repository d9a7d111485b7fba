package sndlib

import (
	"cmp"
	"math"
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// match returns the index in n of each name that is in use.
func (d *document) match(n *network.Network, used func(position int) bool) ([]int, error) {
	byName := make(map[string]int, len(n.Routers))
	for i, r := range n.Routers {
		byName[r.Name] = i
	}
	indexes := make([]int, len(d.names))
	for at, name := range d.names {
		index, found := byName[name.name]
		if !found && used(at) {
			_, err := n.Find(name.name)
			return nil, d.file.ErrorAt(name.line, "%w", err)
		}
		indexes[at] = index
	}
	return indexes, nil
}

func (d *document) fillNetwork(n *network.Network) error {
	switch {
	case len(d.routers) == 0:
		return d.file.ErrorAt(1, "%w", network.ErrNoRouters)
	case len(d.links) == 0 && len(d.routers) > 1:
		return d.file.ErrorAt(1, "the file has no links, so it is a demand matrix or is cut short (give it as the traffic, and a file with links as the network)")
	}
	n.Routers = d.routers
	indexes, err := d.match(n, func(int) bool { return true })
	if err != nil {
		return err
	}
	n.Unit = cmp.Or(d.knownUnit(n.Notef), d.file.Options.Unit)
	if d.pixels || slices.ContainsFunc(n.Routers, func(r network.Router) bool { return math.Abs(r.X) > 180 || math.Abs(r.Y) > 90 }) {
		n.Notef("the coordinates are not longitudes and latitudes, and were kept as positions on a plane")
	}
	if d.fromModules > 0 {
		n.Notef("%d of %d listed links have no installed capacity, and got that of their largest module", d.fromModules, len(d.links))
	}
	d.fillLinks(n, indexes)
	if d.lacksDemands != 0 {
		n.Notef("the file has no DEMANDS section; check that it is complete")
	}
	if len(d.demands) > 0 {
		n.Traffic = &network.Traffic{}
		d.fillDemands(n.Traffic, indexes, cmp.Or(d.knownUnit(func(string, ...any) {}), d.file.Options.DemandUnit()), n.Unit)
	}
	return nil
}

// fillLinks has to infer whether links are directed: SNDlib says so only in a separate model file.
func (d *document) fillLinks(n *network.Network, indexes []int) {
	listed := make(map[[2]int]bool, len(d.links))
	for _, l := range d.links {
		listed[[2]int{l.From, l.To}] = true
	}
	reversed, single := 0, 0
	for _, l := range d.links {
		if !listed[[2]int{l.To, l.From}] {
			single++
		} else if l.From != l.To {
			reversed++
		}
	}
	for _, l := range d.links {
		l.From, l.To = indexes[l.From], indexes[l.To]
		if single == 0 || l.From == l.To {
			n.Links = append(n.Links, l)
		} else {
			n.AddDuplex(l)
		}
	}
	switch {
	case reversed > 0 && single == 0:
		n.Notef("every link is listed in both directions, so each was read as a directed link")
	case reversed > 0:
		n.Notef("only %d of %d links are also listed in reverse, so all were read as duplex, and those as parallel", reversed, len(d.links))
	case single > 0:
		n.Notef("each link was read as duplex, with its full capacity in both directions")
	}
}

func (d *document) fillTraffic(n *network.Network, t *network.Traffic) error {
	if d.lacksDemands != 0 {
		return d.file.ErrorAt(d.lacksDemands, "the file ends with no DEMANDS section (check that it is complete; for no traffic, write DEMANDS ( ))")
	}
	// The file's own links may lead to routers that n lacks, and that does no harm.
	used := make([]bool, len(d.names))
	for _, demand := range d.demands {
		used[demand.Source], used[demand.Target] = true, true
	}
	indexes, err := d.match(n, func(at int) bool { return used[at] })
	if err != nil {
		return err
	}
	unit := cmp.Or(d.knownUnit(t.Notef), d.file.Options.DemandUnit())
	switch {
	case unit == n.Unit:
	case unit == "":
		t.Notef("the demands have no known unit, and were taken to be in the network's, %s", n.Unit)
	case n.Unit == "":
		t.AssumedUnit, t.Notes = unit, append(t.Notes, cell.AssumedUnitNote(unit))
	default:
		t.Notef("converted the demands from %s to the network's %s", unit, n.Unit)
	}
	d.fillDemands(t, indexes, unit, n.Unit)
	return nil
}

func (d *document) fillDemands(t *network.Traffic, indexes []int, from, to string) {
	t.Demands = slices.Grow(t.Demands, len(d.demands))
	for _, demand := range d.demands {
		source, target := indexes[demand.Source], indexes[demand.Target]
		t.Demands = append(t.Demands, network.Demand{Source: int32(source), Target: int32(target), Rate: cell.ConvertRate(demand.Rate, from, to)})
	}
	if d.hopLimits > 0 {
		t.Notef("ignored the hop limit of %s", phrase.Counted(d.hopLimits, "demand"))
	}
	if d.routingUnit > 0 {
		t.Notef("ignored the routing unit of %s, and took the values as written", phrase.Counted(d.routingUnit, "demand"))
	}
	if d.admissiblePaths {
		t.Notef("ignored the admissible paths, so a demand may take any path")
	}
}

func (d *document) knownUnit(notef func(string, ...any)) string {
	unit, known := cell.ParseUnit(d.unit)
	if !known && d.unit != "" {
		notef("the unit %s is not a known bit rate, so the numbers were taken as written", phrase.Quote(d.unit))
	}
	return unit
}
