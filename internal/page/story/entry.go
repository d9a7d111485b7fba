package story

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// none is the number of an entry with no route, and of one that the page need not show.
const none = -1

// tables is what the story keeps of the routers' entries.
type tables struct {
	// numbers has the split entries that some frame has listed.
	numbers map[string]int32
	// moved holds each entry that was ever rerouted, by router and destination.
	moved map[[2]int32]history
}

type history struct {
	// rerouted is the entry as its last reroute left it. An override lies dormant while its destination
	// is out of reach, and comes back with no new reroute.
	rerouted eventlog.Weights
	// shown is what the page has: the override or none, and the shortest-path entry.
	shown [2]int32
}

// number lists a split entry in the frame if it is new.
func (r *Recorder) number(frame *Frame, hop int32, weights eventlog.Weights) int32 {
	if weights == nil {
		return hop
	}
	listed := []int32{0}
	for _, name := range slices.SortedFunc(maps.Keys(weights), func(a, b string) int { return cmp.Compare(r.index[a], r.index[b]) }) {
		listed = append(listed, r.index[name], int32(weights[name]))
	}
	key := fmt.Sprint(listed)
	if _, known := r.numbers[key]; !known {
		listed[0] = int32(len(r.network.Routers) + len(r.numbers))
		r.numbers[key], frame.Entries = listed[0], append(frame.Entries, listed)
	}
	return r.numbers[key]
}

// listSplits gives the first frame every split entry. Under equal-cost multipath that may be most of
// them, but destinations that follow one another tend to have the same.
func (r *Recorder) listSplits(frame *Frame, auditor *audit.Auditor) {
	routers := int32(len(r.network.Routers))
	for router := range routers {
		var previous eventlog.Weights
		for destination := range routers {
			hop, weights := auditor.Entry(router, destination)
			if weights != nil && maps.Equal(weights, previous) {
				frame.Splits[len(frame.Splits)-1][2]++
			} else if weights != nil {
				frame.Splits = append(frame.Splits, [4]int32{router, destination, 1, r.number(frame, hop, weights)})
			}
			previous = weights
		}
	}
}

func (r *Recorder) followRoute(e *eventlog.Event, frame *Frame, auditor *audit.Auditor) {
	router, destination := r.index[e.Router], r.index[e.Destination]
	if hop, weights := auditor.Entry(router, destination); weights != nil {
		frame.Splits = append(frame.Splits, [4]int32{router, destination, 1, r.number(frame, hop, weights)})
	} else if e.FromWeights != nil {
		frame.Splits = append(frame.Splits, [4]int32{router, destination, 1, none})
	}
	at := [2]int32{router, destination}
	h, isMoved := r.moved[at]
	if e.Cause == eventlog.Reroute {
		if !isMoved {
			h.shown = [2]int32{none, none}
		}
		h.rerouted, isMoved = weightsOf(e.To.Name(), e.ToWeights), true
		r.moved[at] = h
	}
	if isMoved {
		r.reviewOverride(at, frame, auditor)
	}
}

// reviewOverrides follows a change of the shortest paths.
func (r *Recorder) reviewOverrides(frame *Frame, auditor *audit.Auditor) {
	for _, at := range slices.SortedFunc(maps.Keys(r.moved), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) }) {
		r.reviewOverride(at, frame, auditor)
	}
}

func (r *Recorder) reviewOverride(at [2]int32, frame *Frame, auditor *audit.Auditor) {
	h, shown := r.moved[at], [2]int32{none, none}
	if hop, weights := auditor.Entry(at[0], at[1]); hop != none && isWithin(weightsOf(r.network.Routers[hop].Name, weights), h.rerouted) {
		shortestHop, shortestWeights := auditor.ShortestEntry(at[0], at[1])
		if now, shortest := r.number(frame, hop, weights), r.number(frame, shortestHop, shortestWeights); now != shortest {
			shown = [2]int32{now, shortest}
		}
	}
	if shown != h.shown {
		r.moved[at], frame.Overrides = history{h.rerouted, shown}, append(frame.Overrides, [4]int32{at[0], at[1], shown[0], shown[1]})
	}
}

// isWithin reports whether an entry has only hops of an override, as it does when a failure takes some of them.
func isWithin(entry, override eventlog.Weights) bool {
	for hop := range entry {
		if override[hop] == 0 {
			return false
		}
	}
	return true
}

// weightsOf gives an entry with one hop the form of a split one.
func weightsOf(hop string, weights eventlog.Weights) eventlog.Weights {
	if len(weights) == 0 {
		return eventlog.Weights{hop: 1}
	}
	return weights
}

// part is the share of an entry's traffic that a next hop loses or gains.
type part struct {
	hop   string
	share float64
}

// shiftOf compares the two sides of a table change. The greatest parts come first.
func shiftOf(e *eventlog.Event) (losers, gainers []part) {
	change := map[string]float64{}
	add := func(weights eventlog.Weights, sign float64) {
		total := 0
		for _, weight := range weights {
			total += weight
		}
		for hop, weight := range weights {
			change[hop] += sign * float64(weight) / float64(total)
		}
	}
	add(weightsOf(e.From.Name(), e.FromWeights), -1)
	add(weightsOf(e.To.Name(), e.ToWeights), 1)
	for hop, by := range change {
		if by < 0 {
			losers = append(losers, part{hop, -by})
		} else if by > 0 {
			gainers = append(gainers, part{hop, by})
		}
	}
	greatestFirst := func(a, b part) int { return cmp.Or(cmp.Compare(b.share, a.share), cmp.Compare(a.hop, b.hop)) }
	slices.SortFunc(losers, greatestFirst)
	slices.SortFunc(gainers, greatestFirst)
	return losers, gainers
}
