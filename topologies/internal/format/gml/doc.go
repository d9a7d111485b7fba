// Package gml reads GML: a list of keys and values, where a value is a number, a string or a list in
// brackets. A file with one graph goes in, and routers and links come out.
package gml
