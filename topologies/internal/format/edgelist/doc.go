// Package edgelist reads what NetworkX's write_edgelist gives: lines of two names and a Python dictionary.
// Those go in, and routers and links come out.
package edgelist
