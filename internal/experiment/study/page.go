package study

import (
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/internal/page/report"
)

func (s *Study) writeReport(sum *Summary) error {
	page := report.Page{Title: s.title(sum), Sections: append([]report.Section{s.aboutSection(sum)}, sum.sections()...), Warnings: slices.Clone(sum.Warnings)}
	page.Notes = []string{fmt.Sprintf("%d of %d runs. Values are means over the seeds. Each ± and each bar through a point is a 95%% Student-t interval, "+
		"which takes two seeds or more.", sum.Runs, sum.Planned)}
	if len(sum.Problems) > 0 {
		page.Warnings = append(page.Warnings, fmt.Sprintf("Runs that broke a promise: %d. Runs that did not finish, and are in no mean: %d.", sum.Broken, sum.Unfinished))
	}
	if slices.ContainsFunc(sum.Groups, func(g Group) bool { return g.AtMoveLimit > 0 }) {
		page.Warnings = append(page.Warnings, "Some runs ended at the move limit, as the tables show. Their moves, messages and times are those of the limit, and not of convergence.")
	}
	if err := s.store.removePlots(); err != nil {
		return err
	}
	for _, section := range page.Sections {
		for _, figure := range section.Figures {
			s.store.Plots = append(s.store.Plots, figure.Name)
		}
	}
	if err := s.store.writeJSON(manifestFile, s.store.manifest); err != nil {
		return err
	}
	return page.Save(s.plan.Dir)
}

func (s *Summary) sections() []report.Section {
	outcome := report.Section{Heading: "Outcome", Tables: []report.Table{s.Headline()}, Figures: []report.Figure{
		s.plotMeans("blocked", "Blocked requests", "requests blocked", "lsps_blocked"),
		s.peaks(),
		s.plotMeans("time", "Time until the run ends", "seconds until the run ends", "seconds"),
		s.plotMeans("time-to-1-percent", "Time to within 1% of the final peak", "seconds to within 1% of final peak", "seconds_to_1_percent"),
		s.plotMeans("moves", "Moves", "moves", "moves"),
		s.plotMeans("recovery", "Longest recovery from a fault", "seconds from the fault", "reconverged_seconds", "rebalanced_seconds"),
		s.tradeOff(),
	}}
	messages := report.Section{Heading: "Messages"}
	for _, unit := range []struct{ name, prefix string }{{"messages", typeCount}, {"bytes", typeBytes}} {
		messages.Figures = append(messages.Figures, s.byType(unit.name, unit.prefix))
		if types := s.startingWith(unit.prefix); len(types) > 0 {
			table := s.table(unit.prefix, types)
			table.Header[0], table.Caption, table.Folded = unit.name, capital(unit.name)+" by type, as a table", true
			messages.Tables = append(messages.Tables, table)
		}
	}
	for _, per := range []string{"", "_per_move", "_per_router"} {
		for _, column := range []string{"control_messages" + per, "control_bytes" + per} {
			messages.Figures = append(messages.Figures, s.plotMeans(dashed(column), capital(words(column)), words(column), column))
		}
	}
	messages.Figures = append(messages.Figures, s.plotMeans("crossings", "Crossings", "control messages × links crossed", "crossings"))
	views := report.Section{Heading: "Staleness of views", Figures: []report.Figure{
		s.plotMeans("views-lag", "Lag of flooding", "seconds from a call until all have its view", "views_lag_seconds"),
		s.plotMeans("views-load-error", "Error in flooded loads", "widest gap between flooded and true utilization", "views_load_error"),
		s.plotMeans("views-outdated", "Outdated answers", "share of answers that rested on another view", "views_outdated"),
	}}
	growth := report.Section{Heading: "Growth with size", Figures: s.growthPlots()}
	if len(s.Growth) > 0 {
		growth.Tables = []report.Table{s.exponents(grown)}
		growth.Lead = "Each figure is fitted as a power of the number of routers. An exponent of 2 means that twice the routers take four times as much."
	}
	if len(s.Differences) > 0 {
		outcome.Lead = "These intervals include how much one seed's network and traffic differ from another's. To compare two settings, read the paired differences below."
	}
	steps := report.Section{Heading: "Changing traffic", Figures: s.stepPlots()}
	return slices.Concat([]report.Section{outcome}, s.sweepSections(), s.differenceSections(), []report.Section{steps, growth, messages, views})
}

func (s *Summary) peaks() report.Figure {
	title, columns := "Peak utilization", []string{"initial_peak", "final_peak", "best_peak", "lower_bound"}
	switch {
	case s.has("mean_peak"):
		title, columns = title+", mean over time", []string{"step_shortest_path", "mean_peak"}
	case s.has("steps"):
		title, columns = title+", mean over steps", []string{"step_shortest_path", "step_peak", "step_best_peak"}
	case s.has("lsps_requested"):
		columns = []string{"lsps_peak"}
	case s.has("worst_peak"):
		// After a fault this, and not the initial peak, is of the same network as the others.
		columns[0] = "shortest_path_peak"
	}
	if !s.wanders() {
		columns = slices.DeleteFunc(columns, func(column string) bool { return column == "best_peak" })
	}
	return s.plotMeans("peak", title, "peak utilization", columns...)
}

// sweepSections plot the headline figures against each numeric flag that is not the axis of the other plots.
func (s *Summary) sweepSections() (sections []report.Section) {
	for _, x := range s.factors {
		if x.axis == nil || x.name == networkFactor || slices.Index(s.sweeps(), x) == 0 {
			continue
		}
		section := report.Section{Heading: "By " + x.name}
		for _, column := range s.headlineColumns() {
			section.Figures = append(section.Figures, s.panels(x, column)...)
		}
		sections = append(sections, section)
	}
	return sections
}
