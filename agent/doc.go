// Package agent is one router: its table, its load counters, and its search for
// reroutes around congested links.
//
// A router is a state machine. Messages and time go in; messages and events,
// table changes among them, come out. It knows its own ports, the traffic that
// enters at it, and what messages tell it.
//
// An entry of the table changes for two reasons only: a grant, used once, or a
// change of topology that has not yet been reconciled.
//
// A program plugs in a search of its own as a [Search].
package agent
