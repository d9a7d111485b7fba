package topologies

import (
	"math"
	"slices"
)

// match returns the index in n of each name that is in use.
func (d *sndlibDocument) match(n *Network, used func(position int) bool) ([]int, error) {
	byName := make(map[string]int, len(n.Routers))
	for i, r := range n.Routers {
		byName[r.Name] = i
	}
	indexes := make([]int, len(d.names))
	for at, name := range d.names {
		index, found := byName[name.name]
		if !found && used(at) {
			_, err := n.Find(name.name)
			return nil, d.file.errorAt(name.line, "%w", err)
		}
		indexes[at] = index
	}
	return indexes, nil
}

func (d *sndlibDocument) fillNetwork(n *Network) error {
	switch {
	case len(d.routers) == 0:
		return d.file.errorAt(1, "%w", errNoRouters)
	case len(d.links) == 0 && len(d.routers) > 1:
		return d.file.errorAt(1, "the file has no links, so it is a demand matrix or is cut short (give it as the traffic, and a file with links as the network)")
	}
	n.Routers = d.routers
	indexes, err := d.match(n, func(int) bool { return true })
	if err != nil {
		return err
	}
	n.Unit = d.knownUnit(n.notef)
	if d.pixels || slices.ContainsFunc(n.Routers, func(r Router) bool { return math.Abs(r.X) > 180 || math.Abs(r.Y) > 90 }) {
		n.notef("the coordinates are not longitudes and latitudes, and were kept as positions on a plane")
	}
	if d.fromModules > 0 {
		n.notef("%d of %d listed links have no installed capacity, and got that of their largest module", d.fromModules, len(d.links))
	}
	d.fillLinks(n, indexes)
	if d.lacksDemands != 0 {
		n.notef("the file has no DEMANDS section; check that it is complete")
	}
	if len(d.demands) > 0 {
		n.Traffic = &Traffic{}
		d.fillDemands(n.Traffic, indexes, n.Unit, n.Unit)
	}
	return nil
}

// fillLinks has to infer whether links are directed: SNDlib says so only in a separate model file.
func (d *sndlibDocument) fillLinks(n *Network, indexes []int) {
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
			n.addDuplex(l)
		}
	}
	switch {
	case reversed > 0 && single == 0:
		n.notef("every link is listed in both directions, so each was read as a directed link")
	case reversed > 0:
		n.notef("only %d of %d links are also listed in reverse, so all were read as duplex, and those as parallel", reversed, len(d.links))
	case single > 0:
		n.notef("each link was read as duplex, with its full capacity in both directions")
	}
}

func (d *sndlibDocument) fillTraffic(n *Network, t *Traffic) error {
	if d.lacksDemands != 0 {
		return d.file.errorAt(d.lacksDemands, "the file ends with no DEMANDS section (check that it is complete; for no traffic, write DEMANDS ( ))")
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
	unit := d.knownUnit(t.notef)
	switch {
	case unit == n.Unit:
	case unit == "":
		t.notef("the demands have no known unit, and were taken to be in the network's, %s", n.Unit)
	case n.Unit == "":
		t.notef("the network has no unit, so its capacities were taken to be in that of the demands, %s", unit)
	default:
		t.notef("converted the demands from %s to the network's %s", unit, n.Unit)
	}
	d.fillDemands(t, indexes, unit, n.Unit)
	return nil
}

func (d *sndlibDocument) fillDemands(t *Traffic, indexes []int, from, to string) {
	t.Demands = slices.Grow(t.Demands, len(d.demands))
	for _, demand := range d.demands {
		source, target := indexes[demand.Source], indexes[demand.Target]
		t.Demands = append(t.Demands, Demand{int32(source), int32(target), convertRate(demand.Rate, from, to)})
	}
	if d.hopLimits > 0 {
		t.notef("ignored the hop limit of %s", counted(d.hopLimits, "demand"))
	}
	if d.routingUnit > 0 {
		t.notef("ignored the routing unit of %s, and took the values as written", counted(d.routingUnit, "demand"))
	}
	if d.admissiblePaths {
		t.notef("ignored the admissible paths, so a demand may take any path")
	}
}

func (d *sndlibDocument) knownUnit(notef func(string, ...any)) string {
	unit, known := parseUnit(d.unit)
	if !known && d.unit != "" {
		notef("the unit %s is not a known bit rate, so the numbers were taken as written", quote(d.unit))
	}
	return unit
}
