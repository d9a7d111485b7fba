// Package linkstate is the link-state protocol under the reroutes: adjacencies and reliable flooding.
//
// A speaker is a state machine inside each router. Hellos, updates and time go in, and the same kinds
// of message come out. Once losses stop, all speakers of a connected component hold the same
// advertisements for it.
package linkstate
