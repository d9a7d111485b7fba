package network

import "math"

// Distance is Euclidean even on a map, as in the papers.
func Distance(a, b *Router) float64 {
	x, y := a.X-b.X, a.Y-b.Y
	return math.Sqrt(float64(x*x) + float64(y*y))
}

// Closeness is exp(-distance/2), for a distance given as a fraction of the greatest. It is a
// Padé approximant, good to 1e-10, because the last bits of math.Exp differ between processors.
func Closeness(distance float64) float64 {
	square := float64(distance * distance / 4)
	even := 1680 + float64(square*(180+square))
	odd := float64(distance * (420 + float64(10*square)))
	return (even - odd) / (even + odd)
}
