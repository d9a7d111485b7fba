package sndlib

import (
	"cmp"
	"strings"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// document is what a file in either of SNDlib's syntaxes says. Links and demands refer to
// positions in names, because a demand matrix is matched to the routers of another file.
type document struct {
	file       *input.File
	unit, time string
	names      []usedName
	positions  map[string]int
	// declared gives the line that lists each node.
	declared map[string]int
	routers  []network.Router
	links    []network.Link
	demands  []network.Demand
	// lacksDemands is the last line of a native file with no DEMANDS section, and otherwise 0.
	lacksDemands int
	// pixels is set if the file says that its coordinates are not geographic.
	pixels, admissiblePaths             bool
	fromModules, hopLimits, routingUnit int
}

// usedName is a router's name, with the line where a link or demand first uses it.
type usedName struct {
	name string
	line int
}

// field is a value as it is written. Its line is 0 if the file leaves it out.
type field struct {
	value string
	line  int
}

// record holds the fields of a node, a link or a demand.
type record struct {
	id, x, y, source, target    field
	installed, routingCost      field
	modules                     []field
	rate, routingUnit, hopLimit field
}

func newDocument(file *input.File) *document {
	return &document{file: file, positions: map[string]int{}, declared: map[string]int{}}
}

func readNetwork(file *input.File, parse func(*document) error, n *network.Network) error {
	d := newDocument(file)
	if err := parse(d); err != nil {
		return err
	}
	return d.fillNetwork(n)
}

func readDemands(file *input.File, parse func(*document) error, n *network.Network, t *network.Traffic) (stated string, err error) {
	d := newDocument(file)
	if err := parse(d); err != nil {
		return "", err
	}
	return d.time, d.fillTraffic(n, t)
}

func (d *document) position(f field) int {
	at, known := d.positions[f.value]
	if !known {
		at = len(d.names)
		d.positions[f.value] = at
		d.names = append(d.names, usedName{f.value, f.line})
	}
	return at
}

// number gives 0 for a field that is left out.
func (d *document) number(parse func(what, field string) (float64, error), what string, f field) (float64, error) {
	if f.line == 0 {
		return 0, nil
	}
	value, err := parse(what, f.value)
	if err != nil {
		return 0, d.file.ErrorAt(f.line, "%w", err)
	}
	return value, nil
}

// parseCapacity allows 0, which is how SNDlib writes that nothing is installed.
func parseCapacity(what, field string) (float64, error) {
	if value, err := cell.ParseNonNegative(what, field); value == 0 {
		return 0, err
	}
	return cell.ParsePositive(what, field)
}

func (d *document) addNode(r *record) error {
	if len(d.routers) == network.MaxRouters {
		return d.file.ErrorAt(r.id.line, "the network is over the limit of %d routers (use a part of it)", network.MaxRouters)
	}
	x, xErr := d.number(cell.ParseNumber, "x", r.x)
	y, yErr := d.number(cell.ParseNumber, "y", r.y)
	// A substring would keep the whole file in memory.
	d.routers = append(d.routers, network.Router{Name: strings.Clone(r.id.value), X: x, Y: y, Placed: r.x.line != 0})
	if earlier, repeated := d.declared[r.id.value]; repeated {
		return d.file.ErrorAt(r.id.line, "the node %s is already listed on line %d (rename or remove one)", phrase.Quote(r.id.value), earlier)
	}
	d.declared[r.id.value] = r.id.line
	return cmp.Or(xErr, yErr)
}

func (d *document) addLink(r *record) error {
	if len(d.links) == network.MaxLinks {
		return d.file.ErrorAt(r.id.line, "the network is over the limit of %d links (use a part of it)", network.MaxLinks)
	}
	capacity, capacityErr := d.number(parseCapacity, "capacity", r.installed)
	cost, costErr := d.number(cell.ParseNonNegative, "routing cost", r.routingCost)
	largest := 0.0
	for _, module := range r.modules {
		size, err := d.number(parseCapacity, "module capacity", module)
		if err != nil {
			return err
		}
		largest = max(largest, size)
	}
	if capacity == 0 && largest > 0 {
		capacity = largest
		d.fromModules++
	}
	d.links = append(d.links, network.Link{From: d.position(r.source), To: d.position(r.target), Capacity: capacity, Cost: cost})
	return cmp.Or(capacityErr, costErr)
}

func (d *document) addDemand(r *record) error {
	rate, rateErr := d.number(cell.ParseNonNegative, "demand", r.rate)
	unit, unitErr := d.number(cell.ParseNonNegative, "routing unit", r.routingUnit)
	if r.routingUnit.line != 0 && unit != 1 {
		d.routingUnit++
	}
	var limitErr error
	if r.hopLimit.line != 0 && !strings.EqualFold(r.hopLimit.value, "UNLIMITED") {
		_, limitErr = d.number(cell.ParseNonNegative, "hop limit", r.hopLimit)
		d.hopLimits++
	}
	d.demands = append(d.demands, network.Demand{Source: int32(d.position(r.source)), Target: int32(d.position(r.target)), Rate: rate})
	return cmp.Or(unitErr, rateErr, limitErr)
}
