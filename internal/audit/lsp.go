package audit

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// LSPs is what became of the requests for label-switched paths.
type LSPs struct {
	Requested          int     `json:"requested"`
	RequestedBandwidth float64 `json:"requested_bandwidth"`
	// Blocked counts the requests that found no path when they arrived.
	Blocked          int     `json:"blocked"`
	BlockedBandwidth float64 `json:"blocked_bandwidth"`
	// Rerouted counts granted moves.
	Rerouted int `json:"rerouted"`
	// Broken counts the times that a failure took an LSP down, and Restored those that it came up again.
	Broken   int `json:"broken"`
	Restored int `json:"restored"`
	// Down counts the LSPs that are still wanted at the end, and have no path.
	Down int `json:"down"`
	// MeanHops and MeanDelay, in seconds, are over the last path of each LSP that was ever up.
	MeanHops  float64 `json:"mean_hops"`
	MeanDelay float64 `json:"mean_delay"`
	// Peak is the highest utilization that a link ever had.
	Peak   float64     `json:"peak"`
	Active []ActiveLSP `json:"active"`
}

// ActiveLSP is an LSP that is up at the end.
type ActiveLSP struct {
	// ID is its place among the requests, from one.
	ID        uint64   `json:"id"`
	Source    string   `json:"source"`
	Target    string   `json:"target"`
	Bandwidth float64  `json:"bandwidth"`
	Path      []string `json:"path"`
	Delay     float64  `json:"delay"`
}

// circuits follows the LSPs that have been requested, and neither blocked nor ended.
type circuits struct {
	lsps map[uint64]*circuit
	// booked is the bandwidth of the established LSPs on each link.
	booked []float64
	// failedAt gives, for each link, the number of the last event that took its adjacency down.
	failedAt []int
	events   int
	admitted int
}

type circuit struct {
	source, target int32
	bandwidth      float64
	maxHops        int
	// path is nil while the LSP is down; last is the last one that it had.
	path, last []int32
	// since is the number of the event before which its path cannot have been signalled, and
	// signalled that same number for the path that it has.
	since, signalled int
}

func (a *Auditor) observeLSP(e *eventlog.Event) {
	c, totals := a.lsps[e.LSP], a.report.LSPs
	if totals == nil || (c == nil) != (e.State == "requested") {
		a.unknown = fmt.Errorf("LSP %d cannot be %s here", e.LSP, e.State)
		return
	}
	switch e.State {
	case "requested":
		a.lsps[e.LSP] = &circuit{source: a.find(e.Router), target: a.find(e.Destination), bandwidth: e.Rate, maxHops: e.MaxHops, since: a.events}
		totals.Requested, totals.RequestedBandwidth = totals.Requested+1, totals.RequestedBandwidth+e.Rate
	case "up":
		a.establish(c, e)
	case "broken":
		if !a.hasFailed(c) {
			a.violate(5, "LSP %d went down, though no link of its path had failed", e.LSP)
		}
		a.breakLSP(c)
	case "blocked":
		if totals.Blocked, totals.BlockedBandwidth = totals.Blocked+1, totals.BlockedBandwidth+c.bandwidth; c.last != nil {
			a.violate(5, "LSP %d was dropped after it had been established", e.LSP)
		}
		fallthrough
	default:
		a.book(c, nil)
		a.countPath(c)
		delete(a.lsps, e.LSP)
	}
}

// hasFailed reports whether routers may have dropped an LSP's reservations, unknown to its ingress.
func (a *Auditor) hasFailed(c *circuit) bool {
	return slices.ContainsFunc(c.path, func(link int32) bool { return a.failedAt[link] > c.signalled })
}

func (a *Auditor) breakLSP(c *circuit) {
	if c.since = a.events; c.path != nil {
		a.report.LSPs.Broken++
		a.book(c, nil)
	}
}

func (a *Auditor) book(c *circuit, path []int32) {
	if (c.path == nil) != (path == nil) {
		// An LSP that comes or goes changes the traffic.
		a.report.Best = math.Inf(1)
	}
	for _, link := range c.path {
		a.booked[link] -= c.bandwidth
	}
	for _, link := range path {
		a.booked[link] += c.bandwidth
	}
	if c.path = path; path != nil {
		c.last, c.signalled = path, c.since
	}
}

