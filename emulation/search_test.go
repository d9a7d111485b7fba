package emulation

import (
	"errors"
	"math"
	"testing"

	"github.com/spillway-te/spillway/agent"
)

func relieveWorst(c agent.Candidate) (float64, bool) {
	var before, after float64
	for _, link := range c.Lose {
		before = max(before, link.Before)
	}
	for _, link := range c.Gain {
		after = max(after, link.After)
	}
	return before - after, after < before-0.001
}

func TestAUsersSearchBalancesOnBothTransports(t *testing.T) {
	for _, transport := range []string{transportSim, transportNATS} {
		r := mustRun(t, Config{Search: relieveWorst, Transport: transport, Seed: 1, SkipBound: true})
		if r.Outcome != Converged || r.Utilization.Final > 0.9*r.Utilization.Initial || r.Grants.MostOpen < 2 || r.Settings["algorithm"] != "custom" {
			t.Errorf("%s: %s, %+v, %+v", transport, r.Outcome, r.Utilization, r.Grants)
		}
	}
}

func TestARecklessSearchBreaksNoPromise(t *testing.T) {
	reckless := func(c agent.Candidate) (float64, bool) {
		if c.Destination == 0 {
			return math.NaN(), true
		}
		return c.Gain[0].After, true
	}
	for seed := range uint64(10) {
		r := mustRun(t, Config{Search: reckless, Chaos: "all", Transport: transportSim, Seed: seed, SkipBound: true})
		if r.Outcome != MoveLimit || len(r.Violations) > 0 || r.Messages.Garbled > 0 {
			t.Errorf("seed %d: %s, %v", seed, r.Outcome, r.Violations)
		}
	}
}

func TestASearchCannotLeaveItsProcessOrShareARun(t *testing.T) {
	for _, config := range []Config{{Search: relieveWorst, Processes: 2}, {Search: relieveWorst, Algorithm: "rsne"}} {
		if _, err := Run(t.Context(), config); !errors.Is(err, ErrInput) {
			t.Errorf("got %v", err)
		}
	}
}
