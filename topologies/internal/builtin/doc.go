// Package builtin holds the networks that need no file. A name goes in, and a new network in canonical
// form comes out.
package builtin
