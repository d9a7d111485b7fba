package failures

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/topologies"
)

// Case is one failure and what came of it. Times and counts start at the failure.
type Case struct {
	Name    string      `json:"name"`
	Links   [][2]string `json:"links"`
	Routers []string    `json:"routers"`
	Harm    Harm        `json:"harm"`
	// Outcome and Violations are those of the case's run.
	Outcome     emulation.Outcome     `json:"outcome"`
	Violations  []emulation.Violation `json:"violations"`
	Utilization Utilization           `json:"utilization"`
	// Overloaded lists the directions that end above their capacity, the fullest first.
	Overloaded []Overload `json:"overloaded"`
	// Unroutable is all the traffic that ends with no path. CutOff is the part of it that ran between routers that are still up.
	Unroutable emulation.Shortfall `json:"unroutable"`
	CutOff     CutOff              `json:"cut_off"`
	// Undelivered traffic has a path, and yet ends in a loop or a black hole.
	Undelivered emulation.Shortfall `json:"undelivered"`
	// Lost is the traffic, as rate × seconds, that had a path and did not arrive.
	Lost float64 `json:"lost"`
	// Loops counts the spells during which a destination had one.
	Loops int `json:"loops"`
	Moves int `json:"moves"`
	// Reconverged is the seconds until every table followed the failure, or null if some never did.
	Reconverged *float64 `json:"reconverged"`
	// Rebalanced is the seconds until the last reroute; zero for none.
	Rebalanced float64 `json:"rebalanced"`
	// Replay is the command that runs this case alone.
	Replay string `json:"replay"`

	failure Failure
}

// Utilization gives a case's peaks: the highest load / capacity of any link.
type Utilization struct {
	// Before is that of the balanced, intact network.
	Before float64 `json:"before"`
	// ShortestPath is what the damaged network would have on shortest paths.
	ShortestPath float64 `json:"shortest_path"`
	// Worst is the highest that lasted for any time after the failure.
	Worst float64 `json:"worst"`
	Final float64 `json:"final"`
	// LowerBound is certified: no routing of the damaged network peaks lower.
	LowerBound float64 `json:"lower_bound"`
}

// Overload is one direction of a link that carries more than its capacity.
type Overload struct {
	From        string  `json:"from"`
	To          string  `json:"to"`
	Utilization float64 `json:"utilization"`
}

// measure takes a case's figures from its run.
func measure(f Failure, network *topologies.Network, r emulation.Result) (Case, error) {
	// In real time, a busy host can cost an adjacency before the failure.
	struck := slices.IndexFunc(r.Recoveries, func(r emulation.Recovery) bool {
		return r.Cause == string(chaos.LinkDown) || r.Cause == string(chaos.Crash)
	})
	if struck < 0 {
		return Case{}, errors.New("the intact network did not come to rest, so the failure never struck")
	}
	u := r.Utilization
	c := Case{
		Name: f.Name, Links: [][2]string{}, Routers: []string{}, failure: f,
		Outcome: r.Outcome, Violations: r.Violations, Unroutable: r.Unroutable, Undelivered: r.Undelivered, Overloaded: overloads(network, r.Loads),
		Utilization: Utilization{ShortestPath: u.ShortestPath, Final: u.Final, LowerBound: u.LowerBound},
	}
	for _, span := range f.Links {
		c.Links = append(c.Links, span.ends(network))
	}
	for _, router := range f.Routers {
		c.Routers = append(c.Routers, network.Routers[router].Name)
	}
	c.addUp(r.Recoveries[struck:])
	for _, outage := range r.Outages {
		if outage.Kind == audit.LoopKind && outage.Time >= r.Recoveries[struck].Time {
			c.Loops++
		}
	}
	return c, nil
}

// addUp takes in the recoveries from a failure. There are several if some router notices it only after the rest have recovered.
func (c *Case) addUp(recoveries []emulation.Recovery) {
	c.Utilization.Before = recoveries[0].PeakBefore
	for _, r := range recoveries {
		sinceFailure := func(seconds float64) float64 { return math.Round((r.Time-recoveries[0].Time+seconds)*1e6) / 1e6 }
		c.Lost, c.Moves, c.Utilization.Worst = c.Lost+r.Lost, c.Moves+r.Moves, max(c.Utilization.Worst, r.WorstPeak)
		if c.Reconverged = nil; r.Reconverged != nil {
			c.Reconverged = new(sinceFailure(*r.Reconverged))
		}
		if r.Moves > 0 {
			c.Rebalanced = sinceFailure(r.Rebalanced)
		}
	}
}

func overloads(network *topologies.Network, loads []float64) []Overload {
	found := []Overload{}
	for id, link := range network.Links {
		if utilization := loads[id] / link.Capacity; exceedsCapacity(utilization) {
			found = append(found, Overload{network.Routers[link.From].Name, network.Routers[link.To].Name, utilization})
		}
	}
	slices.SortStableFunc(found, func(a, b Overload) int { return cmp.Compare(b.Utilization, a.Utilization) })
	return found
}
