package csvtable

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

// ReadTraffic reads a list of demands or a labelled matrix.
func ReadTraffic(file *input.File, n *network.Network, traffic *network.Traffic) error {
	routers := network.NewDirectory(n)
	t, err := openTable(file, "demand", "time")
	if t == nil && err == nil {
		if header := findMatrixHeader(file, routers); header != nil {
			if err := file.CheckParsing(memory.Matrix); err != nil {
				return err
			}
			return readMatrix(header, routers, traffic)
		}
	}
	switch {
	case err != nil:
		return err
	case t == nil:
		return file.ErrorAt(1, "this is not traffic in a known format (give REPETITA or SNDlib demands, a CSV list with the header source,target,demand, "+
			"or a CSV matrix with the routers' names along the top and down the side)")
	case !t.has("demand"):
		return t.errorf("there is no column of demands (name it \"demand\"; if this file lists links, give it as the network)")
	}
	if err := file.CheckParsing(memory.DemandTable); err != nil {
		return err
	}
	var series timedDemands
	err = t.each(func() error {
		source, target, endsErr := t.ends(routers)
		rate, rateErr := t.Rate("demand", t.field("demand"), t.units["demand"], n.Unit, cell.ParseNonNegative)
		if t.field("demand") == "" {
			rateErr = errors.New("the demand is missing (write 0 for none)")
		}
		if t.has("time") && t.field("time") == "" {
			rateErr = errors.New("the time is missing (repeat it on every row)")
		}
		series.add(t.field("time"), t.line, network.Demand{Source: source, Target: target, Rate: rate})
		return cmp.Or(endsErr, rateErr)
	})
	notes, unitErr := t.UnitNotes(n.Unit)
	if traffic.Notes = slices.Concat(traffic.Notes, t.notes, notes); err != nil || unitErr != nil || len(series.steps) == 0 {
		return cmp.Or(err, unitErr)
	}
	if !t.has("time") {
		traffic.Demands = series.steps[0].Demands
		return nil
	}
	times, culprit, err := cell.ParseTimes(series.labels, t.units["time"])
	if err != nil {
		return file.ErrorAt(series.lines[culprit], "%w", err)
	}
	// These are the years 1982 to 2064.
	if first := slices.Min(times); first > 30_000 && slices.Max(times) < 60_000 && t.units["time"] == "" {
		traffic.Notef("times such as %v were read as seconds; if they are a spreadsheet's day numbers, save them as dates", first)
	}
	traffic.SetSteps(series.steps, times)
	return nil
}

// timedDemands gathers a list's rows by the text of their time.
type timedDemands struct {
	index  map[string]int
	labels []string
	lines  []int
	steps  []network.Step
}

func (s *timedDemands) add(label string, line int, d network.Demand) {
	i, known := s.index[label]
	if !known {
		if s.index == nil {
			s.index = map[string]int{}
		}
		i, s.index[label] = len(s.steps), len(s.steps)
		s.labels, s.lines, s.steps = append(s.labels, label), append(s.lines, line), append(s.steps, network.Step{})
	}
	s.steps[i].Demands = append(s.steps[i].Demands, d)
}
