package network_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

// Small integers make repeats likely and sums exact.
func TestRandomFilesLoadInCanonicalForm(t *testing.T) {
	for seed := range uint64(300) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			routers, rows := 1+random.IntN(6), random.IntN(30)
			graph := fmt.Sprintf("NODES %d\nlabel x y\n", routers)
			for range routers {
				graph += []string{"A", "A#2", "A#3", "A#2#2", "B"}[random.IntN(5)] + " 0 0\n"
			}
			graph += fmt.Sprintf("EDGES %d\nlabel src dest weight bw delay\n", rows)
			var listed []network.Demand
			sizes, weights := map[[2]int][]float64{}, map[[2]int][]float64{}
			for range rows {
				pair := [2]int{random.IntN(routers), random.IntN(routers)}
				size, weight := float64(1+random.IntN(99)), float64(1+random.IntN(9))
				graph += fmt.Sprintln("e", pair[0], pair[1], weight, size, 0)
				listed = append(listed, network.Demand{Source: int32(pair[0]), Target: int32(pair[1]), Rate: size})
				sizes[pair], weights[pair] = append(sizes[pair], size), append(weights[pair], weight)
			}

			links, demands := []network.Link{}, []network.Demand{}
			for i := range routers * routers {
				pair, sum := [2]int{i / routers, i % routers}, 0.0
				for _, size := range sizes[pair] {
					sum += size
				}
				if pair[0] != pair[1] && sum > 0 {
					links = append(links, network.Link{From: pair[0], To: pair[1], Capacity: sum, Weight: slices.Min(weights[pair])})
					demands = append(demands, network.Demand{Source: int32(pair[0]), Target: int32(pair[1]), Rate: sum})
				}
			}

			n := check.Must(formattest.NetworkFrom(graph))
			check.Equal(t, n.Validate(), nil)
			check.Equal(t, n.Links, links)
			check.Equal(t, check.Must(formattest.TrafficFrom(formattest.FormatDemands(listed), n)).Demands, demands)
		})
	}
}
