package coordinator

import (
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/split"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// stage is one pass of a search, which lasts until a round finds no move.
type stage struct {
	purpose   wire.Purpose
	exponent  uint32
	leastGain float32
	// rounds, if not zero, ends the pass after that many.
	rounds int
	// Pass may end it before that.
	scoring.Pass
	// endsAtGoal skips to giving back once the peak is as low as before a failure.
	endsAtGoal bool
	// then, if set, runs once the pass is over and no grant is open. It may add stages.
	then func(*domain)
}

var (
	// clearGains takes only moves that clearly lower the peak.
	clearGains = stage{exponent: 32, leastGain: 0.3}
	// peakAlone looks only at the links near the peak.
	peakAlone = stage{exponent: 128, leastGain: scoring.RepairGain}
	giveBack  = stage{exponent: 8, purpose: wire.Purpose_GIVE_BACK}
	restart   = stage{exponent: 1, purpose: wire.Purpose_RESTART}
)

// stagesOf returns an algorithm's passes. Descent starts by spreading load widely, looks
// ever more at the peak alone, tries detours, and ends by shortening paths again.
func stagesOf(settings *machine.Settings) []stage {
	switch settings.Algorithm {
	case machine.Descent:
	case machine.RSNE, machine.RNE, machine.Custom:
		return []stage{{}}
	default:
		return nil
	}
	exponents, leastGain := split.Passes(settings.Paths, settings.Routers)
	var stages []stage
	for _, exponent := range exponents {
		stages = append(stages, stage{exponent: exponent, leastGain: leastGain})
	}
	stages = append(stages, giveBack)
	if settings.Token == machine.TokenDestination {
		for pass := range stages {
			stages[pass].Pass = scoring.NewPass(pass, settings.Routers)
		}
	}
	switch {
	case settings.Token == machine.TokenNone:
	case settings.MovesPerChange >= 0:
		// With few moves to spend, one that clearly lowers the peak goes first. The
		// rest go to the widest pass, which also keeps paths short.
		stages = append([]stage{clearGains}, stages...)
	case settings.Detours && settings.Paths <= 1 && !settings.Token.TakesTurns() && settings.Admission == "":
		// Choosing the least bad of all moves takes an arbiter, and judging it takes loads that hold still.
		stages[2].then = (*domain).beginDetours
	}
	return stages
}

// recoveryStages work on the peak alone first. If that undoes a failure's harm, the full search is not needed.
func recoveryStages(full []stage) []stage {
	stages := append([]stage{clearGains, peakAlone}, full...)
	for i := range stages {
		stages[i].endsAtGoal = stages[i].purpose == wire.Purpose_RELIEVE
	}
	return stages
}

// tidyingStages follow a failure that did no harm. Only if traffic has gone with it can the peak fall further.
func tidyingStages(lostTraffic bool) []stage {
	if lostTraffic {
		return []stage{clearGains, peakAlone, giveBack}
	}
	return []stage{giveBack}
}

func (d *domain) isRestarting() bool {
	return len(d.stages) > 0 && d.stages[0].purpose == restart.purpose
}

func (d *domain) pushStages(stages ...stage) { d.stages = append(stages, d.stages...) }

// endStage goes on to the next. What follows a stage is done before the next call.
func (d *domain) endStage() {
	d.then, d.stages = d.stages[0].then, d.stages[1:]
	d.passed = reliable.Set{}
}

// isSpent is told what a round has done, and reports whether another would not be worth its messages.
func (s *stage) isSpent(granted int, gain float64, view *lsdb.View) bool {
	if s.purpose == wire.Purpose_GIVE_BACK {
		return s.HasGivenBack(granted)
	}
	return s.Pass != scoring.Pass{} && s.IsSpent(gain, view.Topology.Objective(view.Loads, view.Peak, s.exponent))
}
