package audit

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

// One auditor takes random changes as they come, and the other recomputes everything after each.
func TestShiftAgreesWithAFullRefresh(t *testing.T) {
	var sound, unsound int
	for seed := range uint64(40) {
		random, network := rand.New(rand.NewPCG(seed, 0)), fixture.Random(seed)
		input := Input{Network: network, Traffic: fixture.Traffic(t, []string{"gravity", "uniform:routers=2"}[seed%2], network, seed), Paths: 3}
		quick, _ := New(input)
		full, _ := New(input)
		change := func(router, destination int32, branches []branch) {
			quick.setEntry(router, destination, quick.entryOf(slices.Clone(branches)))
			full.next[destination][router] = full.entryOf(slices.Clone(branches)).id
			full.refreshAll()
			full.hottest = none
			agree := func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*(1+y) }
			if !slices.EqualFunc(quick.loads, full.loads, agree) || !slices.EqualFunc(quick.carried[destination], full.carried[destination], agree) ||
				!slices.EqualFunc(quick.losing, full.losing, agree) || !agree(quick.Peak(), full.Peak()) {
				t.Fatalf("seed %d: loads %v with peak %v, want %v with %v", seed, quick.loads, quick.Peak(), full.loads, full.Peak())
			}
			if !reflect.DeepEqual(quick.outages, full.outages) || !reflect.DeepEqual(quick.report.Outages, full.report.Outages) {
				t.Fatalf("seed %d: outages %v, want %v", seed, quick.report.Outages, full.report.Outages)
			}
		}
		for step := range 150 {
			link := network.Links[random.IntN(len(network.Links))]
			from, to := quick.names[link.From], quick.names[link.To]
			cut := &eventlog.Event{Type: eventlog.Fault}
			cut.Cut = [][2]string{{from, to}}
			if e := map[int]*eventlog.Event{
				80:  {Type: eventlog.Adjacency, Router: from, Neighbour: to, State: "down"},
				120: cut,
			}[step]; e != nil && (quick.Observe(e) != nil || full.Observe(e) != nil) {
				t.Fatalf("seed %d: %+v was refused", seed, e)
			}
			router, destination := int32(link.From), int32(random.IntN(len(network.Routers)))
			var branches []branch
			for _, i := range random.Perm(len(quick.out[router]))[:min(random.IntN(4), len(quick.out[router]))] {
				branches = append(branches, branch{link: quick.out[router][i], weight: 1 + random.IntN(9)})
			}
			before, outages := quick.entryAt(router, destination).branches, len(quick.outages)
			if change(router, destination, branches); len(quick.outages) > outages {
				unsound++
				change(router, destination, before)
			} else {
				sound++
			}
		}
	}
	if sound < 500 || unsound < 500 {
		t.Errorf("only %d changes made no outage, and %d made one", sound, unsound)
	}
}

func TestDistancesAgreeWithBellmanFord(t *testing.T) {
	for seed := range uint64(20) {
		p := newPhysical(fixture.Random(seed), 0)
		p.cut[p.direction(0)] = true
		for destination := range int32(len(p.names)) {
			want := slices.Repeat([]float64{math.Inf(1)}, len(p.names))
			want[destination] = 0
			for range p.names {
				for id, link := range p.links {
					if p.works(int32(id)) {
						want[link.From] = min(want[link.From], want[link.To]+link.Weight)
					}
				}
			}
			if got := p.distancesTo(destination); !slices.Equal(got, want) {
				t.Fatalf("seed %d, toward %d: got %v, want %v", seed, destination, got, want)
			}
		}
	}
}
