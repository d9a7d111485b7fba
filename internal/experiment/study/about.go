package study

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/page/report"
	"github.com/spillway-te/spillway/internal/run/chaos"
)

// title names what was varied, and where.
func (s *Study) title(sum *Summary) string {
	var varied []string
	for _, f := range sum.factors {
		switch f.name {
		case networkFactor:
		case "case":
			varied = append(varied, fmt.Sprintf("%d cases", len(f.values)))
		default:
			varied = append(varied, f.name)
		}
	}
	where := fmt.Sprintf("%d networks", len(s.plan.Networks))
	if len(s.plan.Networks) == 1 {
		where = s.plan.Networks[0].Value
	}
	if len(varied) == 0 {
		return "A study of " + where
	}
	return "A study of " + strings.Join(varied, " and ") + " on " + where
}

// aboutSection says what was run: what was asked for, what the defaults made of the rest, and what the runs had to note.
func (s *Study) aboutSection(sum *Summary) report.Section {
	design := report.Table{Header: []string{"setting", "values"}, Labels: 2}
	add := func(name, values string) { design.Rows = append(design.Rows, []string{name, values}) }
	const mostListed = 40
	for _, axis := range append([]Axis{s.plan.Networks}, s.plan.Axes...) {
		add(axis.Flag(), some(axis.values(), "; ", mostListed))
	}
	for _, c := range s.plan.Cases {
		var settings []string
		for _, setting := range c.Settings {
			settings = append(settings, setting.Flag+"="+setting.Value)
		}
		add("case "+c.Name, cmp.Or(strings.Join(settings, " "), "nothing more"))
	}
	for _, setting := range s.plan.Fixed {
		add(setting.Flag, setting.Value)
	}
	if s.plan.Faults != "" {
		// The script quotes every word and ends every list with a comma, which a reader can do without.
		add("faults", strings.NewReplacer(`"`, "", ", ]", "]", ", }", "}").Replace(strings.Join(strings.Fields(s.plan.Faults), " ")))
	}
	defaults := report.Table{Caption: "Settings left to their defaults", Folded: true, Header: design.Header, Labels: 2}
	for _, row := range s.unstated(sum, append(s.plan.columns(), firstColumn(design)...)) {
		// No figure can be read without these.
		if slices.Contains([]string{"algorithm", "token", "traffic", "load"}, row[0]) {
			add(row[0], row[1]+" (not given)")
		} else {
			defaults.Rows = append(defaults.Rows, row)
		}
	}
	add("seeds", seedsText(s.plan.Seeds))
	notes := report.Table{Caption: "Notes from the runs", Folded: true, Header: []string{"note"}, Labels: 1}
	noted := map[string]bool{}
	for _, results := range s.results {
		for _, note := range s.Notes(results[0]) {
			if !noted[note] {
				noted[note], notes.Rows = true, append(notes.Rows, []string{note})
			}
		}
	}
	problems := report.Table{Header: []string{"problems"}, Labels: 1}
	for _, problem := range sum.Problems {
		problems.Rows = append(problems.Rows, []string{problem})
	}
	tables := slices.DeleteFunc([]report.Table{design, defaults, notes, problems}, func(t report.Table) bool { return len(t.Rows) == 0 })
	return report.Section{Heading: "What was run", Tables: tables}
}

func firstColumn(t report.Table) (names []string) {
	for _, row := range t.Rows {
		names = append(names, row[0])
	}
	return names
}

// unstated lists each flag that is not among those given, with the values that it took in the runs.
func (s *Study) unstated(sum *Summary, given []string) (rows [][]string) {
	taken := map[string][]string{}
	for _, g := range sum.Groups {
		for _, result := range g.finished {
			for flag, value := range result.Settings {
				// Only the flags of a study: the broker's address is among a run's settings too.
				if _, studied := s.plan.Defaults[flag]; studied && value != nil && !slices.Contains(given, flag) && !slices.Contains(taken[flag], fmt.Sprint(value)) {
					taken[flag] = append(taken[flag], fmt.Sprint(value))
				}
			}
		}
	}
	for _, flag := range slices.Sorted(maps.Keys(taken)) {
		rows = append(rows, []string{flag, some(taken[flag], "; ", 8)})
	}
	return rows
}

func seedsText(seeds []uint64) string {
	first, last := seeds[0], seeds[len(seeds)-1]
	if len(seeds) > 2 && slices.IsSorted(seeds) && last-first == uint64(len(seeds)-1) {
		return fmt.Sprintf("%d to %d", first, last)
	}
	return some(seeds, ", ", len(seeds))
}

// Notes returns a run's notes as notes on the study. Those of the first seed stand for all.
func (s *Study) Notes(result *emulation.Result) (notes []string) {
	if result == nil {
		return nil
	}
	for _, note := range result.Notes {
		if !strings.HasPrefix(note, chaos.DrawnNote) {
			notes = append(notes, strings.Replace(note, fmt.Sprint("from seed ", s.plan.Seeds[0]), "from each seed", 1))
		}
	}
	return notes
}
