package study

import (
	"errors"
	"slices"
	"strconv"

	"github.com/spillway-te/spillway/internal/files/outdir"
	"github.com/spillway-te/spillway/internal/files/textfile"
)

func (s *Study) writeTables(sum *Summary) error {
	err := errors.Join(s.writeCSV(runsFile, s.runRows(sum)), s.writeCSV(summaryFile, s.summaryRows(sum)))
	if len(sum.Growth) == 0 {
		return errors.Join(err, outdir.Remove(s.store.dir, growthFile))
	}
	return errors.Join(err, s.writeCSV(growthFile, s.growthRows(sum)))
}

func (s *Study) writeCSV(name string, rows [][]string) error {
	return s.store.write(name, textfile.CSV(rows))
}

// cell is empty for a figure that does not apply.
func cell(value float64, applies bool) string {
	if !applies {
		return ""
	}
	return textfile.Number(value)
}

func (s *Study) variedCells(varied map[string]string) (cells []string) {
	for _, column := range s.plan.columns() {
		cells = append(cells, textfile.Guard(varied[column]))
	}
	return cells
}

func (s *Study) runRows(sum *Summary) [][]string {
	rows := [][]string{slices.Concat([]string{"network", "seed"}, s.plan.columns(), []string{"outcome"}, sum.columns)}
	for i, g := range sum.Groups {
		for j, result := range s.results[i] {
			if result == nil {
				continue
			}
			row := slices.Concat([]string{textfile.Guard(g.Network), strconv.FormatUint(s.plan.Seeds[j], 10)}, s.variedCells(g.Varied))
			row = append(row, string(result.Outcome))
			for _, column := range sum.columns {
				value, applies := g.rows[j][column]
				row = append(row, cell(value, applies))
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func (s *Study) summaryRows(sum *Summary) [][]string {
	rows := [][]string{slices.Concat([]string{"network"}, s.plan.columns(), []string{"runs", "unfinished", "at_move_limit"})}
	for _, column := range sum.columns {
		rows[0] = append(rows[0], column+"_mean", column+"_ci95")
	}
	for _, g := range sum.Groups {
		row := slices.Concat([]string{textfile.Guard(g.Network)}, s.variedCells(g.Varied), []string{strconv.Itoa(g.Runs), strconv.Itoa(g.Unfinished), strconv.Itoa(g.AtMoveLimit)})
		for _, column := range sum.columns {
			e := g.Figures[column]
			row = append(row, cell(e.Mean, e.N > 0), cell(e.Margin, e.N > 1))
		}
		rows = append(rows, row)
	}
	return rows
}

func (s *Study) growthRows(sum *Summary) [][]string {
	rows := [][]string{slices.Concat([]string{"family"}, s.plan.columns(), []string{"figure", "networks", "exponent", "exponent_ci95", "factor"})}
	for _, fit := range sum.Growth {
		e := fit.Exponent
		rows = append(rows, slices.Concat([]string{textfile.Guard(fit.Family)}, s.variedCells(fit.varied),
			[]string{fit.Figure, strconv.Itoa(e.N), cell(e.Mean, true), cell(e.Margin, true), cell(fit.Factor, true)}))
	}
	return rows
}
