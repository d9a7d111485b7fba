// Package repetita reads and writes REPETITA's tables, whose columns are separated by white space. A
// .graph file, with the sections NODES and EDGES, gives routers and links. A .demands file, with DEMANDS,
// gives traffic. Rows refer to a node by its position.
package repetita
