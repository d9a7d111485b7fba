package reroute

import (
	"context"

	"github.com/spillway-te/spillway/internal/core/scoring"
)

// relieveInRounds makes one pass. A round asks it for the least gain of a move, and returns what it has gained in all.
func relieveInRounds(ctx context.Context, pass scoring.Pass, objective func() float64, round func(*scoring.Pass) float64, progress func()) {
	for ctx.Err() == nil {
		before, gain := objective(), round(&pass)
		if gain == 0 {
			return
		}
		if progress(); pass.IsSpent(gain, before) {
			return
		}
	}
}

// giveAllBack makes the last pass. A round returns how many overrides it has given back.
func giveAllBack(ctx context.Context, routers int, round func() int, progress func()) {
	for pass := scoring.NewPass(len(scoring.Exponents), routers); ctx.Err() == nil; {
		overrides := round()
		if overrides == 0 {
			return
		}
		if progress(); pass.HasGivenBack(overrides) {
			return
		}
	}
}
