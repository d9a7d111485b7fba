package watch

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// The page's buttons name these.
const (
	pauseFor    = 5 * time.Second
	surgeFor    = 10 * time.Second
	surgeFactor = 2
)

// Action is what a user asks for: "finish", or a fault on a router or a link, by index.
type Action struct {
	Do           string
	Router, Link int
}

// Operator holds a user's actions until the run takes them.
type Operator struct {
	network *topologies.Network
	// began is the real time at which the run's clock read zero.
	began time.Time

	mu       sync.Mutex
	now      time.Duration
	waiting  chaos.Script
	released bool
	// script is every fault of the run, those of its own file too.
	script chaos.Script
}

// Expect tells the operator of the faults that the run already has, which a surge must leave room for.
func (o *Operator) Expect(script chaos.Script) { o.script = slices.Clone(script) }

// Do checks an action and queues it.
func (o *Operator) Do(a Action) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	fault := chaos.Fault{At: o.now, Do: chaos.Action(a.Do), Probability: 1}
	onLink, onRouter := fault.Do == chaos.LinkDown || fault.Do == chaos.LinkUp, fault.Do == chaos.Pause || fault.Do == chaos.Surge
	switch {
	case a.Do == "finish":
		o.released = true
		return nil
	case o.released:
		return errors.New("the run is finishing")
	case onLink && a.Link >= 0 && a.Link < len(o.network.Links):
		link := o.network.Links[a.Link]
		fault.Link = []protocol.RouterID{protocol.RouterID(link.From), protocol.RouterID(link.To)}
	case onRouter && a.Router >= 0 && a.Router < len(o.network.Routers):
		if fault.Routers, fault.For = []protocol.RouterID{protocol.RouterID(a.Router)}, pauseFor; fault.Do == chaos.Surge {
			fault.For, fault.Factor = surgeFor, surgeFactor
		}
	default:
		return fmt.Errorf("%q is no action, or its router or link does not exist", a.Do)
	}
	if !o.script.HasRoomFor(fault) {
		return errors.New("the traffic cannot surge any higher; wait for a surge to end")
	}
	o.script, o.waiting = append(o.script, fault), append(o.waiting, fault)
	return nil
}

// Take returns the queued actions. Virtual time would race ahead of the user, so it waits for real time to catch up.
func (o *Operator) Take(now time.Duration) (faults chaos.Script, released bool) {
	if ahead := now - time.Since(o.began); o.began.IsZero() || ahead < 0 {
		o.began = time.Now().Add(-now)
	} else {
		time.Sleep(ahead)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	faults, o.waiting, o.now = o.waiting, nil, now
	return faults, o.released
}
