package transcript

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// The long timers are stretched, so that only a wait makes them run out, however many steps a story has.
const (
	momentsPerLease = 20
	leasesPerDead   = 5
)

// moment is the time that passes after each step.
func (n *network) moment() time.Duration { return 2 * n.settings.Timing.Hello }

// newNetwork boots what the words of a network command describe, and lets it come up in silence.
func newNetwork(words []string) (*network, error) {
	isLink := func(word string) bool { return strings.Contains(word, "-") }
	links := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !isLink(word) })
	sketched, err := sketch(links)
	if err != nil {
		return nil, err
	}
	n := &network{ports: provision.Ports(sketched, 1), cache: lsdb.NewCache(len(sketched.Routers), 1)}
	if err := n.configure(sketched, slices.DeleteFunc(words, isLink)); err != nil {
		return nil, err
	}
	for id, router := range sketched.Routers {
		n.names = append(n.names, router.Name)
		n.nodes = append(n.nodes, &node{address: protocol.RouterID(id)})
	}
	for index := range n.settings.Coordinators {
		n.nodes = append(n.nodes, &node{address: protocol.Coordinator(index)})
	}
	n.nodes = append(n.nodes, &node{address: protocol.Store})
	n.narrator.names = n.names
	for _, node := range n.nodes {
		n.boot(node)
	}
	n.run(n.moment())
	n.narrator.flush()
	return n, nil
}

func sketch(links []string) (*topologies.Network, error) {
	var bare []string
	var capacities []float64
	for _, link := range links {
		ends, value, _ := strings.Cut(link, "=")
		from, to, _ := strings.Cut(ends, "-")
		capacity, err := strconv.ParseUint(cmp.Or(value, "100"), 10, 32)
		if err != nil || from == "" || to == "" || from == to || strings.ContainsAny(from+to, "->") {
			return nil, fmt.Errorf("%q is not a link, as A-B and A-B=50 are", link)
		}
		bare, capacities = append(bare, ends), append(capacities, float64(capacity), float64(capacity))
	}
	sketched := fixture.Sketch(strings.Join(bare, " "))
	for id, capacity := range capacities {
		sketched.Links[id].Capacity = capacity
	}
	return sketched, sketched.Validate()
}

func (n *network) configure(sketched *topologies.Network, words []string) error {
	n.script = new(script)
	n.settings = &machine.Settings{
		Routers: len(sketched.Routers), Coordinators: 1, Algorithm: machine.Custom, Token: machine.TokenDestination, Flood: machine.FloodTree, Convergence: machine.Ordered,
		MaxMoves: -1, MovesPerChange: -1, Timing: machine.TimingFor(len(sketched.Routers), len(sketched.Links)),
		// Any link that carries traffic is congested, so a story may move whatever it likes.
		Threshold: math.SmallestNonzeroFloat64,
	}
	n.settings.Timing.Lease = momentsPerLease * n.moment()
	n.settings.Timing.Dead = leasesPerDead * n.settings.Timing.Lease
	n.settings.Timing.Takeover = n.settings.Timing.Dead
	for _, word := range words {
		switch word {
		case "coordinators=2":
			n.settings.Coordinators = 2
		case "algorithm=descent":
			n.settings.Algorithm = machine.Descent
		case "bids=own":
			n.script, n.settings.Threshold = nil, 0
		case "flood=broadcast":
			n.settings.Flood = machine.FloodBroadcast
		default:
			return fmt.Errorf("unknown setting %q", word)
		}
	}
	return nil
}
