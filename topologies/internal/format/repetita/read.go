package repetita

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

var (
	nodeSection   = section{"NODES", []string{"label", "x", "y"}}
	edgeSection   = section{"EDGES", []string{"label", "src", "dest", "weight", "bw", "delay"}}
	demandSection = section{"DEMANDS", []string{"label", "src", "dest", "bw"}}
)

// Recognizes reports whether the file starts with the heading of a section.
func Recognizes(file *input.File) bool {
	s := newSectionScanner(file)
	return s.atHeading() && (len(s.fields) == 1 || s.fields[1] != "(")
}

const rateUnit = "kbit/s"

// Read fills n from a .graph file.
func Read(file *input.File, n *network.Network) error {
	n.Unit = rateUnit
	s := newSectionScanner(file)
	if s.startsWith(demandSection) {
		return s.errorf("this is a traffic file, not a network (give the .graph file as the network, and this one as the traffic)")
	}
	firstLine := s.line
	err := s.readSection(nodeSection, func(row []string) error {
		x, xErr := cell.ParseNumber("x", row[1])
		y, yErr := cell.ParseNumber("y", row[2])
		// The format has no way to leave a position out, so its files put such nodes at the origin.
		n.Routers = append(n.Routers, network.Router{Name: row[0], X: x, Y: y, Placed: x != 0 || y != 0})
		return cmp.Or(xErr, yErr)
	})
	if err != nil {
		return err
	}
	if len(n.Routers) == 0 {
		return file.ErrorAt(firstLine, "%w", network.ErrNoRouters)
	}
	err = s.readSection(edgeSection, func(row []string) error {
		link, err := parseEdge(row, len(n.Routers))
		n.Links = append(n.Links, link)
		return err
	})
	if err != nil {
		return err
	}
	return s.expectEnd()
}

func parseEdge(row []string, routers int) (network.Link, error) {
	from, fromErr := parseRouterIndex(row[1], routers)
	to, toErr := parseRouterIndex(row[2], routers)
	parseSize := cell.ParsePositive
	if from == to {
		// A self-loop is dropped, so a zero in it does no harm.
		parseSize = cell.ParseNonNegative
	}
	weight, weightErr := parseSize("weight", row[3])
	capacity, capacityErr := parseSize("capacity", row[4])
	microseconds, delayErr := cell.ParseNonNegative("delay", row[5])
	link := network.Link{From: from, To: to, Capacity: capacity, Weight: weight, Delay: cell.ShiftDecimal(microseconds, -6)}
	return link, cmp.Or(fromErr, toErr, weightErr, capacityErr, delayErr)
}

// ReadTraffic adds the demands of a .demands file to t, in n's unit. The format states no time.
func ReadTraffic(file *input.File, n *network.Network, t *network.Traffic) (stated string, err error) {
	s, routers := newSectionScanner(file), len(n.Routers)
	if s.startsWith(nodeSection) {
		return "", s.errorf("this is a network file, not traffic (give a .demands file or a traffic model)")
	}
	named := 0
	err = s.readSection(demandSection, func(row []string) error {
		source, sourceErr := parseRouterIndex(row[1], routers)
		target, targetErr := parseRouterIndex(row[2], routers)
		rate, rateErr := cell.ParseNonNegative("demand", row[3])
		t.Demands = append(t.Demands, network.Demand{Source: int32(source), Target: int32(target), Rate: cell.ConvertRate(rate, rateUnit, n.Unit)})
		named = max(named, source+1, target+1)
		return cmp.Or(sourceErr, targetErr, rateErr)
	})
	if err != nil {
		return "", err
	}
	if cell.IsRateUnit(n.Unit) && n.Unit != rateUnit {
		t.Notef("REPETITA demands are in %s, and were converted to the network's %s", rateUnit, n.Unit)
	}
	if order := n.ByNumber(); order != nil && !slices.IsSorted(order) {
		t.Notef("REPETITA demands go by the routers' positions in the network's file, from 0, and here those differ from the numbers in their names")
	}
	// Positions fit any larger network too, so a full but smaller matrix is the only sign of a mix-up.
	if 2 < named && named < routers && len(t.Demands) >= named*(named-1) {
		t.Notef("the demands cover only the first %d of %d routers; check that they belong to this network", named, routers)
	}
	return "", s.expectEnd()
}

func parseRouterIndex(field string, routers int) (int, error) {
	index, err := strconv.Atoi(field)
	if err != nil {
		return 0, fmt.Errorf("unknown router %s (give its position among the nodes, from 0 to %d)", phrase.Quote(field), routers-1)
	}
	if index < 0 || index >= routers {
		return 0, network.UnknownIndex(index, routers)
	}
	return index, nil
}
