// Package reroute runs the routers' own searches, descent and RSNE, centrally: on one copy of all
// the tables, with no messages and no token. [Tables] has one next hop an entry, and [Graphs] several.
//
// A valid network and its traffic go in, and are never changed. The tables that come out depend
// only on them, unless the context is cancelled first.
package reroute
