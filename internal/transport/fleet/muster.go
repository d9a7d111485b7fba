package fleet

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// stragglerTime is how long a run that wants all agents waits for one more.
const stragglerTime = 3 * time.Second

// muster waits for enough members, however late they start, and shares the machines out.
func (f *Fleet) muster(ctx context.Context) error {
	if f.config.Children != nil {
		if err := f.startChildren(); err != nil {
			return err
		}
	}
	began, lastArrival, agents, noted := time.Now(), time.Now(), 0, false
	for ; ctx.Err() == nil; f.await(ctx) {
		f.mu.Lock()
		f.recruits = slices.DeleteFunc(f.recruits, func(r *recruit) bool { return r.Leaving || time.Since(r.heard) > silence })
		if count := len(f.recruited(Agent)); count != agents {
			lastArrival, agents = time.Now(), count
		}
		coordinators := len(f.recruited(Coordinator))
		enough := agents == f.wanted(Agent) || f.config.Agents == AllAgents && agents > 0 && time.Since(lastArrival) > stragglerTime
		ready := enough && coordinators == f.wanted(Coordinator)
		if ready {
			f.assignPosts()
		}
		f.mu.Unlock()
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
	if f.config.Children == nil {
		f.config.GaveUp("the run ended while it waited for " + f.missing())
	}
	return nil
}

func (f *Fleet) missing() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	var counts []string
	for _, role := range []Role{Agent, Coordinator} {
		if have, want := len(f.recruited(role)), f.wanted(role); role == Agent && f.config.Agents == AllAgents {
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

func (f *Fleet) recruited(role Role) []*recruit {
	found := slices.DeleteFunc(slices.Clone(f.recruits), func(r *recruit) bool { return r.Role != role })
	slices.SortFunc(found, func(a, b *recruit) int { return cmp.Compare(a.Name, b.Name) })
	return found
}

// assignPosts gives each agent a run of routers in file order, as even as can be.
func (f *Fleet) assignPosts() {
	agents, routers := f.recruited(Agent), f.config.Settings.Routers
	for i, r := range agents {
		var addresses []protocol.Address
		for router := i * routers / len(agents); router < (i+1)*routers/len(agents); router++ {
			addresses = append(addresses, protocol.RouterID(router))
		}
		f.addPost(r, addresses)
	}
	for i, r := range f.recruited(Coordinator) {
		f.addPost(r, []protocol.Address{protocol.Coordinator(i)})
	}
	f.mustering, f.recruits = false, nil
}

func (f *Fleet) addPost(r *recruit, addresses []protocol.Address) {
	p := &post{
		role: r.Role, addresses: addresses, holder: r, name: r.Name, batches: map[protocol.Address]uint64{},
		orders: orders{Number: 1, Up: map[protocol.Address]uint32{}, Paused: map[protocol.Address]bool{}},
	}
	if f.config.Children != nil && r.Role == Agent {
		p.child = f.config.Children.named(r.Name)
	}
	f.posts = append(f.posts, p)
	for _, address := range addresses {
		f.postOf[address] = p
	}
}
