// Package hlbrp gives each demand one explicit path, by the Lagrangean heuristic of Sung and Yang,
// "An Explicit Routing Procedure for Traffic Engineering".
//
// A valid network and demands with hop limits go in. Out come paths that seek the least
// w1 × peak utilization + w2 × routing cost, and a lower bound on that objective.
//
// No path exceeds its hop limit and no link its capacity. Every demand has either a path or a stated
// reason for having none. No routing of the same routed demands beats the bound. The same input gives
// the same result, unless the context ends first.
//
// docs/explicit.md lists the departures from the paper.
package hlbrp
