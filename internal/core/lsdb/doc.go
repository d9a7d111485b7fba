// Package lsdb is the link-state database, and what can be worked out from it.
//
// Advertisements go into a [Database]. Out come a [Topology] (who is linked to whom, and the paths
// over those links) and a [View] (that, with loads and overrides). Both are immutable, and named by
// a digest of their content.
//
// Shortest-path ties go to the lowest-numbered neighbour, everywhere.
package lsdb
