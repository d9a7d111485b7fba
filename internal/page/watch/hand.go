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

// Hand holds a user's actions until the run takes them.
type Hand struct {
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

// Expect tells the hand of the faults that the run already has, which a surge must leave room for.
func (h *Hand) Expect(script chaos.Script) { h.script = slices.Clone(script) }

// Do checks an action and queues it.
func (h *Hand) Do(a Action) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	fault := chaos.Fault{At: h.now, Do: chaos.Action(a.Do), Probability: 1}
	onLink, onRouter := fault.Do == chaos.LinkDown || fault.Do == chaos.LinkUp, fault.Do == chaos.Pause || fault.Do == chaos.Surge
	switch {
	case a.Do == "finish":
		h.released = true
		return nil
	case h.released:
		return errors.New("the run is finishing")
	case onLink && a.Link >= 0 && a.Link < len(h.network.Links):
		link := h.network.Links[a.Link]
		fault.Link = []protocol.RouterID{protocol.RouterID(link.From), protocol.RouterID(link.To)}
	case onRouter && a.Router >= 0 && a.Router < len(h.network.Routers):
		if fault.Routers, fault.For = []protocol.RouterID{protocol.RouterID(a.Router)}, pauseFor; fault.Do == chaos.Surge {
			fault.For, fault.Factor = surgeFor, surgeFactor
		}
	default:
		return fmt.Errorf("%q is no action, or its router or link does not exist", a.Do)
	}
	if !h.script.HasRoomFor(fault) {
		return errors.New("the traffic cannot surge any higher; wait for a surge to end")
	}
	h.script, h.waiting = append(h.script, fault), append(h.waiting, fault)
	return nil
}

// Take hands the actions over. Virtual time would race ahead of the user, so it waits for real time to catch up.
func (h *Hand) Take(now time.Duration) (faults chaos.Script, released bool) {
	if ahead := now - time.Since(h.began); h.began.IsZero() || ahead < 0 {
		h.began = time.Now().Add(-now)
	} else {
		time.Sleep(ahead)
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	faults, h.waiting, h.now = h.waiting, nil, now
	return faults, h.released
}
