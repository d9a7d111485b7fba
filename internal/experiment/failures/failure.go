package failures

import (
	"slices"

	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// Failure is links and routers that go down at one instant, and stay down.
type Failure struct {
	Name string
	// Links fail in both directions.
	Links   []Span
	Routers []protocol.RouterID
}

// Span is the two ends of a link, the lower first.
type Span [2]protocol.RouterID

func spanBetween(a, b protocol.RouterID) Span { return Span{min(a, b), max(a, b)} }

func spanOf(link topologies.Link) Span {
	return spanBetween(protocol.RouterID(link.From), protocol.RouterID(link.To))
}

func (s Span) ends(network *topologies.Network) [2]string {
	return [2]string{network.Routers[s[0]].Name, network.Routers[s[1]].Name}
}

func (s Span) name(network *topologies.Network) string {
	ends := s.ends(network)
	return ends[0] + " – " + ends[1]
}

func spansOf(network *topologies.Network) (spans []Span) {
	for _, link := range network.Links {
		spans = append(spans, spanOf(link))
	}
	slices.SortFunc(spans, func(a, b Span) int { return slices.Compare(a[:], b[:]) })
	return slices.Compact(spans)
}

// EachLink returns a failure for each pair of neighbours.
func EachLink(network *topologies.Network) (failures []Failure) {
	for _, span := range spansOf(network) {
		failures = append(failures, Failure{Name: span.name(network), Links: []Span{span}})
	}
	return failures
}

// EachRouter returns a failure for each router.
func EachRouter(network *topologies.Network) (failures []Failure) {
	for id, router := range network.Routers {
		failures = append(failures, Failure{Name: router.Name, Routers: []protocol.RouterID{protocol.RouterID(id)}})
	}
	return failures
}

// script is the fault script that brings the failure about once the network rests.
func (f Failure) script(network *topologies.Network) string {
	var script chaos.Script
	add := func(fault chaos.Fault) {
		fault.When, fault.Together, fault.Probability = chaos.Converged, len(script) > 0, 1
		script = append(script, fault)
	}
	for _, span := range f.Links {
		add(chaos.Fault{Do: chaos.LinkDown, Link: span[:]})
	}
	for _, router := range f.Routers {
		add(chaos.Fault{Do: chaos.Crash, Routers: []protocol.RouterID{router}})
	}
	return script.Inline(network)
}

func (f Failure) crashes(router int) bool {
	return slices.Contains(f.Routers, protocol.RouterID(router))
}

func (f Failure) spares(link topologies.Link) bool {
	return !slices.Contains(f.Links, spanOf(link)) && !f.crashes(link.From) && !f.crashes(link.To)
}
