// Package scoring is what bidders, the coordinator and the centralized search must compute alike.
package scoring

import (
	"cmp"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// LeastGain is the least drop in Σ (utilization / peak)^p for which descent moves. It is 0.001 up
// to 350 routers. Past that it falls as one demand's share of the traffic does, or else descent
// could not shift the boundary between two paths by one router at a time.
func LeastGain(routers int) float64 {
	share := min(350/float64(routers), 1)
	return 0.001 * share * share
}

// Penalty is one link's term in descent's objective: share^exponent, where
// share is utilization / peak and the exponent is a power of two.
func Penalty(share float64, exponent uint32) float64 {
	for ; exponent > 1; exponent >>= 1 {
		share *= share
	}
	return share
}

// Rank orders moves: the highest score first, and ties by a random draw.
type Rank struct {
	Score float64
	Draw  uint64
}

// RankOf ranks one router's move in a round with the given salt.
func RankOf(score float64, salt uint64, router, destination, via protocol.RouterID) Rank {
	return Rank{score, wire.Mix(wire.Mix(wire.Mix(salt, uint64(router)), uint64(destination)), uint64(via))}
}

// Compare is negative if r goes before other.
func (r Rank) Compare(other Rank) int {
	return cmp.Or(cmp.Compare(other.Score, r.Score), cmp.Compare(r.Draw, other.Draw))
}
