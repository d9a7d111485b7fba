// Package fleet spreads a run over processes.
//
// A [Member] offers itself to a group, joins the run that invites it, and
// hosts whichever machines its desired state names. The run's own process holds the
// [Fleet], a transport that sets that state and takes in the members' events.
//
// A machine's messages do not leave until the fleet has acknowledged its events.
// So the order in which events arrive is a causal order, no clock but the fleet's
// is read, and a process that is killed loses only steps that nobody saw.
package fleet
