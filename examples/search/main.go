// Command search runs two reroute searches of its own under Spillway's tokens, chaos and auditor.
//
//	go run ./examples/search
package main

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/emulation"
)

// relieveWorst takes a move if every link that gains traffic ends up below the worst link that loses it.
func relieveWorst(c agent.Candidate) (score float64, ok bool) {
	var before, after float64
	for _, link := range c.Lose {
		before = max(before, link.Before)
	}
	for _, link := range c.Gain {
		after = max(after, link.After)
	}
	return before - after, after < before-0.001
}

// coolestRoute sees a router's whole view. It sends a flow by a neighbour whose busiest link would be cooler than the present one's.
func coolestRoute(view agent.View) (moves []agent.Move) {
	busiest := func(route agent.Route, added float64) (utilization float64) {
		for _, on := range route.Links {
			link := view.Links[on.Link]
			utilization = max(utilization, (link.Load+added*on.Share)/link.Capacity)
		}
		return utilization
	}
	for _, entry := range view.Table {
		now := busiest(entry.Routes[slices.IndexFunc(entry.Routes, func(r agent.Route) bool { return r.Via == entry.Hops[0].Via })], 0)
		for _, route := range entry.Routes {
			if gain := now - busiest(route, entry.Flow); gain > 0.001 && entry.Flow > 0 && now > view.Threshold {
				moves = append(moves, agent.Move{Destination: entry.Destination, Hops: []agent.Hop{{Via: route.Via, Weight: 1}}, Score: gain * entry.Flow})
			}
		}
	}
	return moves
}

func main() {
	for _, config := range []emulation.Config{{Search: relieveWorst}, {Proposer: coolestRoute}} {
		for _, chaos := range []string{"", "reroute", "all"} {
			config.Chaos, config.Transport, config.Seed = chaos, "sim", 1
			result, err := emulation.Run(context.Background(), config)
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("chaos %-9q %s: peak %.3f to %.3f in %d moves, %d violations\n",
				chaos, result.Outcome, result.Utilization.Initial, result.Utilization.Final, result.Moves, len(result.Violations))
		}
	}
}
