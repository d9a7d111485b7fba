// Package graphml reads and writes GraphML. A file with one graph goes in, and routers and links come out;
// nested graphs join the outer one.
package graphml
