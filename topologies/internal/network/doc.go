// Package network holds the values that readers and generators fill, and the rules for them. Routers,
// links and demands go in as a file lists them. Normalize brings them into canonical form and notes each
// change, and Validate says why a value cannot be emulated.
//
// Package topologies releases [Router], [Link], [Demand] and [Request] as aliases, so whatever they export
// is public. The other types stay internal.
package network
