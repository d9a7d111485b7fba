package protocol

import "cmp"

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

// Mix scrambles two numbers into one (the SplitMix64 finalizer). It makes
// digests, and the draws that must come out alike in every process.
func Mix(a, b uint64) uint64 {
	z := a*0x9e3779b97f4a7c15 + b + 0x632be59bd9b4e019
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Rank orders moves: the highest score first, and ties by a random draw.
type Rank struct {
	Score float64
	Draw  uint64
}

// RankOf ranks one router's move in a round with the given salt.
func RankOf(score float64, salt uint64, router, destination, via RouterID) Rank {
	return Rank{score, Mix(Mix(Mix(salt, uint64(router)), uint64(destination)), uint64(via))}
}

// Compare is negative if r goes before other.
func (r Rank) Compare(other Rank) int {
	return cmp.Or(cmp.Compare(other.Score, r.Score), cmp.Compare(r.Draw, other.Draw))
}
