package attribute

import (
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/phrase"
)

// Arrows says which ends of an edge a drawing gives a head.
type Arrows struct{ IsDrawn, AtSource, AtTarget bool }

// followArrows believes the picture where the graph is declared directed, since yEd declares every graph so.
func (g *Graph) followArrows(n *network.Network) {
	listed := map[[2]ID]bool{}
	var drawn []*Edge
	for i := range g.Edges {
		if edge := &g.Edges[i]; edge.Arrows.IsDrawn && g.Directed != edge.Contrary && edge.Source != edge.Target {
			listed[[2]ID{edge.Source, edge.Target}], drawn = true, append(drawn, edge)
		}
	}
	// A tool that lists both directions of every link may merely have hidden the heads.
	isListedBothWays, duplex, reversed := true, 0, 0
	for _, edge := range drawn {
		isListedBothWays = isListedBothWays && listed[[2]ID{edge.Target, edge.Source}] && !edge.Arrows.AtSource && !edge.Arrows.AtTarget
	}
	for _, edge := range drawn {
		switch {
		case isListedBothWays:
		case edge.Arrows.AtSource == edge.Arrows.AtTarget:
			edge.Contrary = !edge.Contrary
			duplex++
		case edge.Arrows.AtSource:
			edge.Source, edge.Target = edge.Target, edge.Source
			reversed++
		}
	}
	if duplex > 0 {
		n.Notef("the graph is declared directed, but read %s with no arrowhead, or two, as duplex", phrase.Counted(duplex, "edge"))
	}
	if reversed > 0 {
		n.Notef("turned round %s whose only arrowhead is at the source", phrase.Counted(reversed, "edge"))
	}
}
