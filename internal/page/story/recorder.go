package story

import (
	"math"
	"slices"
	"sync"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/topologies"
)

// The kinds of frame, beside the types of event.
const (
	moveKind      = "move"
	recomputeKind = "recompute"
)

// down is the utilization of a link that carries nothing.
const down = -1

// Frame is one position of the page's slider. Routers and links go by index.
type Frame struct {
	Time float64 `json:"time"`
	Kind string  `json:"kind"`
	Text string  `json:"text"`
	Peak float64 `json:"peak"`
	// Shortest is the peak of shortest paths over the links that work.
	Shortest float64 `json:"shortest"`
	Moves    int     `json:"moves"`
	// Links holds pairs of a link and its new utilization.
	Links [][2]float64 `json:"links,omitempty"`
	// Overrides holds a router, a destination, the next hop or -1 for no override, and the shortest path's hop.
	Overrides [][4]int32 `json:"overrides,omitempty"`
	Loops     [][]int32  `json:"loops,omitempty"`
	Grant     uint64     `json:"grant,omitempty"`
	// Changed is true if the traffic or the topology did.
	Changed bool `json:"changed,omitempty"`
}

// Recorder keeps the story of a run. One goroutine may feed it while others read.
type Recorder struct {
	network *topologies.Network
	index   map[string]int32
	places  func() [][2]float64

	mu      sync.Mutex
	version int
	frames  []Frame
	grants
	violations []audit.Violation
	result     any
	live

	shown        []float64
	shortest     [][]int32
	shortestPeak float64
	// moved holds each entry that was ever rerouted.
	moved map[[2]int32]hops
}

// hops are an entry's next hop now, and that of its last reroute. An override lies dormant
// while its destination is out of reach, and comes back with no new reroute.
type hops struct{ now, rerouted int32 }

// NewRecorder returns the story of a run that has not begun.
func NewRecorder(network *topologies.Network) *Recorder {
	r := &Recorder{
		network: network, index: map[string]int32{"": -1}, places: sync.OnceValue(func() [][2]float64 { return layOut(network) }),
		shown: make([]float64, len(network.Links)), moved: map[[2]int32]hops{}, grants: grants{byID: map[uint64]int{}, rounds: map[[2]uint64]float64{}},
	}
	for i, router := range network.Routers {
		r.index[router.Name] = int32(i)
	}
	return r
}

// Observe takes an event that the auditor has just seen.
func (r *Recorder) Observe(e *eventlog.Event, auditor *audit.Auditor) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.version++
	r.violations = auditor.Violations()
	r.followGrants(e)
	frame := Frame{Time: e.Time, Grant: e.Grant}
	if frame.Kind, frame.Text = describe(e); frame.Kind == "" {
		return
	}
	relinked := e.Relinks()
	if frame.Changed = relinked || e.Traffic != 0 || e.Type == eventlog.LSP; r.shortest == nil || relinked || e.Traffic != 0 {
		network, traffic := auditor.Current()
		// Given a whole series, it would go through every step and return the worst.
		current := &topologies.Traffic{Demands: traffic.Demands}
		if r.shortestPeak = provision.ShortestPathPeak(network, current); r.shortest == nil || relinked {
			r.shortest = provision.ShortestTables(network)
			for entry := range r.moved {
				frame.Overrides = append(frame.Overrides, r.override(entry))
			}
			slices.SortFunc(frame.Overrides, func(a, b [4]int32) int { return slices.Compare(a[:], b[:]) })
		}
	}
	if frame.Changed {
		r.bound, r.changes = 0, r.changes+1
	}
	if e.Type == eventlog.Route {
		r.followRoute(e, &frame)
	}
	r.measure(&frame, auditor)
	r.add(frame)
}

// Finish gives the story the run's result, which must encode as result.json does.
func (r *Recorder) Finish(result any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.version++
	r.result = result
}

func (r *Recorder) followRoute(e *eventlog.Event, frame *Frame) {
	entry := [2]int32{r.index[e.Router], r.index[e.Destination]}
	h, isMoved := r.moved[entry]
	if h.now = r.index[e.To.Name()]; e.Cause == eventlog.Reroute {
		h.rerouted, isMoved = h.now, true
	}
	if isMoved {
		r.moved[entry] = h
		frame.Overrides = append(frame.Overrides, r.override(entry))
	}
}

func (r *Recorder) override(entry [2]int32) [4]int32 {
	shortest := r.shortest[entry[0]][entry[1]]
	hop := r.moved[entry].now
	if hop != r.moved[entry].rerouted || hop == shortest {
		hop = -1
	}
	return [4]int32{entry[0], entry[1], hop, shortest}
}

func (r *Recorder) measure(frame *Frame, auditor *audit.Auditor) {
	frame.Peak, frame.Shortest, frame.Moves = shorten(auditor.Peak(), r.shortestPeak), shorten(r.shortestPeak, r.shortestPeak), auditor.Moves()
	for link, shown := range r.shown {
		now := float64(down)
		if auditor.Carries(link) {
			now = shorten(auditor.Utilization(link), r.shortestPeak)
		}
		if now != shown {
			r.shown[link], frame.Links = now, append(frame.Links, [2]float64{float64(link), now})
		}
	}
	for _, names := range auditor.Loops() {
		var loop []int32
		for _, name := range names {
			loop = append(loop, r.index[name])
		}
		frame.Loops = append(frame.Loops, loop)
	}
}

// shorten keeps the page small. It leaves more places than the page shows, which are more for a low peak.
func shorten(utilization, peak float64) float64 {
	scale := 1e7
	for scale < 1e15 && peak > 0 && peak*scale < 1e6 {
		scale *= 10
	}
	return math.Abs(math.Round(utilization*scale) / scale)
}

// add joins the frames of routers recomputing, which come by the thousand, unless that would hide a loop or a wait.
func (r *Recorder) add(frame Frame) {
	const moment = 0.05
	if n := len(r.frames) - 1; frame.Kind == recomputeKind && n >= 0 && r.frames[n].Kind == recomputeKind &&
		frame.Time-r.frames[n].Time < moment && slices.EqualFunc(frame.Loops, r.frames[n].Loops, slices.Equal) {
		frame.Links, frame.Overrides = append(r.frames[n].Links, frame.Links...), append(r.frames[n].Overrides, frame.Overrides...)
		r.frames = r.frames[:n]
	}
	r.frames = append(r.frames, frame)
}
