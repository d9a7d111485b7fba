package topologies

import "cmp"

// REPETITA's files are tables of columns separated by white space. A .graph file has the sections
// NODES and EDGES, and a .demands file has DEMANDS. Rows refer to a node by its position.
var (
	nodeSection   = section{"NODES", []string{"label", "x", "y"}}
	edgeSection   = section{"EDGES", []string{"label", "src", "dest", "weight", "bw", "delay"}}
	demandSection = section{"DEMANDS", []string{"label", "src", "dest", "bw"}}
)

var repetitaFormat = format{
	name: "REPETITA",
	recognizes: func(file *text) bool {
		s := newSectionScanner(file)
		return s.atHeading() && (len(s.fields) == 1 || s.fields[1] != "(")
	},
	network: readRepetitaGraph,
	traffic: func(file *text, n *Network, t *Traffic) (string, error) {
		return "", readRepetitaDemands(file, n, t)
	},
}

const repetitaUnit = "kbit/s"

func readRepetitaGraph(file *text, n *Network) error {
	n.Unit = repetitaUnit
	s := newSectionScanner(file)
	if s.startsWith(demandSection) {
		return s.errorf("this is a traffic file, not a network (give the .graph file as the network, and this one as the traffic)")
	}
	firstLine := s.line
	err := s.readSection(nodeSection, func(row []string) error {
		x, xErr := parseNumber("x", row[1])
		y, yErr := parseNumber("y", row[2])
		// The format has no way to leave a position out, so its files put such nodes at the origin.
		n.Routers = append(n.Routers, Router{Name: row[0], X: x, Y: y, Placed: x != 0 || y != 0})
		return cmp.Or(xErr, yErr)
	})
	if err != nil {
		return err
	}
	if len(n.Routers) == 0 {
		return file.errorAt(firstLine, "%w", errNoRouters)
	}
	err = s.readSection(edgeSection, func(row []string) error {
		link, err := parseRepetitaEdge(row, len(n.Routers))
		n.Links = append(n.Links, link)
		return err
	})
	if err != nil {
		return err
	}
	return s.expectEnd()
}

func parseRepetitaEdge(row []string, routers int) (Link, error) {
	from, fromErr := parseRouterIndex(row[1], routers)
	to, toErr := parseRouterIndex(row[2], routers)
	parseSize := parsePositive
	if from == to {
		// A self-loop is dropped, so a zero in it does no harm.
		parseSize = parseNonNegative
	}
	weight, weightErr := parseSize("weight", row[3])
	capacity, capacityErr := parseSize("capacity", row[4])
	microseconds, delayErr := parseNonNegative("delay", row[5])
	link := Link{From: from, To: to, Capacity: capacity, Weight: weight, Delay: shiftDecimal(microseconds, -6)}
	return link, cmp.Or(fromErr, toErr, weightErr, capacityErr, delayErr)
}

func readRepetitaDemands(file *text, n *Network, t *Traffic) error {
	s, routers := newSectionScanner(file), len(n.Routers)
	if s.startsWith(nodeSection) {
		return s.errorf("this is a network file, not traffic (give a .demands file or a traffic model)")
	}
	named := 0
	err := s.readSection(demandSection, func(row []string) error {
		source, sourceErr := parseRouterIndex(row[1], routers)
		target, targetErr := parseRouterIndex(row[2], routers)
		rate, rateErr := parseNonNegative("demand", row[3])
		t.Demands = append(t.Demands, Demand{int32(source), int32(target), convertRate(rate, repetitaUnit, n.Unit)})
		named = max(named, source+1, target+1)
		return cmp.Or(sourceErr, targetErr, rateErr)
	})
	if err != nil {
		return err
	}
	if _, known := unitExponents[n.Unit]; known && n.Unit != repetitaUnit {
		t.notef("REPETITA demands are in %s, and were converted to the network's %s", repetitaUnit, n.Unit)
	}
	// Positions fit any larger network too, so a full but smaller matrix is the only sign of a mix-up.
	if 2 < named && named < routers && len(t.Demands) >= named*(named-1) {
		t.notef("the demands cover only the first %d of %d routers; check that they belong to this network", named, routers)
	}
	return s.expectEnd()
}
