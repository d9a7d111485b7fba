package story

import (
	"math"
	"slices"
	"sync"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/topologies"
)

// The kinds of frame, beside the types of event.
const (
	moveKind      = "move"
	recomputeKind = "recompute"
)

// Frame is one position of the page's slider. Routers and links go by index.
type Frame struct {
	Time float64 `json:"time"`
	Kind string  `json:"kind"`
	// Text is empty for a move that the page can word from its grant. Purpose is a move's, as in the log.
	Text    string  `json:"text"`
	Purpose string  `json:"purpose"`
	Peak    float64 `json:"peak"`
	// Shortest is the peak of shortest paths over the links that work. The page leaves it out if there are LSPs.
	Shortest float64 `json:"shortest"`
	Moves    int     `json:"moves"`
	// Links is how many bytes of the log of links are this frame's. Their unit is the last of Digits decimal places.
	Links  int `json:"links"`
	Digits int `json:"digits"`
	// Entries holds the split entries that first appear here, each as its number and then pairs of a next
	// hop and its weight. Their numbers follow the routers'; an entry with one hop goes by that router's.
	Entries [][]int32 `json:"entries"`
	// Overrides holds a router, a destination, the entry or -1 for no override, and the shortest-path entry.
	Overrides [][4]int32 `json:"overrides"`
	// Splits holds a router, a destination, how many destinations from there on, and their entry, or -1 if it is not split.
	Splits [][4]int32 `json:"splits"`
	Loops  [][]int32  `json:"loops"`
	LSPs   []LSP      `json:"lsps"`
	// Grant is the place of a move's grant in the list of grants, or -1.
	Grant int `json:"grant"`
	// Changed is true if the traffic or the topology did.
	Changed bool `json:"changed"`
}

// Run is what is known of a run before it begins.
type Run struct {
	Network *topologies.Network
	Traffic *topologies.Traffic
	// Coordinated is false under the path token.
	Coordinated bool
	// Paths is the most next hops that an entry may have.
	Paths int
	LSPs  bool
}

// Recorder keeps the story of a run. One goroutine may feed it while others read.
type Recorder struct {
	run     Run
	network *topologies.Network
	index   map[string]int32
	places  func() [][2]float64
	clock   *clock

	mu      sync.Mutex
	version int
	frames  []Frame
	grants
	violations []audit.Violation
	result     any
	live

	shortestPeak float64
	links
	tables
	reservations
}

// NewRecorder returns the story of a run that has not begun.
func NewRecorder(run Run) *Recorder {
	network := run.Network
	r := &Recorder{
		run: run, network: network, clock: clockOf(run.Traffic), reservations: reservations{open: map[uint64]LSP{}},
		index: map[string]int32{"": -1}, places: sync.OnceValue(func() [][2]float64 { return LayOut(network) }),
		links: newLinks(network), tables: tables{numbers: map[string]int32{}, moved: map[[2]int32]history{}},
		grants: grants{byID: map[uint64]int{}, rounds: map[[2]uint64]float64{}, probed: map[string]float64{}},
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
	r.followGrants(e, auditor)
	frame := Frame{Time: e.Time, Kind: kindOf(e), Purpose: e.Purpose, Grant: none}
	if r.followLSPs(e, &frame); frame.Kind == "" {
		return
	}
	frame.Text = r.describe(e)
	if grant, ok := r.byID[e.Grant]; ok {
		frame.Grant = grant
	}
	isFirst, relinked := len(r.frames) == 0, e.Relinks()
	if isFirst && r.run.Paths > 1 {
		r.listSplits(&frame, auditor)
	}
	if relinked {
		r.reviewOverrides(&frame, auditor)
	}
	if frame.Changed = relinked || e.Traffic != 0 || e.Type == eventlog.LSP; isFirst || relinked || e.Traffic != 0 {
		r.shortestPeak = auditor.ShortestPathPeak()
	}
	if frame.Changed {
		r.bound, r.changes = 0, r.changes+1
	}
	if e.Type == eventlog.Route {
		r.followRoute(e, &frame, auditor)
	}
	r.measure(&frame, auditor)
	r.followLinks(e, &frame, auditor)
	r.add(frame)
}

// Finish gives the story the run's result, which must encode as result.json does.
func (r *Recorder) Finish(result any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.version++
	r.result = result
}

func (r *Recorder) measure(frame *Frame, auditor *audit.Auditor) {
	peak := auditor.Peak()
	frame.Digits, frame.Moves = digitsFor(peak, r.shortestPeak), auditor.Moves()
	scale := math.Pow10(frame.Digits)
	frame.Peak, frame.Shortest = unitsOf(peak, frame.Digits)/scale, unitsOf(r.shortestPeak, frame.Digits)/scale
	for _, names := range auditor.Loops() {
		var loop []int32
		for _, name := range names {
			loop = append(loop, r.index[name])
		}
		frame.Loops = append(frame.Loops, loop)
	}
}

// add joins the frames of routers recomputing, which come by the thousand, unless that would hide a loop or a wait.
func (r *Recorder) add(frame Frame) {
	const moment = 0.05
	if n := len(r.frames) - 1; frame.Kind == recomputeKind && n >= 0 && r.frames[n].Kind == recomputeKind &&
		frame.Time-r.frames[n].Time < moment && slices.EqualFunc(frame.Loops, r.frames[n].Loops, slices.Equal) {
		earlier := r.frames[n]
		frame.Links, frame.Overrides = earlier.Links+frame.Links, append(earlier.Overrides, frame.Overrides...)
		frame.Entries, frame.Splits = append(earlier.Entries, frame.Entries...), append(earlier.Splits, frame.Splits...)
		r.frames = r.frames[:n]
	}
	r.frames = append(r.frames, frame)
}
