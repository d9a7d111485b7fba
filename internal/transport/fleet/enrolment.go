package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// stragglerTime is how long a run that wants all agents waits for one more.
const stragglerTime = 3 * time.Second

// awaitEnrolment waits for enough members, however late they start, and shares the machines out.
func (f *Fleet) awaitEnrolment(ctx context.Context) error {
	if f.config.Children != nil {
		if err := f.startChildren(); err != nil {
			return err
		}
	}
	began, lastArrival, agents, noted := time.Now(), time.Now(), 0, false
	for ; ctx.Err() == nil; f.await(ctx) {
		f.mu.Lock()
		f.enrolled = slices.DeleteFunc(f.enrolled, func(r *peer) bool { return r.Leaving || time.Since(r.heard) > silenceLimit(r.RoundTrip) })
		if count := len(f.enrolledAs(Agent)); count != agents {
			lastArrival, agents = time.Now(), count
		}
		coordinators := len(f.enrolledAs(Coordinator))
		enough := agents == f.wanted(Agent) || f.config.Agents == AllAgents && agents > 0 && time.Since(lastArrival) > stragglerTime
		ready := enough && coordinators == f.wanted(Coordinator) && !slices.ContainsFunc(f.enrolled, func(p *peer) bool { return !f.isMeasured(p) })
		var note string
		if ready {
			note = f.fitToMembers()
			f.assignMachines()
		}
		f.mu.Unlock()
		if note != "" {
			f.config.Record(note)
		}
		if ready {
			return nil
		}
		if f.config.Children != nil {
			if err := f.config.Children.failure(); err != nil {
				return err
			}
		} else if !noted && time.Since(began) > 2*stragglerTime {
			noted = true
			f.config.Note("waiting for " + f.missing())
		}
	}
	if _, failed := errors.AsType[failure](context.Cause(ctx)); f.config.Children == nil && !failed {
		f.config.Record("the run ended while it waited for " + f.missing())
	}
	return nil
}

func (f *Fleet) missing() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	var counts []string
	for _, role := range []Role{Agent, Coordinator} {
		if have, want := len(f.enrolledAs(role)), f.wanted(role); role == Agent && f.config.Agents == AllAgents {
			counts = append(counts, fmt.Sprintf("%d agents", have))
		} else if want > 0 {
			counts = append(counts, fmt.Sprintf("%d of %d %ss", have, want, role))
		}
	}
	return fmt.Sprintf("more processes of the group %q: it has %s", f.config.Group, strings.Join(counts, " and "))
}

func (f *Fleet) wanted(role Role) int {
	switch {
	case role == Coordinator:
		return f.config.Coordinators
	case f.config.Agents == AllAgents:
		return f.config.Settings.Routers
	}
	return f.config.Agents
}

func (f *Fleet) enrolledAs(role Role) []*peer {
	found := slices.DeleteFunc(slices.Clone(f.enrolled), func(r *peer) bool { return r.Role != role })
	slices.SortFunc(found, func(a, b *peer) int { return cmp.Compare(a.Name, b.Name) })
	return found
}

// assignMachines gives each agent a run of routers in file order, as even as can be.
func (f *Fleet) assignMachines() {
	agents, routers := f.enrolledAs(Agent), f.config.Settings.Routers
	for i, r := range agents {
		var addresses []protocol.Address
		for router := i * routers / len(agents); router < (i+1)*routers/len(agents); router++ {
			addresses = append(addresses, protocol.RouterID(router))
		}
		f.addAssignment(r, addresses)
	}
	for i, r := range f.enrolledAs(Coordinator) {
		f.addAssignment(r, []protocol.Address{protocol.Coordinator(i)})
	}
	f.enrolling, f.enrolled = false, nil
}

func (f *Fleet) addAssignment(r *peer, addresses []protocol.Address) {
	a := &assignment{
		role: r.Role, addresses: addresses, holder: r, name: r.Name, batches: map[protocol.Address]uint64{},
		desired: desiredState{Number: 1, Up: map[protocol.Address]uint32{}, Paused: map[protocol.Address]bool{}},
	}
	if f.config.Children != nil && r.Role == Agent {
		a.child = f.config.Children.named(r.Name)
	}
	f.assignments = append(f.assignments, a)
	for _, address := range addresses {
		f.assignmentOf[address] = a
	}
}
