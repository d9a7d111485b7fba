// Package agent is one router: its table, its load counters, and its search for
// reroutes around congested links.
//
// A router is a state machine. Messages and time go in; messages and events,
// table changes among them, come out. It knows its own ports, the traffic that
// enters at it, and what messages tell it.
//
// Its parts are packages under internal, and wiring.go holds all that passes between them:
//   - table has the entries, which change only under a grant or for a change of topology;
//   - order says when they may follow the topology without making a loop;
//   - meter follows the traffic through them, and measures the router's links;
//   - search finds moves;
//   - token gets leave to make them;
//   - lsp signals and admits label-switched paths.
//
// A program plugs in a search of its own as a [Proposer], or as a [Search] if it only rates moves.
package agent
