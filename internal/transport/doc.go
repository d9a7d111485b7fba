// Package transport drives the state machines: it carries their messages, keeps
// their time, and counts what it delivers.
//
// [Sim] does so on one thread in virtual time, and the same seed gives the same
// run. [NATS] gives each machine a goroutine, in real time, over a real broker.
// Both hand a machine's events to the [Supervisor] before its messages leave.
package transport
