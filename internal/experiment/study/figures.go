package study

import (
	"maps"
	"slices"
	"strings"

	"github.com/spillway-te/spillway/emulation"
)

// Prefixes of the figures whose names come from the result.
const (
	typeCount = "messages_"
	typeBytes = "bytes_"
)

// figures are a run's numbers, by column. One that does not apply is absent.
type figures map[string]float64

// columnOrder is that of the tables. A name that ends in an underscore stands for all that start with it.
var columnOrder = []string{
	"routers", "links", "violations", "moves", "probes", "overrides", "splits", "seconds", "seconds_to_1_percent",
	"initial_peak", "shortest_path_peak", "best_peak", "final_peak", "lower_bound", "final_over_initial", "mean_stretch", "max_stretch",
	"unroutable_traffic", "undelivered_traffic",
	"control_messages", "control_bytes", "crossings", "crossing_bytes", "total_messages", "total_bytes", "store_messages", "store_bytes",
	"control_messages_per_move", "control_bytes_per_move", "control_messages_per_router", "control_bytes_per_router",
	typeCount, typeBytes, "lsas_originated", "lsas_transmitted",
	"transient_loops", "transient_black_holes", "reroute_loops", "open_outages", "reconverged_seconds", "rebalanced_seconds", "lost_traffic", "worst_peak",
	"views_rounds", "views_lag_seconds", "views_load_error", "views_outdated",
	"steps", "step_shortest_path", "step_peak", "step_best_peak", "step_stretch", "step_moves", "mean_peak", "overloaded_seconds",
	"lsps_requested", "lsps_blocked", "lsps_blocked_bandwidth", "lsps_rerouted", "lsps_mean_hops", "lsps_mean_delay", "lsps_peak",
}

// ordered returns the columns that are present.
func ordered(present map[string]bool) (columns []string) {
	names := slices.Sorted(maps.Keys(present))
	for _, column := range columnOrder {
		for _, name := range names {
			if name == column || strings.HasSuffix(column, "_") && strings.HasPrefix(name, column) {
				columns = append(columns, name)
			}
		}
	}
	return columns
}

func figuresOf(r *emulation.Result) figures {
	u := r.Utilization
	f := figures{
		"routers": float64(r.Routers), "links": float64(r.Links), "violations": float64(len(r.Violations)),
		"moves": float64(r.Moves), "seconds": r.Seconds, "transient_loops": float64(r.Loops.Transient),
		"initial_peak": u.Initial, "best_peak": u.Best, "final_peak": u.Final, "lower_bound": u.LowerBound,
		"splits":    float64(r.Splits),
		"overrides": float64(r.Overrides), "transient_black_holes": float64(r.BlackHoles.Transient),
		"reroute_loops": float64(r.Loops.ByReroute), "open_outages": float64(r.Loops.Open + r.BlackHoles.Open),
		"unroutable_traffic": r.Unroutable.Traffic, "undelivered_traffic": r.Undelivered.Traffic,
		"lsas_originated": float64(r.Flooding.Originated), "lsas_transmitted": float64(r.Flooding.Transmitted),
	}
	// Staleness is measured round by round, and the path token has none.
	if r.Settings["token"] == "path" {
		f["probes"] = float64(r.Grants.Probes)
	} else {
		f["views_rounds"], f["views_lag_seconds"] = float64(r.Views.Rounds), r.Views.LagSeconds
		f["views_load_error"], f["views_outdated"] = r.Views.LoadError, r.Views.Outdated
	}
	// Once every LSP has ended, there is no path to measure.
	if u.Final > 0 {
		f["mean_stretch"], f["max_stretch"] = r.Stretch.Mean, r.Stretch.Max
	}
	// The first and the last peak of a series are under different traffic.
	if len(r.Steps) == 0 && r.LSPs == nil {
		f.ratio("final_over_initial", "final_peak", "initial_peak")
		if r.SecondsTo1Percent != nil {
			f["seconds_to_1_percent"] = *r.SecondsTo1Percent
		}
	}
	f.addMessages(r.Messages)
	f.addSteps(r.Steps)
	if r.Series != nil {
		f["mean_peak"], f["overloaded_seconds"] = r.Series.MeanPeak, r.Series.OverloadedSeconds
	}
	f.addRecoveries(r.Recoveries)
	// A row that was stored in format 1 has none of these.
	if r.Format > 1 {
		f["shortest_path_peak"] = u.ShortestPath
		for _, recovery := range r.Recoveries {
			f["lost_traffic"], f["worst_peak"] = f["lost_traffic"]+recovery.Lost, max(f["worst_peak"], recovery.WorstPeak)
		}
	}
	if l := r.LSPs; l != nil {
		maps.Copy(f, figures{
			"lsps_requested": float64(l.Requested), "lsps_blocked": float64(l.Blocked), "lsps_blocked_bandwidth": l.BlockedBandwidth,
			"lsps_rerouted": float64(l.Rerouted), "lsps_mean_hops": l.MeanHops, "lsps_mean_delay": l.MeanDelay, "lsps_peak": l.Peak,
		})
	}
	return f
}

func (f figures) ratio(name, over, under string) {
	if f[under] > 0 {
		f[name] = f[over] / f[under]
	}
}

func (f figures) addMessages(m emulation.Messages) {
	for kind, volume := range m.ByType {
		kind = strings.ReplaceAll(kind, "-", "_")
		f[typeCount+kind], f[typeBytes+kind] = float64(volume.Count), float64(volume.Bytes)
		f["total_messages"] += float64(volume.Count)
		f["total_bytes"] += float64(volume.Bytes)
	}
	f["control_messages"], f["control_bytes"] = float64(m.Control.Count), float64(m.Control.Bytes)
	// A row that was stored in format 1 has no count of them.
	if m.Crossings.Count > 0 {
		f["crossings"], f["crossing_bytes"] = float64(m.Crossings.Count), float64(m.Crossings.Bytes)
	}
	f["store_messages"], f["store_bytes"] = float64(m.Store.Count), float64(m.Store.Bytes)
	for _, name := range []string{"control_messages", "control_bytes"} {
		f.ratio(name+"_per_move", name, "moves")
		f.ratio(name+"_per_router", name, "routers")
	}
}

func (f figures) addSteps(steps []emulation.Step) {
	if len(steps) == 0 {
		return
	}
	sums := figures{}
	for _, step := range steps {
		sums["step_shortest_path"] += step.ShortestPath
		sums["step_peak"] += step.Utilization
		sums["step_best_peak"] += step.Best
		sums["step_stretch"] += step.Stretch
		sums["step_moves"] += float64(step.Moves)
	}
	f["steps"] = float64(len(steps))
	for name, sum := range sums {
		f[name] = sum / f["steps"]
	}
}

// addRecoveries takes the longest. If one never ended, no figure would be true.
func (f figures) addRecoveries(recoveries []emulation.Recovery) {
	if slices.ContainsFunc(recoveries, func(r emulation.Recovery) bool { return r.Reconverged == nil }) {
		return
	}
	for _, r := range recoveries {
		f["reconverged_seconds"] = max(f["reconverged_seconds"], *r.Reconverged)
		if r.Rebalanced > 0 {
			f["rebalanced_seconds"] = max(f["rebalanced_seconds"], r.Rebalanced)
		}
	}
}
