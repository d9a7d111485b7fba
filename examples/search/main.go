// Command search runs a reroute search of its own under Spillway's tokens, chaos and auditor.
//
//	go run ./examples/search
package main

import (
	"context"
	"fmt"
	"log"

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

func main() {
	for _, chaos := range []string{"", "reroute", "all"} {
		result, err := emulation.Run(context.Background(), emulation.Config{Search: relieveWorst, Chaos: chaos, Transport: "sim", Seed: 1})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("chaos %-9q %s: peak %.3f to %.3f in %d moves, %d violations\n",
			chaos, result.Outcome, result.Utilization.Initial, result.Utilization.Final, result.Moves, len(result.Violations))
	}
}
