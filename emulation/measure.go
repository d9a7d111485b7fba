package emulation

import (
	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/run/observer"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

func (p *plan) result(outcome Outcome, tally transport.Tally, findings *observer.Findings) Result {
	if p.config.Chaos == "" {
		for _, fault := range findings.Unfired {
			p.note("this fault's moment never came: " + fault.Format(p.Network))
		}
	}
	if p.note(findings.Notes...); tally.Incomplete {
		p.note("message counts are a little low: a process that was killed or cut off took up to 0.2 s of its counts with it")
	}
	r := Result{
		Format: rundir.Format, Outcome: outcome, Routers: len(p.Network.Routers), Links: len(p.Network.Links), Unit: p.Network.Unit,
		Seconds:  float64(tally.Elapsed.Microseconds()) / 1e6,
		Messages: messagesOf(tally, len(p.Network.Routers)), Flooding: Flooding{tally.Originated, tally.Transmitted},
		Faults:   Faults{Injected: findings.Faults, DuringGrants: findings.FaultsDuringGrants, MessagesHarmed: tally.Harmed},
		Settings: p.settingsByFlag(), Grants: Grants{Replicas: p.replicas}, Proposals: p.proposals,
	}
	if p.Script != nil {
		r.Faults.Script = p.Script.Format(p.Network)
	}
	r.setAudit(findings.Report)
	p.noteOutcome(&r, findings)
	r.Notes = orEmpty(p.notes)
	return r
}

func (r *Result) setAudit(report audit.Report) {
	r.Moves, r.Grants.Issued, r.Grants.MostOpen, r.Grants.Probes = report.Moves, report.Grants, report.MostOpenGrants, report.Probes
	r.Utilization.Initial, r.Utilization.Best, r.Utilization.Final = report.Initial, report.Best, report.Final
	r.SecondsTo1Percent = report.SecondsToNearFinal
	r.Stretch, r.Unroutable, r.Promises, r.Gap = report.Stretch, report.Unroutable, report.Promises, report.Gap
	r.Outages, r.Recoveries, r.Violations = orEmpty(report.Outages), orEmpty(report.Recoveries), orEmpty(report.Violations)
	r.Views, r.Loads, r.Overrides, r.Undelivered = report.Views, report.Loads, report.Overrides, report.Undelivered
	r.Series, r.Splits, r.Utilization.ShortestPath = report.Series, report.Splits, report.ShortestPath
	r.Steps, r.LSPs, r.Loops, r.BlackHoles = report.Steps, report.LSPs, Outages{}, Outages{}
	for _, outage := range r.Outages {
		r.countsOf(outage).add(outage, 1)
	}
}

func (r *Result) countsOf(outage Outage) *Outages {
	if outage.Kind == audit.LoopKind {
		return &r.Loops
	}
	return &r.BlackHoles
}

func (o *Outages) add(outage Outage, times int) {
	for count, is := range map[*int]bool{&o.Transient: outage.Transient, &o.Violations: outage.Violation, &o.ByReroute: outage.ByReroute, &o.Open: outage.Open} {
		if is {
			*count += times
		}
	}
}

// orEmpty makes an empty list [] in JSON, not null.
func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

func messagesOf(tally transport.Tally, routers int) Messages {
	m := Messages{ByType: map[string]Volume{}, Crossings: Volume(tally.Crossings), Garbled: tally.Garbled, Overflowed: tally.Overflowed, Incomplete: tally.Incomplete}
	var control, store, observed transport.Volume
	for kind := range protocol.Kinds {
		volume := tally.Delivered[kind]
		switch {
		case kind == protocol.KindStoreRequest || kind == protocol.KindStoreReply:
			store.Add(volume)
		case !kind.IsPeer():
			observed.Add(volume)
		default:
			m.ByType[kind.String()] = Volume(volume)
			if transport.IsControl(kind) {
				control.Add(volume)
			}
		}
	}
	for router := range protocol.RouterID(routers) {
		m.ByRouter = append(m.ByRouter, Volume(tally.Received[router]))
	}
	m.Control, m.Store, m.Observer = Volume(control), Volume(store), Volume(observed)
	return m
}
