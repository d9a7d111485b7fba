// Package linkstate is the link-state protocol under the reroutes: adjacencies,
// reliable flooding, the database of advertisements, and shortest paths.
//
// A [Speaker] takes hellos, updates and time, and puts out the same kinds of
// message. Once losses stop, all speakers of a connected component hold the same
// advertisements for it. A [Database] turns them into a [Topology] (who is
// linked to whom) and a [View] (that, with loads and overrides); both are
// immutable and named by a digest of their content.
//
// Shortest-path ties go to the lowest-numbered neighbour, everywhere.
package linkstate
