package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/internal/page/report"
)

func (s *Study) writeReport(sum *Summary) error {
	page := report.Page{Title: "Spillway study", Sections: append(sum.sections(), s.designSection(sum)), Notes: []string{
		fmt.Sprintf("%d of %d runs. Values are means over the seeds. Each ± and each bar through a point is a 95%% Student-t interval, which takes two seeds or more.",
			sum.Runs, sum.Planned),
	}}
	if len(sum.Problems) > 0 {
		page.Notes = append(page.Notes, fmt.Sprintf("Runs that broke a promise: %d. Runs that did not finish, and are in no mean: %d.", sum.Broken, sum.Unfinished))
	}
	if slices.ContainsFunc(sum.Groups, func(g Group) bool { return g.AtMoveLimit > 0 }) {
		page.Notes = append(page.Notes, "Some runs ended at the move limit, as the tables show. Their moves, messages and times are those of the limit, and not of convergence.")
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
		s.dots("blocked", "Blocked requests", "requests blocked", "lsps_blocked"),
		s.peaks(), s.tradeOff(),
		s.dots("time", "Time until the run ends", "seconds on the run's clock", "seconds"),
		s.dots("time-to-1-percent", "Time until the peak is within 1% of the final one", "seconds on the run's clock", "seconds_to_1_percent"),
		s.dots("moves", "Moves", "moves", "moves"),
		s.dots("recovery", "Longest recovery from a fault", "seconds on the run's clock", "reconverged_seconds", "rebalanced_seconds"),
	}}
	messages := report.Section{Heading: "Messages"}
	for _, unit := range []struct{ name, prefix string }{{"messages", typeCount}, {"bytes", typeBytes}} {
		messages.Figures = append(messages.Figures, s.byType(unit.name, unit.prefix))
		if types := s.startingWith(unit.prefix); len(types) > 0 {
			table := s.table(unit.prefix, types)
			table.Header[0] = unit.name
			messages.Tables = append(messages.Tables, table)
		}
	}
	for _, per := range []string{"", "_per_move", "_per_router"} {
		for _, column := range []string{"control_messages" + per, "control_bytes" + per} {
			messages.Figures = append(messages.Figures, s.dots(strings.ReplaceAll(column, "_", "-"), capital(words(column)), words(column), column))
		}
	}
	messages.Figures = append(messages.Figures, s.dots("crossings", "Crossings", "control messages × links crossed", "crossings"))
	views := report.Section{Heading: "Staleness of views", Figures: []report.Figure{
		s.dots("views-lag", "Lag of flooding", "seconds from a call until all have its view", "views_lag_seconds"),
		s.dots("views-load-error", "Error in flooded loads", "widest gap between flooded and true utilization", "views_load_error"),
		s.dots("views-outdated", "Outdated answers", "share of answers that rested on another view", "views_outdated"),
	}}
	growth := report.Section{Heading: "Growth with size", Figures: s.growthPlots()}
	if len(s.Growth) > 0 {
		growth.Tables = []report.Table{s.Exponents()}
	}
	return []report.Section{outcome, {Heading: "Changing traffic", Figures: s.stepPlots()}, growth, messages, views}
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
	}
	return s.dots("peak", title, "peak utilization", columns...)
}

func (s *Study) designSection(sum *Summary) report.Section {
	design := report.Table{Header: []string{"setting", "values"}, Labels: 2}
	add := func(name, separator string, settings []Setting, text func(Setting) string) {
		var values []string
		for _, setting := range settings {
			values = append(values, text(setting))
		}
		design.Rows = append(design.Rows, []string{name, strings.Join(values, separator)})
	}
	axes := append([]Axis{s.plan.Networks}, s.plan.Axes...)
	for _, setting := range s.plan.Fixed {
		axes = append(axes, Axis{setting})
	}
	for _, axis := range axes {
		add(axis.Flag(), "; ", axis, func(s Setting) string { return s.Value })
	}
	for _, c := range s.plan.Cases {
		add("case "+c.Name, " ", c.Settings, func(s Setting) string { return s.Flag + "=" + s.Value })
	}
	design.Rows = append(design.Rows, []string{"seeds", fmt.Sprintf("%d, the first being %d", len(s.plan.Seeds), s.plan.Seeds[0])})
	section := report.Section{Heading: "What was run", Tables: []report.Table{design}}
	if len(sum.Problems) > 0 {
		problems := report.Table{Header: []string{"problems"}, Labels: 1}
		for _, problem := range sum.Problems {
			problems.Rows = append(problems.Rows, []string{problem})
		}
		section.Tables = append(section.Tables, problems)
	}
	return section
}
