package chaos

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// Script is a list of faults.
type Script []Fault

// Fault is one entry of a script.
type Fault struct {
	When Trigger
	// At is the time of a Timed fault, on the run's clock.
	At time.Duration
	// Nth says which grant, reroute or takeover of the run a fault waits for, from one.
	Nth int
	// After puts off a fault that is not Timed, from its moment on.
	After time.Duration
	// Together sets a Converged fault off at the same rest as the one before it.
	Together bool
	Do       Action
	// For is zero for a fault that lasts.
	For time.Duration

	// Routers is the one router of most actions, and one side of a partition.
	Routers []protocol.RouterID
	// Link and Destination are empty unless given.
	Link, Destination   []protocol.RouterID
	OneWay              bool
	Types               []protocol.Kind
	Probability, Factor float64
	By, Every           time.Duration

	// imminent is true once the fault's moment has come and only its After remains.
	imminent bool
	// awaited is the grant whose arrival the fault waits for.
	awaited uint64
}

// Trigger is what sets a fault off.
type Trigger string

// The triggers. The last four are aimed at the dangerous moments of a reroute.
const (
	Timed Trigger = ""
	// Converged waits for the network to come to rest.
	Converged Trigger = "converged"
	// Takeover waits for a standby to become the active coordinator.
	Takeover Trigger = "takeover"
	// Probed lies between a router locking its entry and its probe leaving, under the path token.
	Probed Trigger = "probed"
	// Recorded lies between recording a grant and sending it.
	Recorded Trigger = "recorded"
	// Granted lies between sending a grant and applying it.
	Granted Trigger = "granted"
	// Applied lies between applying a grant and releasing it.
	Applied Trigger = "applied"
)

func (t Trigger) isAimed() bool { return t == Probed || t == Recorded || t == Granted || t == Applied }

// Action is a kind of fault.
type Action string

// The actions. docs/chaos.md describes them.
const (
	Loss             Action = "loss"
	Delay            Action = "delay"
	Duplicate        Action = "duplicate"
	Reorder          Action = "reorder"
	Pause            Action = "pause"
	Crash            Action = "crash"
	Restart          Action = "restart"
	LinkDown         Action = "link-down"
	LinkUp           Action = "link-up"
	Flap             Action = "flap"
	Partition        Action = "partition"
	PauseCoordinator Action = "pause-coordinator"
	CrashCoordinator Action = "crash-coordinator"
	CutCoordinator   Action = "cut-coordinator"
	StoreTimeout     Action = "store-timeout"
	Surge            Action = "surge"
	Skew             Action = "skew"
)

// grammar gives the keys that an action needs and those that it allows, beside
// at, nth, after, together and do. An aimed fault can take its router or link from the grant.
type grammar struct{ needs, allows []string }

var messageKeys = []string{"router", "link", "one_way", "types", "probability", "for"}

var grammars = map[Action]grammar{
	Loss:             {nil, messageKeys},
	Delay:            {[]string{"by"}, messageKeys},
	Duplicate:        {nil, append([]string{"by"}, messageKeys...)},
	Reorder:          {nil, append([]string{"by"}, messageKeys...)},
	Pause:            {[]string{"router", "for"}, nil},
	Crash:            {[]string{"router"}, []string{"for"}},
	Restart:          {[]string{"router"}, nil},
	LinkDown:         {[]string{"link"}, []string{"one_way", "for"}},
	LinkUp:           {[]string{"link"}, nil},
	Flap:             {[]string{"link", "for"}, []string{"every", "one_way"}},
	Partition:        {[]string{"routers"}, []string{"one_way", "for"}},
	PauseCoordinator: {nil, []string{"for"}},
	CrashCoordinator: {nil, []string{"for"}},
	CutCoordinator:   {nil, []string{"for"}},
	StoreTimeout:     {nil, []string{"probability", "for"}},
	Skew:             {[]string{"router", "by"}, []string{"for"}},
	Surge:            {[]string{"factor"}, []string{"router", "destination", "for"}},
}

func (a Action) takes(key string) bool {
	return slices.Contains(grammars[a].needs, key) || slices.Contains(grammars[a].allows, key)
}

func (a Action) harmsMessages() bool { return a.takes("types") }

func (a Action) hitsCoordinator() bool {
	return a == PauseCoordinator || a == CrashCoordinator || a == CutCoordinator
}

// peerKinds returns the message types that a fault can name.
func peerKinds() (kinds []protocol.Kind) {
	for kind := range protocol.Kinds {
		if kind.IsPeer() {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}
