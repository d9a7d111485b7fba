package observer

import (
	"time"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/topologies"
)

// Findings is what the observer saw.
type Findings struct {
	Report audit.Report
	// Rest is nil unless the network came to rest.
	Rest      *audit.Rest
	MoveLimit bool
	// Stuck is true if the network stopped making progress without coming to rest.
	Stuck bool
	// The tables are large, and may be left out unless the run has a log to store them with.
	FirstTables, Tables audit.Tables
	// Network and Traffic are what was left of them at the end.
	Network *topologies.Network
	Traffic *topologies.Traffic
	// Faults counts by action, and FaultsDuringGrants those that began with a grant open.
	Faults, FaultsDuringGrants map[string]int
	// Added are the faults of the operator.
	Unfired, Added chaos.Script
	Notes          []string
}

// Finish closes the log and audits the run.
func (o *Observer) Finish(now time.Duration, outcome string) (*Findings, error) {
	f := &o.findings
	if !o.started() && o.err == nil {
		f.Notes = append(f.Notes, "the run ended before the routers had their first tables; its figures are those of shortest paths, computed centrally")
		o.beginAudit(audit.Tables{})
	}
	if o.err != nil {
		return nil, o.err
	}
	for _, name := range o.injector.SilentProcesses() {
		f.Notes = append(f.Notes, "the process "+name+" stopped answering, and no other took its place")
	}
	if f.Stuck && o.injector.Hinders() {
		f.Notes = append(f.Notes, "the network could not come to rest under faults that never end, so the run was stopped")
	}
	o.record(now, &eventlog.Event{
		Type: eventlog.End, Outcome: outcome, Stalled: f.Stuck && !o.injector.Hinders(),
		Router: o.restless.router, Destination: o.restless.destination, LSP: o.restless.lsp,
	})
	if f.Rest != nil {
		o.auditor.CompareTables(f.Tables)
	} else if o.Log != nil {
		f.Tables = o.auditor.Tables()
	}
	f.Report, f.Unfired = o.auditor.Finish(f.Rest), o.injector.Unfired()
	f.Network, f.Traffic = o.auditor.Current()
	return f, o.err
}

// Ending says how the observer ended the run; all are false if it did not.
func (o *Observer) Ending() (rested, moveLimit, stuck bool) {
	return o.findings.Rest != nil, o.findings.MoveLimit, o.findings.Stuck
}

// Moves is the number of reroutes so far, in a run that has its first tables.
func (o *Observer) Moves() int { return o.auditor.Moves() }
