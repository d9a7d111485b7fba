// Package emulation runs Spillway from Go: a network, its traffic and some
// settings go into [Run], and an audited [Result] comes out.
//
// Every figure of a result comes from the auditor, which recomputes it from the
// event log, or from the transport, which counts what it delivers. [Verify]
// repeats the audit on a stored run.
package emulation
