package emulation

import (
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/run/observer"
)

func (p *plan) note(notes ...string) {
	p.notes = append(p.notes, notes...)
	for _, note := range notes {
		p.tell(note)
	}
}

// tell passes on what is worth knowing now, and need not be in the result.
func (p *plan) tell(note string) {
	p.telling.Lock()
	defer p.telling.Unlock()
	if p.config.Note != nil {
		p.config.Note(note)
	}
}

// noteIdleSettings names what was asked for and has no effect. It is no error, since a study may
// hold one setting while it varies another.
func (p *plan) noteIdleSettings() {
	c, s := &p.config, p.Settings
	for _, setting := range []struct {
		idle bool
		note string
	}{
		{c.LSPs == nil && c.Admission != "" && c.Admission != string(machine.MHA), "--admission has no effect without --lsps"},
		{c.WarmStart && c.MovesPerStep == nil && c.StepEvery == 0, "--warm-start has no effect without --moves-per-step or --step-every"},
		{c.Load > 0 && c.Paths > 1, "the load is that of one shortest path for each pair, as with --paths 1; equal-cost multipath may start at another peak"},
		{c.StepEvery > 0 && p.Traffic.Steps == nil, "--step-every has no effect, as the traffic is one matrix and no series"},
		{c.NoDetours && (s.Algorithm != machine.Descent || c.Paths > 1), "--no-detours has no effect but on descent with one next hop"},
		{c.Sample > 0 && (c.Proposer != nil || c.SearchCommand != ""), "--sample has no effect on a search that sees the whole view"},
		{c.SearchTimeout > 0 && c.SearchCommand == "", "--search-timeout has no effect without --search"},
		{c.LSPs != nil && c.Traffic == nil && s.Algorithm != machine.DYLBA && s.Algorithm != machine.NoAlgorithm, "LSPs stay where they are admitted; only --algorithm dylba reroutes them"},
		{s.Token != machine.TokenSlots && slices.ContainsFunc(p.Script, func(f chaos.Fault) bool { return f.Do == chaos.Skew }), "a skew has no effect but on --token slots"},
	} {
		if setting.idle {
			p.note(setting.note)
		}
	}
}

// noteOutcome names whatever could make a reader misjudge the figures.
func (p *plan) noteOutcome(r *Result, findings *observer.Findings) {
	if drops := findings.Report.Drops; drops > 0 && len(r.Faults.Injected) == 0 {
		p.note(fmt.Sprintf("routers gave up a neighbour %d times though no fault was injected, and the figures include the recovery; a longer --dead avoids that", drops))
	}
	if threshold := p.Settings.Threshold; r.Moves == 0 && r.LSPs == nil && r.Steps == nil && threshold > 0 && threshold >= r.Utilization.Initial {
		p.note(fmt.Sprintf("no link is above the threshold of %v (%.6g%% of capacity), so nothing moved", threshold, 100*threshold))
	}
	if limit := p.Settings.MovesPerChange; p.config.MovesPerStep == nil && limit > 0 && p.Settings.Token != machine.TokenPath && slices.ContainsFunc(r.Steps, func(s Step) bool { return s.Moves >= limit }) {
		p.note(fmt.Sprintf("some steps ended at the default limit of %d moves, and not for want of a move", limit))
	}
	if findings.MoveLimit && p.Settings.Token == machine.TokenPath {
		p.note(fmt.Sprintf("a router has made the %d moves that each may under the path token, and its search has more", p.Settings.MovesPerChange))
	}
	if meant := p.StepEvery.Seconds() * float64(len(r.Steps)); r.Series != nil && r.Series.Seconds > 1.1*meant {
		p.note(fmt.Sprintf("this machine could not keep up, so the steps took %.3g s and not %.3g s, and the peak over time is weighted by that; --transport sim is exact", r.Series.Seconds, meant))
	}
	if r.Unroutable.Demands > 0 {
		p.note(fmt.Sprintf("%d demands have no path; they are in no load and not in the lower bound", r.Unroutable.Demands))
		if share := r.Unroutable.Traffic / p.Traffic.Total(); share >= 0.1 && len(r.Faults.Injected) == 0 && p.Traffic.Steps == nil {
			p.note(fmt.Sprintf("warning: %.0f%% of the traffic has no path, so the figures are those of the rest; if the network's links are duplex and its file lists them one way, give --duplex", 100*share))
		}
	}
	if slices.ContainsFunc(r.Steps, func(s Step) bool { return s.Undelivered > 0 }) {
		p.note("some steps ended with traffic lost in loops or black holes, so their peaks are not those of a routing")
	}
	if r.Undelivered.Demands > 0 {
		p.note(fmt.Sprintf("%d demands that have a path end in a loop or a black hole, so the final peak, and perhaps the best, is not that of a routing", r.Undelivered.Demands))
	}
}
