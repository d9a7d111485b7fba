// Package attribute interprets what GML, GraphML, node-link JSON and DOT have in common. A [Graph] of
// nodes and edges with named values goes in; routers and links come out. For the writers, links go in and
// named values come out.
package attribute
