package network

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/topologies/internal/cell"
)

// MaxSeconds keeps the times of requests within what a run's clock can count.
const MaxSeconds = 1e9

// LSPs is a list of requests for label-switched paths.
type LSPs struct {
	Name string
	// Requests of a loaded list are in order of time.
	Requests []Request
	Notes    []string
}

// Request asks for a path with bandwidth reserved on it.
type Request struct {
	// Time and Duration are in seconds. A duration of 0 lasts to the end.
	Time, Duration float64
	Source, Target int32
	// Bandwidth is in the network's unit.
	Bandwidth float64
	// MaxHops is 0 for no limit.
	MaxHops int
	// Path, if set, is the route to try first: every router from the source to the target.
	Path []int32
}

// ValidateRequest reports the first reason why r cannot be made of n.
func (n *Network) ValidateRequest(r Request) error {
	switch {
	case !cell.Positive(r.Bandwidth):
		return fmt.Errorf("the bandwidth is %v (use a number above 0)", r.Bandwidth)
	case r.MaxHops < 0 || !cell.Finite(r.Time+r.Duration) || min(r.Time, r.Duration) < 0 || max(r.Time, r.Duration) > MaxSeconds:
		return fmt.Errorf("the time, duration or hop limit is out of range (times go from 0 to %g s)", MaxSeconds)
	}
	if hops := len(r.Path) - 1; hops >= 0 && (r.Path[0] != r.Source || r.Path[hops] != r.Target || r.MaxHops > 0 && hops > r.MaxHops ||
		len(slices.Compact(slices.Sorted(slices.Values(r.Path)))) <= hops) {
		return errors.New("the path must run from the source to the target, within the hop limit, and pass no router twice")
	}
	for i := 1; i < len(r.Path); i++ {
		step := Link{From: int(r.Path[i-1]), To: int(r.Path[i])}
		if err := n.validateEnds(step.From, step.To); err != nil {
			return err
		}
		// Loaded links are sorted, and only those built by hand need the slow way.
		if _, found := slices.BinarySearchFunc(n.Links, step, CompareLinks); !found && !slices.ContainsFunc(n.Links, func(l Link) bool { return CompareLinks(l, step) == 0 }) {
			return fmt.Errorf("the path needs a link %s, and there is none", n.DescribePair(step.From, step.To))
		}
	}
	return n.validateEnds(int(r.Source), int(r.Target))
}

// Validate reports the first reason why requests built by hand cannot be made of n.
func (l *LSPs) Validate(n *Network) error {
	for i, r := range l.Requests {
		if err := n.ValidateRequest(r); err != nil {
			return fmt.Errorf("request %d: %w", i+1, err)
		}
		if i > 0 && r.Time < l.Requests[i-1].Time {
			return fmt.Errorf("request %d is earlier than the one before it (sort them by time)", i+1)
		}
	}
	return nil
}
