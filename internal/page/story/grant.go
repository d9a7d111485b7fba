package story

import "github.com/spillway-te/spillway/internal/audit/eventlog"

// Grant is the life of one grant. A time is zero if that moment never came.
type Grant struct {
	ID          uint64 `json:"id"`
	Router      int32  `json:"router"`
	Destination int32  `json:"destination"`
	// From and To are the next hops that lost and gained the most when a table entry was changed, else -1.
	From    int32   `json:"from"`
	To      int32   `json:"to"`
	Closed  float64 `json:"closed"`
	Granted float64 `json:"granted"`
	Applied float64 `json:"applied"`
	Doubted float64 `json:"doubted"`
	Retired float64 `json:"retired"`
	Outcome string  `json:"outcome"`
}

type grants struct {
	list []Grant
	byID map[uint64]int
	// rounds holds when each round closed, by epoch and number.
	rounds map[[2]uint64]float64
}

func (r *Recorder) followGrants(e *eventlog.Event) {
	round := [2]uint64{uint64(e.Epoch), e.Round}
	switch e.Type {
	case eventlog.Round:
		r.rounds[round] = e.Time
	case eventlog.Grant:
		r.byID[e.ID] = len(r.list)
		r.list = append(r.list, Grant{
			ID: e.ID, Router: r.index[e.Router], Destination: r.index[e.Destination], From: -1, To: -1,
			Closed: r.rounds[round], Granted: e.Time,
		})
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
	case e.Cause == eventlog.Reroute:
		g.Applied = e.Time
		if losers, gainers := shiftOf(e); len(losers) > 0 && len(gainers) > 0 {
			g.From, g.To = r.index[losers[0].hop], r.index[gainers[0].hop]
		}
	}
}
