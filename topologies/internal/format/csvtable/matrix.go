package csvtable

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/cell"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// findMatrixHeader looks for a row that, after its corner, mostly names routers.
func findMatrixHeader(file *input.File, routers network.Directory) *rows {
	return findHeader(file, func(r *rows) bool {
		named := 0
		for _, field := range r.cells {
			if _, ok := routers.LookUp(field); ok {
				named++
			}
		}
		return named >= 2 && 2*named >= len(r.cells) && (r.delimiter != ' ' || named >= len(r.cells)-1)
	})
}

// readMatrix takes rows for sources and columns for targets.
func readMatrix(r *rows, routers network.Directory, traffic *network.Traffic) error {
	header, headerLine := slices.Clone(r.cells), r.line
	// Some tools leave the corner cell out, so the header may start with a target.
	margin := slices.IndexFunc(header, func(field string) bool { return field != "" })
	if _, isRouter := routers.LookUp(header[margin]); !isRouter {
		margin++
	}
	var targets []int32
	waiting := map[int32]bool{}
	for _, field := range header[margin:] {
		target, err := routers.Find(field)
		if err == nil && waiting[target] {
			err = fmt.Errorf("%s heads two columns (a matrix needs each router once; a list needs the header source,target,demand)", phrase.Quote(field))
		}
		if targets, waiting[target] = append(targets, target), true; err != nil {
			return r.errorf("%w", err)
		}
	}
	first := max(margin, 1)
	cells := r.numbersBelow(func(column int) bool { return column >= first })
	for r.next() {
		source, err := routers.Find(r.cell(first - 1))
		switch {
		case err != nil:
			return r.errorf("%w", err)
		case !waiting[source]:
			return r.errorf("%s has a second row, or no column (the matrix must be square; a list needs the header source,target,demand)", phrase.Quote(r.cell(first-1)))
		case len(r.cells) > first+len(targets):
			return r.errorf("the row has %d demands for %d columns (quote a number that has a %q in it)", len(r.cells)-first, len(targets), r.delimiter)
		case r.width < first+len(targets)-1:
			return r.errorf("the row has %d demands for %d columns (leave a cell empty, or write 0, for none)", r.width-first, len(targets))
		}
		delete(waiting, source)
		for i, field := range r.cells[first:] {
			rate, err := cells.Rate("demand", field, "", routers.Network.Unit, cell.ParseNonNegative)
			if err != nil {
				return r.errorf("%w", err)
			}
			if rate > 0 {
				traffic.Demands = append(traffic.Demands, network.Demand{Source: source, Target: targets[i], Rate: rate})
			}
		}
	}
	if i := slices.IndexFunc(targets, func(target int32) bool { return waiting[target] }); i >= 0 && r.err == nil {
		return r.file.ErrorAt(headerLine, "%s has a column and no row (the matrix must be square)", phrase.Quote(header[margin+i]))
	}
	notes, err := cells.UnitNotes(routers.Network.Unit)
	traffic.Notes = append(traffic.Notes, notes...)
	return cmp.Or(r.err, err)
}
