package token

import (
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
)

// mayAnswer waits until the router is idle, which includes the coordinator having acknowledged its
// current overrides. LSPs or drifting traffic may keep flooding and reports busy for ever; then it
// is enough that the coordinator finds the views equal.
func (c *coordinated) mayAnswer(survey *wire.Survey) bool {
	if survey.Drifting {
		return c.router.RoutingIdle()
	}
	return c.router.TableIdle() && (c.node.Settings.HasLSPs() || c.router.Idle() && c.Idle()) &&
		c.exactNumber <= c.reports.Acknowledged() && c.unsent.GetExact() == nil
}

func (c *coordinated) answerSurvey(out *machine.Effects) {
	if c.survey == nil || !c.mayAnswer(c.survey) {
		return
	}
	state := &wire.State{
		Fence: c.survey.Fence, Scan: c.survey.Scan, View: c.node.ViewDigest(c.survey.Drifting),
		Activity: c.router.Activity(c.survey.Drifting), Traffic: c.router.Traffic().GetSerial(), Epoch: c.router.Epoch(),
		Shortest: c.watchedHaul(),
	}
	out.Send(c.node.ID, c.coordinator, state)
	c.survey, c.surveyedEpoch = nil, state.Epoch
}

// watchedHaul is the router's haul on shortest paths, or zero if nobody watches the stretch.
func (c *coordinated) watchedHaul() float64 {
	if c.node.Settings.RestartStretch == 0 {
		return 0
	}
	return c.router.ShortestHaul()
}
