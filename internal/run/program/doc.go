// Package program runs a search that the user has written in any language, and speaks JSON lines with it.
//
// A router's view goes in, and moves come out; docs/search.md is the protocol. Any breach of it ends
// the program with an error that names the line, and no process is left behind.
package program
