package story

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/topologies"
)

// down is the utilization of a link that carries nothing.
const down = -1

// links is what the story keeps of the links' utilizations, which is most of it.
//
// A utilization is a whole number of units, and the log holds its changes as signed varints. A move
// shifts the same rate along a path, so a change mostly takes two bytes: the link's place, from 1, among
// those that leave the end of the link before, and how much its change exceeds that link's. Any other
// change is a 0, the link, and the change itself.
type links struct {
	log []byte
	// shown is where the log leads, in units of the last of so many decimal places.
	shown  []int64
	digits int
	// out holds the links that leave each router, and place each link's place there.
	out   [][]int
	place []int64

	// end is the router at which the frame's last changed link ends, or none, and step is that link's change.
	end  int
	step int64
	// reached holds the number of the last walk that came to each router.
	reached []int
	walks   int
}

func newLinks(network *topologies.Network) links {
	l := links{shown: make([]int64, len(network.Links)), out: make([][]int, len(network.Routers)), reached: make([]int, len(network.Routers))}
	for id, link := range network.Links {
		l.out[link.From] = append(l.out[link.From], id)
		l.place = append(l.place, int64(len(l.out[link.From])))
	}
	return l
}

// followLinks logs the links that an event changed. A table change can reach only those downstream of it.
func (r *Recorder) followLinks(e *eventlog.Event, frame *Frame, auditor *audit.Auditor) {
	before, rescaled := len(r.log), frame.Digits != r.digits
	r.end, r.digits = none, frame.Digits
	if e.Type == eventlog.Route && !rescaled {
		r.walks++
		r.walk(r.index[e.Router], r.index[e.Destination], auditor)
		r.walkEntry(r.index[e.From.Name()], e.FromWeights, r.index[e.Destination], auditor)
	} else {
		for link := range r.shown {
			r.reviewLink(link, auditor)
		}
	}
	frame.Links = len(r.log) - before
}

func (r *Recorder) walk(router, destination int32, auditor *audit.Auditor) {
	if router == none || r.reached[router] == r.walks {
		return
	}
	r.reached[router] = r.walks
	for _, link := range r.out[router] {
		r.reviewLink(link, auditor)
	}
	hop, weights := auditor.Entry(router, destination)
	r.walkEntry(hop, weights, destination, auditor)
}

func (r *Recorder) walkEntry(hop int32, weights eventlog.Weights, destination int32, auditor *audit.Auditor) {
	r.walk(hop, destination, auditor)
	if weights != nil {
		for _, name := range slices.Sorted(maps.Keys(weights)) {
			r.walk(r.index[name], destination, auditor)
		}
	}
}

func (r *Recorder) reviewLink(link int, auditor *audit.Auditor) {
	now := int64(down)
	if auditor.Carries(link) {
		now = int64(unitsOf(auditor.Utilization(link), r.digits))
	}
	step := now - r.shown[link]
	if step == 0 {
		return
	}
	if r.network.Links[link].From == r.end {
		r.log = binary.AppendVarint(binary.AppendVarint(r.log, r.place[link]), step-r.step)
	} else {
		r.log = binary.AppendVarint(binary.AppendVarint(append(r.log, 0), int64(link)), step)
	}
	r.shown[link], r.end, r.step = now, r.network.Links[link].To, step
}

// digitsFor leaves more decimal places than the page shows, which are more where shortest paths have a low peak.
// Under an enormous peak it leaves fewer, since JavaScript counts exactly only to 2⁵³.
func digitsFor(peak, shortestPeak float64) int {
	digits := 7
	for digits < 15 && shortestPeak > 0 && shortestPeak*math.Pow10(digits) < 1e6 {
		digits++
	}
	for peak*math.Pow10(digits) > 1e15 {
		digits--
	}
	return digits
}

func unitsOf(utilization float64, digits int) float64 {
	return math.Abs(math.Round(utilization * math.Pow10(digits)))
}
