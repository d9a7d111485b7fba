// Package ospf sets link weights for routing that splits traffic evenly over equal-cost next
// hops, after Buriol, Resende, Ribeiro and Thorup (2005).
//
// A valid network and its traffic go in. Loads, their Fortz-Thorup cost Φ*, a lower bound on
// that cost, or optimized weights come out. Slices by link are in the order of Network.Links,
// and demands with no path count nowhere.
//
// A seed and a generation count fix a search's result on any number of cores: each task
// draws from its own random stream, and flows are integers, which no order of updates can
// round differently.
package ospf
