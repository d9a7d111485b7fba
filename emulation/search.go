package emulation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/internal/core/proposal"
	"github.com/spillway-te/spillway/internal/run/program"
)

// Proposals counts what passed between the routers and a Proposer or a SearchCommand.
type Proposals struct {
	Views int `json:"views"`
	// Moves counts those proposed. One that is neither refused nor made has lost to another, or had gone stale.
	Moves   int `json:"moves"`
	Refused int `json:"refused"`
	// ByRefusal gives the reasons.
	ByRefusal map[string]int `json:"by_refusal"`
}

// searches counts the ways in which a search of the user's own is given.
func (c *Config) searches() (given int) {
	for _, isSet := range []bool{c.Search != nil, c.Proposer != nil, c.SearchCommand != ""} {
		if isSet {
			given++
		}
	}
	return given
}

func (c *Config) checkSearch() error {
	switch {
	case c.searches() == 0:
	case c.searches() > 1:
		return errors.New("a run takes one of Search, Proposer and SearchCommand")
	case c.Algorithm != "":
		return errors.New("a search of your own replaces the algorithm (leave out --algorithm or --search)")
	case c.Processes != 0 || c.Agents != 0:
		return errors.New("a search of your own needs the routers in this process, since no message may start a program (leave out --processes and --agents)")
	case c.Search != nil && c.Paths > 1:
		return errors.New("paths must be 1 with a Search, which scores one next hop at a time (use a Proposer)")
	case c.SearchCommand != "":
		return program.Check(c.SearchCommand)
	}
	return nil
}

// proposer gives the user's search its views in the network's own units, and counts.
type proposer struct {
	*plan
	propose agent.Proposer
	// program is nil for a search in Go.
	program *program.Program

	mu     sync.Mutex
	counts Proposals
	// examples has the first refusal of each kind, in words.
	examples map[proposal.Refusal]string
	failure  error
}

// startSearch plugs the user's search into the routers. A program that fails ends the run, by the function given.
func (p *plan) startSearch(ctx context.Context, endRun func()) (_ *proposer, err error) {
	c := &p.config
	s := &proposer{plan: p, propose: c.Proposer, counts: Proposals{ByRefusal: map[string]int{}}, examples: map[proposal.Refusal]string{}}
	if p.Settings.Proposer = s; c.SearchCommand == "" {
		return s, nil
	}
	config := program.Config{Command: c.SearchCommand, Timeout: cmp.Or(c.SearchTimeout, program.DefaultTimeout), Seed: c.Seed}
	for _, router := range p.Network.Routers {
		config.Routers = append(config.Routers, router.Name)
	}
	if c.Note != nil {
		config.Tell = func(line string) { p.tell("the search says: " + line) }
	}
	switch s.program, err = program.Start(ctx, config); {
	case err != nil && errors.Is(err, ctx.Err()):
		// The run is over already, and ends as any other that is cut short.
		s.propose = func(agent.View) []agent.Move { return nil }
	case err != nil:
		return nil, inputError{err}
	default:
		s.propose = func(view agent.View) []agent.Move {
			moves, err := s.program.Propose(ctx, view)
			if err != nil && !errors.Is(err, ctx.Err()) {
				s.mu.Lock()
				defer s.mu.Unlock()
				s.failure = cmp.Or(s.failure, err)
				endRun()
			}
			return moves
		}
	}
	return s, nil
}

// Propose implements proposal.Proposer.
func (s *proposer) Propose(view proposal.View) []proposal.Move {
	for i := range view.Links {
		link := &view.Links[i]
		link.Capacity, link.Load, link.Weight = link.Capacity*s.Quantum, link.Load*s.Quantum, link.Weight/s.WeightScale
	}
	for i := range view.Table {
		view.Table[i].Flow *= s.Quantum
	}
	moves := s.propose(view)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.counts.Views, s.counts.Moves = s.counts.Views+1, s.counts.Moves+len(moves)
	return moves
}

var refusalsInWords = map[proposal.Refusal]string{
	proposal.UnknownDestination: "the destination is not in the view's table",
	proposal.NotANeighbour:      "a hop is not a neighbour",
	proposal.TooManyHops:        "there are more hops than --paths allows",
	proposal.BadWeights:         "the weights are not whole numbers from 1 to 255",
	proposal.BadScore:           "the score is not finite",
	proposal.NoChange:           "the entry would stay as it is",
	proposal.Loop:               "the traffic would loop",
}

// Refused implements proposal.Proposer.
func (s *proposer) Refused(router int, move proposal.Move, why proposal.Refusal) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.counts.Refused++
	if s.counts.ByRefusal[string(why)]++; s.examples[why] != "" {
		return
	}
	name := func(router int) string {
		if router < 0 || router >= len(s.Network.Routers) {
			return "an unknown router"
		}
		return fmt.Sprintf("%q", s.Network.Routers[router].Name)
	}
	var hops []string
	for _, hop := range move.Hops[:min(len(move.Hops), 4)] {
		hops = append(hops, name(hop.Via))
	}
	s.examples[why] = fmt.Sprintf("at %s, for %s by %s", name(router), name(move.Destination), cmp.Or(strings.Join(hops, " and "), "no hop"))
}

// finish stops any program, notes the refusals, and returns how the program has failed, if it has.
func (s *proposer) finish() error {
	if s.program != nil {
		s.program.Stop()
	}
	if s.proposals = &s.counts; s.failure != nil {
		s.notes = append(s.notes, "the run was stopped because the "+s.failure.Error())
	}
	for _, why := range slices.Sorted(maps.Keys(s.examples)) {
		s.note(fmt.Sprintf("refused %d of the search's moves because %s; the first was %s", s.counts.ByRefusal[string(why)], refusalsInWords[why], s.examples[why]))
	}
	return s.failure
}
