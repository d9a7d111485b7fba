package story

import (
	"slices"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// Grant is the life of one grant. A time is zero if that moment never came.
type Grant struct {
	Router      int32 `json:"router"`
	Destination int32 `json:"destination"`
	// From and To are the next hops that lost and gained the most when a table entry was changed, else -1.
	From    int32   `json:"from"`
	To      int32   `json:"to"`
	Closed  float64 `json:"closed"`
	Granted float64 `json:"granted"`
	Applied float64 `json:"applied"`
	Doubted float64 `json:"doubted"`
	Retired float64 `json:"retired"`
	Outcome string  `json:"outcome"`
	// Probe is there if the router gathered the path token.
	Probe *Probe `json:"probe"`
}

// Probe is the way that a granted probe went. Where an entry is split, it follows the heaviest hop.
type Probe struct {
	Sent float64 `json:"sent"`
	// New lists the routers that it locked on the new path, short of the destination.
	// Old lists those on the old path, until that joins the new one.
	New []int32 `json:"new"`
	Old []int32 `json:"old"`
}

type grants struct {
	list []Grant
	byID map[uint64]int
	// rounds holds when each round closed, by epoch and number.
	rounds map[[2]uint64]float64
	// probed holds when each router sent its last probe. It has one out at a time.
	probed map[string]float64
}

func (r *Recorder) followGrants(e *eventlog.Event, auditor *audit.Auditor) {
	round := [2]uint64{uint64(e.Epoch), e.Round}
	switch e.Type {
	case eventlog.Round:
		r.rounds[round] = e.Time
	case eventlog.Probe:
		r.probed[e.Router] = e.Time
	case eventlog.Grant:
		r.byID[e.ID] = len(r.list)
		r.list = append(r.list, Grant{
			Router: r.index[e.Router], Destination: r.index[e.Destination], From: -1, To: -1,
			Closed: r.rounds[round], Granted: e.Time,
		})
		if sent, ok := r.probed[e.Router]; ok && e.LSP == 0 {
			g := &r.list[len(r.list)-1]
			from, _ := auditor.Entry(g.Router, g.Destination)
			g.Probe = traceProbe(auditor, sent, from, r.index[e.Via], g.Destination)
		}
	}
	index, ok := r.byID[e.Grant]
	if !ok {
		return
	}
	switch g := &r.list[index]; {
	case e.Type == eventlog.Doubt:
		g.Doubted = e.Time
	case e.Type == eventlog.Retire:
		g.Retired, g.Outcome = e.Time, e.Outcome
	case e.Cause == eventlog.Reroute && g.Applied == 0:
		g.Applied = e.Time
		if losers, gainers := shiftOf(e); len(losers) > 0 && len(gainers) > 0 {
			g.From, g.To = r.index[losers[0].hop], r.index[gainers[0].hop]
			if g.Probe != nil {
				// Of a split entry, these need not be the heaviest hops.
				g.Probe = traceProbe(auditor, g.Probe.Sent, g.From, g.To, g.Destination)
			}
		}
	}
}

// traceProbe reads the paths from the tables, which the probe's locks still hold as it found them.
func traceProbe(auditor *audit.Auditor, sent float64, from, to, destination int32) *Probe {
	stops := []int32{}
	follow := func(hop int32) {
		for ; hop != none && hop != destination && !slices.Contains(stops, hop); hop, _ = auditor.Entry(hop, destination) {
			stops = append(stops, hop)
		}
	}
	follow(to)
	onNew := len(stops)
	follow(from)
	return &Probe{Sent: sent, New: stops[:onNew], Old: stops[onNew:]}
}
