// Package comparison sets an emulation beside the centralized methods, as a table and as plots.
package comparison

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/internal/page/report"
	"github.com/spillway-te/spillway/internal/solver"
)

// format is the version of a stored comparison.
const format = 1

// Comparison is what "compare --json" prints.
type Comparison struct {
	Format  int    `json:"format"`
	Network string `json:"network"`
	Seed    uint64 `json:"seed"`
	// BudgetSeconds is the time that each search could take.
	BudgetSeconds float64 `json:"budget_seconds"`
	// PeakBound and CostBound hold for any routing of all the demands.
	PeakBound float64  `json:"peak_bound"`
	CostBound float64  `json:"cost_bound"`
	Rows      []Row    `json:"rows"`
	Notes     []string `json:"notes"`
}

// Row is one method's routing.
type Row struct {
	Method string `json:"method"`
	// Outcome is the emulation's. A centralized method's is "finished" or "interrupted".
	Outcome string `json:"outcome"`
	// LeftOut counts the demands that have a path and are not carried.
	LeftOut int     `json:"left_out"`
	Peak    float64 `json:"peak"`
	// Gap is the peak's, above the bound, as a fraction. It and Cost are null if demands were left out.
	Gap     *float64 `json:"gap"`
	Cost    *float64 `json:"cost"`
	Stretch float64  `json:"stretch"`
	Changes int      `json:"changes"`
	// Messages counts control messages, and is zero for a centralized method.
	Messages int64   `json:"messages"`
	Seconds  float64 `json:"seconds"`
}

// New works out the bounds, and has no rows yet.
func New(ctx context.Context, p *solver.Problem, o solver.Options, notes []string) *Comparison {
	bounds := p.Solve(ctx, solver.Options{Method: "bound"})
	return &Comparison{
		Format: format, Network: p.Network.Name, Seed: o.Seed, BudgetSeconds: o.Budget.Seconds(), Notes: append([]string{}, notes...),
		PeakBound: bounds.Utilization.LowerBound, CostBound: bounds.Cost.LowerBound,
	}
}

// Add measures a routing.
func (c *Comparison) Add(p *solver.Problem, row Row, loads []float64) {
	if row.LeftOut > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("%s leaves out %d of the demands, so its peak is not comparable", row.Method, row.LeftOut))
	} else if row.Cost, row.Stretch = new(p.Cost(loads)), p.Stretch(loads); c.PeakBound > 0 {
		row.Gap = new(max(row.Peak/c.PeakBound-1, 0))
	}
	c.Rows = append(c.Rows, row)
}

// printed is what to sort a figure by, so that those that print alike keep the order in which they were run.
func printed(value float64) float64 { return math.Round(value * 1e4) }

// ranked returns the rows, the lowest peak first. One that leaves demands out comes last, however low its peak.
func (c *Comparison) ranked() []Row {
	return slices.SortedStableFunc(slices.Values(c.Rows), func(a, b Row) int {
		return cmp.Or(min(a.LeftOut, 1)-min(b.LeftOut, 1), cmp.Compare(printed(a.Peak), printed(b.Peak)))
	})
}

// Table has the figures as a person reads them: the lower bound, and then the methods from the best down.
func (c *Comparison) Table() report.Table {
	t := report.Table{
		Labels: 1, Header: []string{"method", "peak", "gap", "Φ*", "stretch", "changes", "messages", "seconds"},
		Caption: "The gap is how far the peak is above the lower bound. Φ* is the Fortz-Thorup cost, and 1 at best. Changes are the table entries, weights or paths to set.",
	}
	t.Rows = append(t.Rows, []string{"lower bound", fmt.Sprintf("%.4f", c.PeakBound), "", fmt.Sprintf("%.4f", c.CostBound), "", "", "", ""})
	for _, r := range c.ranked() {
		gap, cost := "-", "-"
		if r.Gap != nil {
			gap = fmt.Sprintf("%.1f%%", 100**r.Gap)
		}
		if r.Cost != nil {
			cost = fmt.Sprintf("%.4f", *r.Cost)
		}
		t.Rows = append(t.Rows, []string{
			r.Method, fmt.Sprintf("%.4f", r.Peak), gap, cost, fmt.Sprintf("%.3f", r.Stretch), fmt.Sprint(r.Changes), fmt.Sprint(r.Messages), fmt.Sprintf("%.2f", r.Seconds),
		})
	}
	return t
}

// CSV has them in full, in the order in which they were run.
func (c *Comparison) CSV() []byte {
	optional := func(value *float64) string {
		if value == nil {
			return ""
		}
		return textfile.Number(*value)
	}
	records := [][]string{{"method", "outcome", "left_out", "peak", "gap", "cost", "stretch", "changes", "messages", "seconds", "peak_bound", "cost_bound"}}
	for _, r := range c.Rows {
		records = append(records, []string{
			r.Method, r.Outcome, strconv.Itoa(r.LeftOut), textfile.Number(r.Peak), optional(r.Gap), optional(r.Cost), textfile.Number(r.Stretch), strconv.Itoa(r.Changes),
			strconv.FormatInt(r.Messages, 10), textfile.Number(r.Seconds), textfile.Number(c.PeakBound), textfile.Number(c.CostBound),
		})
	}
	return textfile.CSV(records)
}
