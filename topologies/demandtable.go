package topologies

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/spillway-te/spillway/internal/files/textfile"
)

// directory finds routers by the names in a table's cells.
type directory struct {
	network *Network
	// loose has -1 where it would fit two routers.
	exact, loose map[string]int32
}

// loosely drops what people vary in writing a name: letter case, padding and the form of accents.
func loosely(name string) string { return strings.ToLower(norm.NFKC.String(strings.TrimSpace(name))) }

func newDirectory(n *Network) directory {
	d := directory{n, make(map[string]int32, len(n.Routers)), make(map[string]int32, len(n.Routers))}
	for i, r := range n.Routers {
		d.exact[r.Name] = int32(i)
		if _, taken := d.loose[loosely(r.Name)]; taken {
			i = -1
		}
		d.loose[loosely(r.Name)] = int32(i)
	}
	return d
}

func (d directory) lookUp(cell string) (router int32, ok bool) {
	cell = textfile.Unguard(cell)
	if router, ok = d.exact[cell]; !ok {
		router, ok = d.loose[loosely(cell)]
	}
	return router, ok && router >= 0
}

func (d directory) find(cell string) (int32, error) {
	if router, ok := d.lookUp(cell); ok {
		return router, nil
	}
	if cell == "" {
		return 0, errors.New("a router's name is missing")
	}
	_, err := d.network.Find(cell)
	return 0, err
}

func (d directory) ends(t *table) (source, target int32, err error) {
	source, sourceErr := d.find(t.field("source"))
	target, targetErr := d.find(t.field("target"))
	return source, target, cmp.Or(sourceErr, targetErr)
}

// unitNotes says what was assumed in matching a table's rates to a network's unit.
func (n *numbers) unitNotes(network *Network) ([]string, error) {
	notes, err := n.checkUnits(network.Unit)
	if n.suffixed != "" && network.Unit == "" {
		notes = append(notes, "the traffic has units and the network has none, so its capacities were taken to be in "+megabits)
	}
	return notes, err
}

// readDemandTable reads a list of demands or a labelled matrix.
func readDemandTable(file *text, n *Network, traffic *Traffic) error {
	routers := newDirectory(n)
	t, err := openTable(file, "demand", "time")
	if t == nil && err == nil {
		if header := findMatrixHeader(file, routers); header != nil {
			return readMatrix(header, routers, traffic)
		}
	}
	switch {
	case err != nil:
		return err
	case t == nil:
		return file.errorAt(1, "this is not traffic in a known format (give REPETITA or SNDlib demands, a CSV list with the header source,target,demand, "+
			"or a CSV matrix with the routers' names along the top and down the side)")
	case !t.has("demand"):
		return t.errorf("there is no column of demands (name it \"demand\"; if this file lists links, give it as the network)")
	}
	var series timedDemands
	err = t.each(func() error {
		source, target, endsErr := routers.ends(t)
		rate, rateErr := t.rate("demand", t.field("demand"), t.units["demand"], n.Unit, parseNonNegative)
		if t.field("demand") == "" {
			rateErr = errors.New("the demand is missing (write 0 for none)")
		}
		if t.has("time") && t.field("time") == "" {
			rateErr = errors.New("the time is missing (repeat it on every row)")
		}
		series.add(t.field("time"), t.line, Demand{source, target, rate})
		return cmp.Or(endsErr, rateErr)
	})
	notes, unitErr := t.unitNotes(n)
	if traffic.Notes = slices.Concat(traffic.Notes, t.notes, notes); err != nil || unitErr != nil || len(series.steps) == 0 {
		return cmp.Or(err, unitErr)
	}
	if !t.has("time") {
		traffic.Demands = series.steps[0].Demands
		return nil
	}
	times, culprit, err := parseTimes(series.labels, t.units["time"])
	if err != nil {
		return file.errorAt(series.lines[culprit], "%w", err)
	}
	// These are the years 1982 to 2064.
	if first := slices.Min(times); first > 30_000 && slices.Max(times) < 60_000 && t.units["time"] == "" {
		traffic.notef("times such as %v were read as seconds; if they are a spreadsheet's day numbers, save them as dates", first)
	}
	traffic.setSteps(series.steps, times)
	return nil
}

// timedDemands gathers a list's rows by the text of their time.
type timedDemands struct {
	index  map[string]int
	labels []string
	lines  []int
	steps  []Step
}

func (s *timedDemands) add(label string, line int, d Demand) {
	i, known := s.index[label]
	if !known {
		if s.index == nil {
			s.index = map[string]int{}
		}
		i, s.index[label] = len(s.steps), len(s.steps)
		s.labels, s.lines, s.steps = append(s.labels, label), append(s.lines, line), append(s.steps, Step{})
	}
	s.steps[i].Demands = append(s.steps[i].Demands, d)
}