func (a *Auditor) establish(c *circuit, e *eventlog.Event) {
	var path []int32
	for i := 1; i < len(e.Path); i++ {
		path = append(path, a.findHop(a.find(e.Path[i-1]), e.Path[i]))
	}
	if a.unknown != nil || len(path) == 0 || slices.Contains(path, none) {
		a.unknown = fmt.Errorf("the path of LSP %d does not follow links", e.LSP)
		return
	}
	if a.find(e.Path[0]) != c.source || a.find(e.Path[len(path)]) != c.target || len(slices.Compact(slices.Sorted(slices.Values(e.Path)))) < len(e.Path) ||
		c.maxHops > 0 && len(path) > c.maxHops {
		a.violate(1, "the path %v of LSP %d loops, ends elsewhere or has too many hops", e.Path, e.LSP)
	}
	switch {
	case c.path != nil:
		a.report.Moves++
		a.report.LSPs.Rerouted++
		a.useGrant(e)
	case c.last != nil:
		a.report.LSPs.Restored++
	}
	a.book(c, path)
	for _, link := range path {
		capacity := a.links[link].Capacity
		if a.booked[link] > capacity+a.tolerance(capacity) && a.soundlyBooked(link) > capacity+a.tolerance(capacity) {
			a.violate(5, "LSP %d overbooks %s: %.6g on a capacity of %.6g", e.LSP, a.linkName(int(link)), a.booked[link], capacity)
		}
	}
}

// soundlyBooked leaves out the LSPs that a failure has hit.
func (a *Auditor) soundlyBooked(link int32) (total float64) {
	for _, id := range slices.Sorted(maps.Keys(a.lsps)) {
		if c := a.lsps[id]; slices.Contains(c.path, link) && !a.hasFailed(c) {
			total += c.bandwidth
		}
	}
	return total
}

func (a *Auditor) soundlyBookedAtMost(link int32) float64 {
	if a.booked[link] > a.links[link].Capacity {
		return a.soundlyBooked(link)
	}
	return a.booked[link]
}

func (a *Auditor) noteFailure(d direction) {
	for _, way := range []direction{d, d.reverse()} {
		if link, ok := a.linkOf[way]; ok {
			a.failedAt[link] = a.events
		}
	}
}

// OpenLSPs returns the LSPs from a router that have been requested, and neither blocked nor ended.
func (a *Auditor) OpenLSPs(ingress int32) []uint64 {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(a.lsps)), func(id uint64) bool { return a.lsps[id].source != ingress })
}

func (a *Auditor) delay(path []int32) (seconds float64) {
	for _, link := range path {
		seconds += a.links[link].Delay
	}
	return seconds
}

func (a *Auditor) countPath(c *circuit) {
	if c.last != nil {
		a.admitted++
		a.report.LSPs.MeanHops += float64(len(c.last))
		a.report.LSPs.MeanDelay += a.delay(c.last)
	}
}

// finishLSPs also books the links afresh, free of the rounding that updates leave behind.
func (a *Auditor) finishLSPs(rested bool) {
	totals := a.report.LSPs
	clear(a.booked)
	for _, id := range slices.Sorted(maps.Keys(a.lsps)) {
		c := a.lsps[id]
		if a.countPath(c); c.path == nil {
			totals.Down++
			continue
		}
		active := ActiveLSP{ID: id, Source: a.names[c.source], Target: a.names[c.target], Bandwidth: c.bandwidth, Path: []string{a.names[c.source]}, Delay: a.delay(c.path)}
		for _, link := range c.path {
			a.booked[link] += c.bandwidth
			if active.Path = append(active.Path, a.names[a.links[link].To]); rested && !a.works(link) {
				a.violate(6, "LSP %d still takes %s, which does not work", id, a.linkName(int(link)))
			}
		}
		totals.Active = append(totals.Active, active)
	}
	totals.MeanHops /= float64(max(a.admitted, 1))
	totals.MeanDelay /= float64(max(a.admitted, 1))
}
