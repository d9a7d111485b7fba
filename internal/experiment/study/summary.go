package study

import (
	"cmp"
	"fmt"

	"github.com/spillway-te/spillway/emulation"
)

// Summary is what "study --json" prints.
type Summary struct {
	Format int `json:"format"`
	// Runs counts the rows, and Resumed those of them that the directory already held.
	Planned int `json:"planned"`
	Runs    int `json:"runs"`
	Resumed int `json:"resumed"`
	// Broken counts the runs that broke a promise, but for those with no token, which may.
	Broken int `json:"broken"`
	// Unfinished counts the runs that timed out or could not be audited. They are in no mean.
	Unfinished int      `json:"unfinished"`
	Groups     []Group  `json:"groups"`
	Growth     []Growth `json:"growth"`
	// Differences compares the values of each varied flag, seed by seed.
	Differences []Comparison `json:"differences"`
	// Warnings say why the figures may not mean what they seem to.
	Warnings []string `json:"warnings"`
	// Problems tells of each broken or unfinished run.
	Problems []string `json:"problems"`

	columns []string
	factors []*factor
}

// Group summarizes one combination over its seeds.
type Group struct {
	Network string `json:"network"`
	// Varied is by column.
	Varied     map[string]string `json:"varied"`
	Runs       int               `json:"runs"`
	Unfinished int               `json:"unfinished"`
	// AtMoveLimit counts the runs that a limit ended. They are in the means.
	AtMoveLimit int `json:"at_move_limit"`
	// AtLowerBound counts those that had nothing to gain from the start. They are in the means too.
	AtLowerBound int                 `json:"at_lower_bound"`
	Figures      map[string]Estimate `json:"figures"`

	index          int
	variant, label string
	finished       []*emulation.Result
	// rows is by seed, with nil for a run yet to be made. In counted, one that did not finish is nil too.
	rows, counted []figures
}

func (s *Study) summarize() *Summary {
	sum := &Summary{Format: Format, Problems: []string{}, Warnings: []string{}, factors: s.plan.factors()}
	sum.Resumed, sum.Planned = s.Size()
	present := map[string]bool{}
	for i, c := range s.combinations {
		g := Group{
			Network: c.Network.Value, Varied: map[string]string{}, Figures: map[string]Estimate{},
			index: i, variant: c.Variant, label: c.String(), rows: make([]figures, len(s.plan.Seeds)), counted: make([]figures, len(s.plan.Seeds)),
		}
		if len(s.plan.Networks) == 1 {
			g.label = cmp.Or(c.Variant, g.Network)
		}
		for _, column := range s.plan.columns() {
			g.Varied[column] = c.cell(column)
		}
		samples := map[string][]float64{}
		for j, result := range s.results[i] {
			if result == nil {
				continue
			}
			g.Runs, g.rows[j] = g.Runs+1, figuresOf(result)
			finished := sum.judge(fmt.Sprintf("%s, seed %d", c, s.plan.Seeds[j]), result)
			if finished {
				g.finished, g.counted[j] = append(g.finished, result), g.rows[j]
			}
			if finished && startsAtBound(result) {
				g.AtLowerBound++
			}
			if result.Outcome == emulation.MoveLimit {
				g.AtMoveLimit++
			}
			for name, value := range g.rows[j] {
				if present[name] = true; finished {
					samples[name] = append(samples[name], value)
				}
			}
		}
		for name, values := range samples {
			g.Figures[name] = estimate(values)
		}
		g.Unfinished = g.Runs - len(g.finished)
		sum.Groups = append(sum.Groups, g)
	}
	sum.columns, sum.Growth, sum.Differences = ordered(present), fitGrowth(sum.Groups), sum.compare()
	sum.scaleFactors()
	if warning := s.boundWarning(sum); warning != "" {
		sum.Warnings = append(sum.Warnings, warning)
	}
	return sum
}

// judge counts a run, and reports whether it finished.
func (s *Summary) judge(run string, r *emulation.Result) bool {
	s.Runs++
	if len(r.Violations) > 0 && r.Settings["token"] != "none" {
		s.Broken++
		s.Problems = append(s.Problems, fmt.Sprintf("%s: broke promise %d", run, r.Violations[0].Promise))
	}
	if r.Outcome != emulation.Timeout && r.Gap == "" {
		return true
	}
	s.Unfinished++
	s.Problems = append(s.Problems, run+": "+cmp.Or(r.Gap, "timed out, and is in no mean"))
	return false
}

// has reports whether any combination has a figure, and not at zero.
func (s *Summary) has(figure string) bool {
	for _, g := range s.Groups {
		if g.Figures[figure].Mean != 0 {
			return true
		}
	}
	return false
}
