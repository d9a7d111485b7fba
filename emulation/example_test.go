package emulation_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/topologies"
)

func ExampleRun() {
	network, err := topologies.LoadNetwork("abilene", 0)
	if err != nil {
		log.Fatal(err)
	}
	result, err := emulation.Run(context.Background(), emulation.Config{Network: network, Load: 1.5, Transport: "sim", Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: peak %.2f to %.2f, %d violations\n", result.Outcome, result.Utilization.Initial, result.Utilization.Final, len(result.Violations))
	// Output: converged: peak 1.50 to 0.94, 0 violations
}
