package transcript

import (
	"slices"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/protocol"
)

// move is a router's new next hop toward a destination.
type move struct{ router, destination, via protocol.RouterID }

// script stands in for the routers' search. It holds the moves that the story wants and that have not been granted.
type script struct{ moves []move }

// search ranks the moves in the story's order. Its scores are tiny, because descent
// drops a move that turns out to gain less than half of its score.
func (s *script) search(c agent.Candidate) (score float64, ok bool) {
	i := slices.Index(s.moves, move{protocol.RouterID(c.Router), protocol.RouterID(c.Destination), protocol.RouterID(c.Gain[0].To)})
	return 1e-9 * float64(len(s.moves)-i), i >= 0
}

func (s *script) granted(m move) {
	s.moves = slices.DeleteFunc(s.moves, func(other move) bool { return other == m })
}
