// Package dot reads and writes Graphviz's DOT. A graph or a digraph goes in, and its nodes and edges come
// out as routers and links.
//
// It has its own parser because gonum's syntax tree has no lines to blame for a bad value, and no bound on
// its depth.
package dot
