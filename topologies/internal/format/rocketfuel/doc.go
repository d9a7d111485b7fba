// Package rocketfuel reads Rocketfuel's weights.intra, and edge lists like it. Lines of from, to and
// weight go in; routers and links with no capacities come out.
package rocketfuel
