package study

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/spillway-te/spillway/internal/files/outdir"
	"github.com/spillway-te/spillway/internal/files/textfile"
)

func (s *Study) writeTables(sum *Summary) error {
	return errors.Join(
		s.writeCSV(runsFile, s.runRows(sum)), s.writeCSV(summaryFile, s.summaryRows(sum)),
		s.writeIfAny(growthFile, s.growthRows(sum)), s.writeIfAny(differencesFile, s.differenceRows(sum)),
	)
}

func (s *Study) writeCSV(name string, rows [][]string) error {
	return s.store.write(name, textfile.CSV(rows))
}

// writeIfAny leaves no file that would hold only a header.
func (s *Study) writeIfAny(name string, rows [][]string) error {
	if len(rows) == 1 {
		return outdir.Remove(s.store.dir, name)
	}
	return s.writeCSV(name, rows)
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
	// Last, so that the columns of earlier releases keep their places.
	rows[0] = append(rows[0], "at_lower_bound")
	for _, g := range sum.Groups {
		row := slices.Concat([]string{textfile.Guard(g.Network)}, s.variedCells(g.Varied), []string{strconv.Itoa(g.Runs), strconv.Itoa(g.Unfinished), strconv.Itoa(g.AtMoveLimit)})
		for _, column := range sum.columns {
			e := g.Figures[column]
			row = append(row, cell(e.Mean, e.N > 0), cell(e.Margin, e.N > 1))
		}
		rows = append(rows, append(row, strconv.Itoa(g.AtLowerBound)))
	}
	return rows
}

func (s *Study) differenceRows(sum *Summary) [][]string {
	rows := [][]string{slices.Concat([]string{"network"}, s.plan.columns(),
		[]string{"compared", "baseline", "figure", "pairs", "difference", "difference_ci95", "ratio", "ratio_low", "ratio_high", "lower", "higher"})}
	for _, c := range sum.Differences {
		for _, column := range sum.columns {
			p, ok := c.Figures[column]
			if !ok {
				continue
			}
			e, r, hasRatio := p.Difference, cmp.Or(p.Ratio, &Ratio{}), p.Ratio != nil
			rows = append(rows, slices.Concat([]string{textfile.Guard(c.Network)}, s.variedCells(c.Varied), []string{
				c.Compared, textfile.Guard(c.Baseline), column, strconv.Itoa(e.N), cell(e.Mean, true), cell(e.Margin, e.N > 1),
				cell(r.Mean, hasRatio), cell(r.Low, hasRatio && e.N > 1), cell(r.High, hasRatio && e.N > 1), strconv.Itoa(p.Lower), strconv.Itoa(p.Higher),
			}))
		}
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
