// Package model draws traffic and requests for LSPs. A spec such as "gravity" or "poisson:count=500", a
// network and a seed go in; demands or requests come out, always the same for the three.
package model
