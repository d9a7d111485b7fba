package topologies

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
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
			var listed []Demand
			sizes, weights := map[[2]int][]float64{}, map[[2]int][]float64{}
			for range rows {
				pair := [2]int{random.IntN(routers), random.IntN(routers)}
				size, weight := float64(1+random.IntN(99)), float64(1+random.IntN(9))
				graph += fmt.Sprintln("e", pair[0], pair[1], weight, size, 0)
				listed = append(listed, Demand{int32(pair[0]), int32(pair[1]), size})
				sizes[pair], weights[pair] = append(sizes[pair], size), append(weights[pair], weight)
			}

			links, demands := []Link{}, []Demand{}
			for i := range routers * routers {
				pair, sum := [2]int{i / routers, i % routers}, 0.0
				for _, size := range sizes[pair] {
					sum += size
				}
				if pair[0] != pair[1] && sum > 0 {
					links = append(links, Link{From: pair[0], To: pair[1], Capacity: sum, Weight: slices.Min(weights[pair])})
					demands = append(demands, Demand{int32(pair[0]), int32(pair[1]), sum})
				}
			}

			n := must(networkFrom(graph))
			wantEqual(t, n.Validate(), nil)
			wantEqual(t, n.Links, links)
			wantEqual(t, must(trafficFrom(formatDemands(listed), n)).Demands, demands)
		})
	}
}
