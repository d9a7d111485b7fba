// Package generator makes networks of any size. A spec such as "waxman:100" and a seed go in; a connected
// network in canonical form comes out, always the same for the two.
package generator
