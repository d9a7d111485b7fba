package pathtoken

import (
	"math"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/split"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// passesPerSearch spaces the numbers of the passes, which go on rising from one search to the next.
const passesPerSearch = 256

// sharpExponent is that from which only a few links count. All routers that cross them would start such a pass with the same idea, so they spread out.
const sharpExponent = 64

type passKind int

const (
	relieving passKind = iota
	bidding
	leaving
	repairing
	undoing
	givingBack
)

// purposes are those of the grants, by kind of pass.
var purposes = [...]wire.Purpose{
	bidding: wire.Purpose_DETOUR, leaving: wire.Purpose_DETOUR, repairing: wire.Purpose_REPAIR, undoing: wire.Purpose_UNDO, givingBack: wire.Purpose_GIVE_BACK,
}

// pass is one stage of a search.
type pass struct {
	kind      passKind
	exponent  uint32
	leastGain float32
}

// passes keep the routers at the same exponent, for at different ones they would undo one another's moves.
// A router goes on to the highest pass that any has announced, or to the next once all have finished this one.
type passes struct {
	// stages are the passes of one search, and onPeak the first that looks at the peak alone. The last gives overrides back.
	stages []pass
	onPeak int
	// announced is the last pass that this router began of its own accord, and finished the one after the last that it has finished.
	pass, announced, finished uint32
	// lowestPeak is the lowest that the router has seen in this pass or, while it gives back, since the one before began.
	lowestPeak float64
	// relievedPeak is where the passes that relieve the peak left it. Those after them do not answer a rise.
	relievedPeak float64
	// tables is the digest of the overrides, which has been the same since quietSince.
	tables            uint64
	quietSince        time.Duration
	isWaitingForQuiet bool
	// ending is the view on which the last search ended, and endingTraffic the traffic of its era.
	ending                    *lsdb.View
	endingTraffic, eraTraffic uint64
}

func newPasses(settings *machine.Settings) (p passes) {
	if settings.Algorithm != machine.Descent {
		return p
	}
	exponents, leastGain := split.Passes(settings.Paths, settings.Routers)
	if settings.Paths <= 1 {
		// Routers take their moves as they come, not the best first. A wider first pass keeps early ones from filling the links near the peak.
		exponents = append([]uint32{exponents[0] / 2}, exponents...)
	}
	for i, exponent := range exponents {
		least := max(float64(leastGain), scoring.LeastGain(settings.Routers)) * scoring.Coarseness(len(exponents)-1-i, settings.Routers)
		p.stages = append(p.stages, pass{relieving, exponent, float32(least)})
	}
	if p.onPeak = len(p.stages) - 1; settings.Detours && settings.Paths <= 1 && settings.FloodsAtOnce() && !settings.HasLSPs() {
		p.stages = append(p.stages, slices.Repeat(detourPasses, scoring.MaxDetours)...)
	}
	p.stages = append(p.stages, pass{kind: givingBack, exponent: scoring.Exponents[0]})
	return p
}

func (p *passes) stage() int { return int(p.pass % passesPerSearch) }

func (p *passes) isSearching() bool { return p.stage() < len(p.stages) }

func (p *passes) current() pass {
	if len(p.stages) == 0 {
		return pass{kind: relieving}
	}
	return p.stages[p.stage()]
}

// call is what the router's search is asked for in this pass.
func (c *client) call() *wire.Call {
	pass := c.current()
	return &wire.Call{Purpose: purposes[pass.kind], Exponent: pass.exponent, LeastGain: pass.leastGain, Undo: c.journal, Salt: c.node.Settings.Seed, Round: c.draws}
}

func (c *client) followPass(now time.Duration, members []*wire.Progress) {
	pass, allFinished := c.pass, uint32(math.MaxUint32)
	for _, p := range members {
		pass, allFinished = max(pass, p.Pass, max(p.Finished, 1)-1), min(allFinished, p.Finished)
	}
	c.enter(now, max(pass, allFinished))
	c.lowestPeak = min(c.lowestPeak, c.node.View().Peak)
	if !c.isOpen && c.era == 0 && !c.isSearching() {
		c.followDrift(now, scoring.NoticedRise)
	}
}

func (c *client) noteTables(now time.Duration) {
	if tables := c.node.ViewDigest(true); tables != c.tables {
		c.tables, c.quietSince = tables, now
	}
}

// quietAt is when the view will be whole, if no table changes again.
func (c *client) quietAt() time.Duration { return c.quietSince + 2*c.node.Timing.News }

func (c *client) enter(now time.Duration, pass uint32) {
	if pass == c.pass {
		return
	}
	wasSearching, view := c.isSearching(), c.node.View()
	isNewSearch := pass/passesPerSearch != c.pass/passesPerSearch
	if int(pass%passesPerSearch) > c.onPeak && (isNewSearch || c.stage() <= c.onPeak) {
		c.relievedPeak = view.Peak
	}
	if isNewSearch {
		c.detours = detours{}
	}
	// Others may have begun to give back already, and their rates on the way can make the peak look higher.
	if c.pass, c.quietSince = pass, now; isNewSearch || c.stage() != len(c.stages)-1 || c.lowestPeak == 0 {
		c.lowestPeak = view.Peak
	}
	c.resetWaits()
	switch {
	case wasSearching && !c.isSearching():
		c.ending, c.endingTraffic = view, c.eraTraffic
	case c.isSearching() && c.current().kind == undoing && c.judgeDetour():
		c.journal = nil
	}
}

// resetWaits suits the wait between tries to a new pass.
func (c *client) resetWaits() {
	if c.idle = 0; c.stage() > c.onPeak {
		// Few routers move during a detour, so the contention that they met before says nothing.
		c.backoff = 0
	} else if c.current().exponent >= sharpExponent {
		c.backoff = max(c.backoff, 2)
	}
}

func (c *client) skipToGivingBack(now time.Duration) {
	c.announce(now, c.pass-uint32(c.stage())+uint32(len(c.stages)-1))
}

func (c *client) announce(now time.Duration, pass uint32) {
	c.enter(now, pass)
	c.announced = pass
	c.thinkSoon(now)
	c.router.ProgressChanged(now)
}

func (c *client) startSearch(now time.Duration, stage int) {
	c.announce(now, (c.pass/passesPerSearch+1)*passesPerSearch+uint32(stage))
}

// planSearch chooses what to do in an era that this router has opened.
func (c *client) planSearch(now time.Duration, traffic uint64) {
	switch view := c.node.View(); {
	case len(c.stages) == 0, c.hasDrifted && c.isSearching() && (c.stage() <= c.onPeak || !c.hasOutgrown(view)):
	case c.hasDrifted:
		c.followDrift(now, 0)
	case c.ending != nil && traffic == c.endingTraffic && c.ending.Topology.Contains(view.Topology) && view.Peak <= c.ending.Peak*(1+scoring.LeastImprovement):
		// Fewer links allow no better routing.
		c.startSearch(now, len(c.stages)-1)
	default:
		c.startSearch(now, 0)
	}
}

// followDrift starts again if the traffic has become another, and works on the peak if that has risen by more than a share.
func (c *client) followDrift(now time.Duration, rise float64) {
	switch view := c.node.View(); {
	case len(c.stages) == 0:
	case c.hasOutgrown(view), c.ending == nil || c.ending.Topology.Digest != view.Topology.Digest || view.Deviation(c.ending.Loads) > scoring.MaterialDrift*view.Peak:
		c.startSearch(now, 0)
	case view.Peak > c.ending.Peak*(1+rise):
		c.startSearch(now, c.onPeak)
	}
}

// finishPass is told that the router has no move. It says so once the tables have been quiet for long enough that the view is whole.
func (c *client) finishPass(now time.Duration) {
	quietAt := c.quietAt()
	patientUntil := c.quietSince + c.node.Timing.Lease + c.node.Timing.News<<maxBackoff
	if c.owesUndo() {
		quietAt = patientUntil
	}
	switch {
	case now < quietAt:
		c.thinkAt, c.isWaitingForQuiet = quietAt, true
	case c.finished <= c.pass:
		c.finished = c.pass + 1
		c.router.ProgressChanged(now)
	case c.stage() >= c.onPeak:
		// What follows waits for every router: one that is silent may still have the moves that matter.
	case now < patientUntil:
		c.thinkAt, c.isWaitingForQuiet = patientUntil, true
	default:
		c.announce(now, c.pass+1)
	}
}

// reopenPass takes back the router's word that it has finished, now that it has a move after all. In a large network it may
// search only as the last of the others finish, so the move would be seen too late, and no later pass relieves the peak.
func (c *client) reopenPass(now time.Duration) {
	if c.isLarge() && c.isOpen && c.finished > c.pass && c.stage() == c.onPeak {
		c.finished = c.pass
		c.router.ProgressChanged(now)
	}
}

// hasOutgrown reports whether the traffic has lifted the peak by much since the passes that relieve it.
func (p *passes) hasOutgrown(view *lsdb.View) bool {
	return view.Peak > p.relievedPeak*(1+scoring.MaterialDrift)
}
