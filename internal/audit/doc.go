// Package audit checks a run against Spillway's promises, from its event log.
//
// An [Auditor] takes the network, the traffic, the first tables and then each
// event. It recomputes every path and load, and gives the run's figures and a
// verdict on each promise. It shares no code with the routers or the coordinator,
// and a promise that the log cannot show is reported as not checked.
package audit
