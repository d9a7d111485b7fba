package csvtable

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/heading"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
)

var demandColumns = slices.Concat([]string{heading.Demand, heading.Unit}, timeColumns)

// ReadTraffic reads a list of demands or a matrix, with names or without.
func ReadTraffic(file *input.File, n *network.Network, traffic *network.Traffic) error {
	routers := network.NewDirectory(n)
	t, err := openTable(file, demandColumns...)
	switch {
	case err != nil:
		return err
	case t != nil && !t.has("demand"):
		// A matrix may say "from" and "to" above its names.
		if findMatrixHeader(file, routers) == nil || t.fits(len(t.header)) {
			return file.ErrorAt(max(t.line, 1), "there is no column of demands (name it \"demand\"; if this file lists links, give it as the network)")
		}
	case t != nil:
		return t.readDemands(routers, traffic)
	}
	if bare := findBare(file, routers); bare != nil {
		return bare.read(traffic)
	}
	if framed := findFramed(file, routers); framed != nil {
		return framed.readMatrices(traffic)
	}
	if header := findMatrixHeader(file, routers); header != nil {
		if err := file.CheckParsing(memory.Matrix); err != nil {
			return err
		}
		return readMatrix(header, routers, traffic)
	}
	if r, cells := evenRows(file); r != nil && r.next() && !slices.ContainsFunc(r.cells, func(field string) bool { return !isNumeric(field) }) {
		return r.errorf("rows of %d bare numbers fit no traffic for %d routers (give %[2]d rows of %[2]d, or one matrix of %d a row, or rows of source, target and demand)", cells, len(n.Routers), len(n.Routers)*len(n.Routers))
	}
	return file.ErrorAt(1, "this is not traffic in a known format (give REPETITA or SNDlib demands, a NumPy array, a CSV list with the header source,target,demand, "+
		"or a CSV matrix with the routers' names along the top and down the side)")
}

func (t *table) readDemands(routers network.Directory, traffic *network.Traffic) error {
	if err := t.file.CheckParsing(memory.DemandTable); err != nil {
		return err
	}
	t.cutFootnotes(nil)
	t.settleUnit("demand", t.file.Options.DemandUnit(), "--traffic-unit")
	series, unit := t.newSeries(), routers.Network.Unit
	err := t.each(func() error {
		source, target, endsErr := t.ends(routers)
		rate, rateErr := t.rate("demand", unit, cell.ParseNonNegative)
		if t.field("demand") == "" {
			rateErr = errors.New("the demand is missing (write 0 for none)")
		}
		return cmp.Or(endsErr, rateErr, series.add(network.Demand{Source: source, Target: target, Rate: rate}))
	})
	if traffic.Notes = append(traffic.Notes, t.ignoredNotes()...); err == nil {
		err = series.fill(traffic)
	}
	return cmp.Or(err, matchUnit(&t.Numbers, unit, traffic))
}

// matchUnit finishes traffic whose rates have all been read.
func matchUnit(numbers *cell.Numbers, networkUnit string, traffic *network.Traffic) error {
	assumed, notes, err := numbers.Match(networkUnit)
	traffic.AssumedUnit, traffic.Notes = assumed, append(traffic.Notes, notes...)
	steps := traffic.Steps
	if steps == nil {
		steps = []network.Step{{Demands: traffic.Demands}}
	}
	for _, step := range steps {
		for i := 0; i < len(step.Demands) && assumed != ""; i++ {
			step.Demands[i].Rate = cell.ConvertRate(step.Demands[i].Rate, cell.Megabits, assumed)
		}
	}
	return err
}
