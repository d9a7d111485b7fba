package topologies

import (
	"cmp"
	"strings"
)

// sndlibDocument is what a file in either of SNDlib's syntaxes says. Links and demands refer to
// positions in names, because a demand matrix is matched to the routers of another file.
type sndlibDocument struct {
	file       *text
	unit, time string
	names      []sndlibName
	positions  map[string]int
	// declared gives the line that lists each node.
	declared map[string]int
	routers  []Router
	links    []Link
	demands  []Demand
	// lacksDemands is the last line of a native file with no DEMANDS section, and otherwise 0.
	lacksDemands int
	// pixels is set if the file says that its coordinates are not geographic.
	pixels, admissiblePaths             bool
	fromModules, hopLimits, routingUnit int
}

// sndlibName is a router's name, with the line where a link or demand first uses it.
type sndlibName struct {
	name string
	line int
}

// sndlibField is a value as it is written. Its line is 0 if the file leaves it out.
type sndlibField struct {
	value string
	line  int
}

// sndlibRecord holds the fields of a node, a link or a demand.
type sndlibRecord struct {
	id, x, y, source, target    sndlibField
	installed, routingCost      sndlibField
	modules                     []sndlibField
	rate, routingUnit, hopLimit sndlibField
}

// sndlibFormat makes a format from the parser of one syntax.
func sndlibFormat(name string, recognizes func(*text) bool, parse func(*sndlibDocument) error) format {
	return format{
		name:       name,
		recognizes: recognizes,
		network: func(file *text, n *Network) error {
			d := &sndlibDocument{file: file, positions: map[string]int{}, declared: map[string]int{}}
			if err := parse(d); err != nil {
				return err
			}
			return d.fillNetwork(n)
		},
		traffic: func(file *text, n *Network, t *Traffic) (string, error) {
			d := &sndlibDocument{file: file, positions: map[string]int{}, declared: map[string]int{}}
			if err := parse(d); err != nil {
				return "", err
			}
			return d.time, d.fillTraffic(n, t)
		},
	}
}

func (d *sndlibDocument) position(f sndlibField) int {
	at, known := d.positions[f.value]
	if !known {
		at = len(d.names)
		d.positions[f.value] = at
		d.names = append(d.names, sndlibName{f.value, f.line})
	}
	return at
}

// number gives 0 for a field that is left out.
func (d *sndlibDocument) number(parse func(what, field string) (float64, error), what string, f sndlibField) (float64, error) {
	if f.line == 0 {
		return 0, nil
	}
	value, err := parse(what, f.value)
	if err != nil {
		return 0, d.file.errorAt(f.line, "%w", err)
	}
	return value, nil
}

// sndlibCapacity allows 0, which is how SNDlib writes that nothing is installed.
func sndlibCapacity(what, field string) (float64, error) {
	if value, err := parseNonNegative(what, field); value == 0 {
		return 0, err
	}
	return parsePositive(what, field)
}

func (d *sndlibDocument) addNode(r *sndlibRecord) error {
	if len(d.routers) == maxRouters {
		return d.file.errorAt(r.id.line, "the network is over the limit of %d routers (use a part of it)", maxRouters)
	}
	x, xErr := d.number(parseNumber, "x", r.x)
	y, yErr := d.number(parseNumber, "y", r.y)
	// A substring would keep the whole file in memory.
	d.routers = append(d.routers, Router{Name: strings.Clone(r.id.value), X: x, Y: y, Placed: r.x.line != 0})
	if earlier, repeated := d.declared[r.id.value]; repeated {
		return d.file.errorAt(r.id.line, "the node %s is already listed on line %d (rename or remove one)", quote(r.id.value), earlier)
	}
	d.declared[r.id.value] = r.id.line
	return cmp.Or(xErr, yErr)
}

func (d *sndlibDocument) addLink(r *sndlibRecord) error {
	if len(d.links) == maxLinks {
		return d.file.errorAt(r.id.line, "the network is over the limit of %d links (use a part of it)", maxLinks)
	}
	capacity, capacityErr := d.number(sndlibCapacity, "capacity", r.installed)
	cost, costErr := d.number(parseNonNegative, "routing cost", r.routingCost)
	largest := 0.0
	for _, module := range r.modules {
		size, err := d.number(sndlibCapacity, "module capacity", module)
		if err != nil {
			return err
		}
		largest = max(largest, size)
	}
	if capacity == 0 && largest > 0 {
		capacity = largest
		d.fromModules++
	}
	d.links = append(d.links, Link{From: d.position(r.source), To: d.position(r.target), Capacity: capacity, Cost: cost})
	return cmp.Or(capacityErr, costErr)
}

func (d *sndlibDocument) addDemand(r *sndlibRecord) error {
	rate, rateErr := d.number(parseNonNegative, "demand", r.rate)
	unit, unitErr := d.number(parseNonNegative, "routing unit", r.routingUnit)
	if r.routingUnit.line != 0 && unit != 1 {
		d.routingUnit++
	}
	var limitErr error
	if r.hopLimit.line != 0 && !strings.EqualFold(r.hopLimit.value, "UNLIMITED") {
		_, limitErr = d.number(parseNonNegative, "hop limit", r.hopLimit)
		d.hopLimits++
	}
	d.demands = append(d.demands, Demand{int32(d.position(r.source)), int32(d.position(r.target)), rate})
	return cmp.Or(unitErr, rateErr, limitErr)
}
