package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spillway-te/spillway/internal/page/report"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/solver/ospf"
	"github.com/spillway-te/spillway/topologies"
)

var methods = []string{"ga", "hga-paper", "hga", "ls"}

// congested is the cost of full links. The paper's highest demand levels lie near it.
const congested = 32. / 3

type instance struct {
	settings
	spec    string
	number  int
	network *topologies.Network
	base    *topologies.Traffic
	// timed is the traffic for timeToTarget, and target its cost to reach. costByLevel sets both.
	timed  *topologies.Traffic
	target float64
}

func load(s settings, spec string, number int) (*instance, error) {
	n, err := topologies.LoadNetwork(spec, s.seed)
	if err != nil {
		return nil, err
	}
	t, err := topologies.LoadTraffic("hotspot", n, s.seed)
	return &instance{settings: s, spec: spec, number: number, network: n, base: t}, err
}

func (in *instance) cost(t *topologies.Traffic, weights []float64) float64 {
	return ospf.Cost(in.network, t, ospf.Loads(in.network, t, weights))
}

// topScale finds the scale of traffic at which even the best routing is congested.
func (in *instance) topScale(ctx context.Context) float64 {
	peak := provision.Peak(in.network, ospf.Loads(in.network, in.base, ospf.InvCap(in.network)))
	// InvCap fills no link at the lower end, so the bound is not congested there.
	low, high := 1/peak, 16/peak
	for range 7 {
		if middle := math.Sqrt(low * high); ospf.CostBound(ctx, in.network, in.base.Scaled(middle)) < congested {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

func (in *instance) costByLevel(ctx context.Context) (report.Table, report.Figure) {
	table := report.Table{Caption: "Scaled cost Φ*", Header: []string{"Level", "Demand", "GA", "HGA-PAPER", "HGA", "LS", "InvCap", "Bound"}, Labels: 1}
	figure := report.Figure{
		Name: fmt.Sprint("cost-", in.number), Title: "Cost against demand", Kind: report.Lines,
		X: report.Axis{Label: "Total demand"}, Y: report.Axis{Label: "Scaled cost", Log: true},
	}
	for _, name := range table.Header[2:] {
		figure.Series = append(figure.Series, report.Series{Name: name})
	}
	top := in.topScale(ctx)
	for level := 1; level <= in.levels; level++ {
		t := in.base.Scaled(top * float64(level) / float64(in.levels))
		var costs []float64
		for _, method := range methods {
			limited, cancel := context.WithTimeout(ctx, in.budget)
			weights, _ := ospf.Search(limited, in.network, t, ospf.Options{Method: method, Seed: in.seed})
			cancel()
			costs = append(costs, in.cost(t, weights))
		}
		costs = append(costs, in.cost(t, ospf.InvCap(in.network)))
		// The paper times the tenth level of twelve.
		if level == max(1, in.levels*10/12) {
			in.timed, in.target = t, slices.Min(costs)*(1+in.slack)
		}
		row := []string{fmt.Sprint(level), fmt.Sprintf("%.6g", t.Total())}
		for i, cost := range append(costs, ospf.CostBound(ctx, in.network, t)) {
			row = append(row, fmt.Sprintf("%.4f", cost))
			figure.Series[i].Points = append(figure.Series[i].Points, report.Point{X: t.Total(), Y: cost})
		}
		table.Rows = append(table.Rows, row)
	}
	return table, figure
}

// timeToTarget returns a row for each run, with no time if it missed, and the times' distribution.
func (in *instance) timeToTarget(ctx context.Context) (rows [][]string, figure report.Figure) {
	figure = report.Figure{
		Name: fmt.Sprint("time-", in.number), Title: "Time to target", Kind: report.Lines,
		X: report.Axis{Label: "Seconds", Log: true}, Y: report.Axis{Label: "Cumulative probability"},
		Caption: fmt.Sprintf("Target %.4f at demand %.6g. Runs that reached it, of %d:", in.target, in.timed.Total(), in.runs),
	}
	var counts []string
	for _, method := range methods {
		var times []float64
		for run := range uint64(in.runs) {
			// These seeds differ from the one that set the target.
			seed, seconds := in.seed+1+run, ""
			limited, cancel := context.WithTimeout(ctx, in.budget)
			start := time.Now()
			ospf.Search(limited, in.network, in.timed, ospf.Options{Method: method, Seed: seed, Progress: func(_ int, cost, _ float64) {
				if cost <= in.target && seconds == "" {
					times = append(times, time.Since(start).Seconds())
					seconds = fmt.Sprintf("%.4f", times[len(times)-1])
					cancel()
				}
			}})
			cancel()
			rows = append(rows, []string{in.spec, fmt.Sprintf("%.6g", in.timed.Total()), fmt.Sprintf("%.4f", in.target), method, fmt.Sprint(seed), seconds})
		}
		slices.Sort(times)
		series := report.Series{Name: strings.ToUpper(method)}
		for i, seconds := range times {
			series.Points = append(series.Points, report.Point{X: seconds, Y: (float64(i) + 0.5) / float64(in.runs)})
		}
		figure.Series = append(figure.Series, series)
		counts = append(counts, fmt.Sprint(" ", series.Name, " ", len(times)))
	}
	figure.Caption += strings.Join(counts, ",") + "."
	return rows, figure
}
