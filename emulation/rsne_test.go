package emulation

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

type arc = [2]int32

// paper is the RSNE paper's pseudo-code, centralized and as plain as it can be.
// It takes nothing from the agents but the draw that breaks ties.
type paper struct {
	capacity map[arc]float64
	demands  []topologies.Demand
	table    [][]int32
}

// route is nil if the tables loop.
func (p *paper) route(from, destination int32) (arcs []arc) {
	for from != destination {
		if len(arcs) > len(p.table) {
			return nil
		}
		arcs = append(arcs, arc{from, p.table[from][destination]})
		from = p.table[from][destination]
	}
	return arcs
}

func (p *paper) calculateLoad() map[arc]float64 {
	load := map[arc]float64{}
	for _, d := range p.demands {
		for _, a := range p.route(d.Source, d.Target) {
			load[a] += d.Rate
		}
	}
	return load
}

func (p *paper) congestion(load map[arc]float64, arcs []arc) (highest float64) {
	for _, a := range arcs {
		highest = max(highest, load[a]/p.capacity[a])
	}
	return highest
}

func (p *paper) carries(router, destination int32) bool {
	return slices.ContainsFunc(p.demands, func(d topologies.Demand) bool {
		return d.Target == destination && slices.ContainsFunc(p.route(d.Source, destination), func(a arc) bool { return a[0] == router })
	})
}

// iterate makes one move and returns it as router, destination and neighbour.
func (p *paper) iterate(restricted bool, salt uint64) (move [3]int32, found bool) {
	var arcs []arc
	for a := range p.capacity {
		arcs = append(arcs, a)
	}
	load, routers := p.calculateLoad(), int32(len(p.table))
	peak := p.congestion(load, arcs)
	var best scoring.Rank
	for _, congested := range arcs {
		for destination := range routers {
			if load[congested]/p.capacity[congested] != peak || p.table[congested[0]][destination] != congested[1] {
				continue
			}
			for source := range routers {
				if !slices.Contains(p.route(source, destination), congested) || restricted && source != congested[0] || !p.carries(source, destination) {
					continue
				}
				old := p.table[source][destination]
				for _, out := range arcs {
					if out[0] != source {
						continue
					}
					p.table[source][destination] = out[1]
					if path := p.route(source, destination); path != nil && !slices.Contains(path, congested) {
						rank := scoring.RankOf(-p.congestion(p.calculateLoad(), path), salt, source, destination, out[1])
						if !found || rank.Compare(best) < 0 {
							best, move, found = rank, [3]int32{source, destination, out[1]}, true
						}
					}
					p.table[source][destination] = old
				}
			}
		}
	}
	if found {
		p.table[move[0]][move[1]] = move[2]
	}
	return move, found
}

func TestDistributedSearchMakesThePapersMoves(t *testing.T) {
	const limit = 40
	compared := 0
	for seed := range uint64(12) {
		network := fixture.Random(seed)
		if seed < 3 {
			network = fixture.Load(t, "nsfnet")
		}
		// Whole lightpaths, as in the paper, make ties common.
		traffic := fixture.Traffic(t, "uniform", network, seed)
		for i := range traffic.Demands {
			traffic.Demands[i].Rate = math.Round(traffic.Demands[i].Rate / 20)
		}
		for _, algorithm := range []string{"rsne", "rne"} {
			_, stored, events := simulate(t, Config{Network: network, Traffic: traffic, Algorithm: algorithm, Token: "global", Seed: seed, MaxMoves: new(limit)})
			var got, want []string
			for _, e := range only(events, isReroute) {
				got = append(got, fmt.Sprintln(e.Router, e.Destination, e.To.Name()))
			}
			p := paper{capacity: map[arc]float64{}, demands: traffic.Demands, table: stored.Routes.FirstHop}
			for _, l := range network.Links {
				p.capacity[arc{int32(l.From), int32(l.To)}] = l.Capacity
			}
			for len(want) < limit {
				move, found := p.iterate(algorithm == "rne", wire.Mix(seed, uint64(len(want))))
				if !found {
					break
				}
				want = append(want, fmt.Sprintln(network.Routers[move[0]].Name, network.Routers[move[1]].Name, network.Routers[move[2]].Name))
			}
			if compared += len(want); !slices.Equal(got, want) {
				t.Errorf("%s on %s, seed %d:\nagents %q\npaper  %q", algorithm, network.Name, seed, got, want)
			}
		}
	}
	if compared < 12*limit {
		t.Errorf("only %d moves were compared", compared)
	}
}
