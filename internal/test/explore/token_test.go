package explore

import (
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/internal/transport/fleet"
	"github.com/spillway-te/spillway/protocol"
)

// The network is the square A-B-D-C-A. A sends to D through B, and C sends as much
// to D directly, so both are at the peak: A bids to move to C, and C to move to A.
// Either move is safe, and both together are a loop.
const (
	a, b, c, d = 0, 1, 2, 3
	routers    = 4
)

// world is the state of everything.
type world struct {
	// machines are the routers, the coordinator and the store.
	machines [routers + 2]*snapshot
	inFlight []input
	towardD  [routers]protocol.RouterID
	expiries int

	// The way here, which is no part of the state.
	parent *world
	action string
	input  input
}

func slot(address protocol.Address) int {
	switch {
	case address == protocol.Store:
		return routers + 1
	case address < 0:
		return routers
	}
	return int(address)
}

// bounds keep the search finite.
type bounds struct {
	// expiries is how often the coordinator's timers run out. One ends a lease or hurries a call.
	expiries int
	// drops lets any number of messages be lost. Without it they can still stay in flight for ever.
	drops bool
}

type search struct {
	library
	bounds
	// exploring is false while the network starts up, in one fixed order.
	exploring bool
	seen      map[string]int
}

// stream sorts out the messages that are delayed together, for any time: those in
// reliable, ordered channels, which have tests of their own, and the calls and
// passes of B and D, which have no move. All others are taken one by one.
func (s *search) stream(in input) string {
	switch m := s.messages[in]; m.Body.Kind() {
	case protocol.KindUpdate, protocol.KindRates, protocol.KindReport:
		return m.Body.Kind().String()
	default:
		if router := max(m.From, m.To); router == b || router == d {
			return "bystanders"
		}
		return ""
	}
}

func (s *search) apply(w *world, to protocol.Address, in input) {
	t := s.step(w.machines[slot(to)], in)
	w.machines[slot(to)] = t.to
	for _, e := range t.events {
		s.seen[fmt.Sprint(e.Type, " ", e.Outcome)]++
		if e.Type == machine.EventRoute && e.Destination == d {
			s.seen[fmt.Sprint("move by ", e.Router)]++
			w.towardD[e.Router] = e.To
		}
	}
	for _, sent := range t.sent {
		// Routers' clocks stand still, so they repeat nothing and need no acknowledgements.
		m := s.messages[sent]
		rates, isRates := m.Body.(*wire.Rates)
		if isAck := m.Body.Kind() == protocol.KindAck || isRates && rates.Number == 0; m.To != protocol.Observer && (!s.exploring || !isAck) {
			w.inFlight = append(w.inFlight, sent)
		}
	}
}

func (s *search) deliver(w *world, index int) {
	in := w.inFlight[index]
	w.inFlight = slices.Delete(w.inFlight, index, index+1)
	s.apply(w, s.messages[in].To, in)
}

// drain delivers every message that passes a test, new ones included, oldest first.
func (s *search) drain(w *world, passes func(input) bool) {
	for i := slices.IndexFunc(w.inFlight, passes); i >= 0; i = slices.IndexFunc(w.inFlight, passes) {
		s.deliver(w, i)
	}
}

// bootAll returns the world in which the routers have their first tables.
func (s *search) bootAll() *world {
	w := new(world)
	for _, address := range []protocol.Address{a, b, c, d, protocol.Coordinator(0), protocol.Store} {
		w.machines[slot(address)] = boot(address, 1)
	}
	for router := range protocol.RouterID(routers) {
		s.apply(w, router, s.fromObserver(router, &wire.Poll{}))
	}
	s.drain(w, func(input) bool { return true })
	return w
}

// offer sets each router's traffic for D, and drains what follows.
func (s *search) offer(w *world, serial uint32, rates [routers]wire.Rate, passes func(input) bool) {
	for router := range protocol.RouterID(routers) {
		s.apply(w, router, s.fromObserver(router, &wire.Offer{Serial: serial, Rates: []wire.Rate{d: rates[router]}}))
	}
	s.drain(w, passes)
}

// start returns the world in which the first call has just been sent.
func start(seed uint64) (*search, *world) {
	settings := &machine.Settings{
		Routers: routers, Coordinators: 1, Algorithm: machine.RNE, Token: machine.TokenDestination, MaxMoves: 2, MovesPerChange: -1, Seed: seed,
		Timing: machine.Timing{Retry: time.Second, Lease: time.Second, Hello: time.Hour, Dead: time.Hour, Heartbeat: time.Hour, Takeover: time.Hour},
	}
	network := fixture.Sketch("A-B A-C B-D C-D")
	// Only A → B and C → D are at the peak.
	network.Links[4].Capacity, network.Links[2].Capacity, network.Links[3].Capacity = 1000, 1000, 1000
	ports := provision.Ports(network, 1)
	factory := fleet.Factory(settings, nil, func(router protocol.RouterID) []lsdb.Port { return ports[router] })
	s := &search{seen: map[string]int{}, library: newLibrary(factory, time.Second)}
	w := s.bootAll()
	w.towardD = [routers]protocol.RouterID{a: b, b: d, c: d, d: protocol.NoRouter}
	notACall := func(in input) bool { return s.messages[in].Body.Kind() != protocol.KindCall }
	s.offer(w, 1, [routers]wire.Rate{a: 50, c: 50}, notACall)
	s.apply(w, protocol.Coordinator(0), s.fromObserver(protocol.Coordinator(0), &wire.Poll{}))
	s.drain(w, notACall)
	s.exploring = true
	return s, w
}

func (s *search) successors(w *world) (next []*world) {
	branch := func(action string, in input) *world {
		child := *w
		child.inFlight, child.parent, child.action, child.input = slices.Clone(w.inFlight), w, action, in
		next = append(next, &child)
		return &child
	}
	var streams []string
	for i, in := range w.inFlight {
		stream := s.stream(in)
		if stream == "" {
			s.deliver(branch("deliver", in), i)
			if s.drops {
				child := branch("drop", in)
				child.inFlight = slices.Delete(child.inFlight, i, i+1)
			}
		} else if !slices.Contains(streams, stream) {
			streams = append(streams, stream)
			s.drain(branch("deliver the whole stream of", in), func(other input) bool { return s.stream(other) == stream })
		}
	}
	if w.expiries < s.expiries {
		child := branch("wait:", expiry)
		child.expiries++
		s.apply(child, protocol.Coordinator(0), expiry)
	}
	return next
}

// key leaves out the order of the messages in flight, except within a stream.
func (s *search) key(w *world) string {
	slices.SortStableFunc(w.inFlight, func(x, y input) int {
		if order := strings.Compare(s.stream(x), s.stream(y)); order != 0 || s.stream(x) != "" {
			return order
		}
		return int(x - y)
	})
	key := []byte{byte(w.expiries)}
	for _, m := range w.machines {
		key = binary.AppendVarint(key, int64(m.id))
	}
	for _, in := range w.inFlight {
		key = binary.AppendVarint(key, int64(in))
	}
	return string(key)
}

func (w *world) loops() bool {
	for _, router := range []protocol.RouterID{a, b, c} {
		for hops := 0; router != d; hops++ {
			if router = w.towardD[router]; hops == routers {
				return true
			}
		}
	}
	return false
}

func (s *search) story(w *world) string {
	if w.parent == nil {
		return ""
	}
	return s.story(w.parent) + "\n  " + w.action + " " + s.describe(w.input)
}

func TestNoOrderOfEventsClosesALoop(t *testing.T) {
	searchAll(t, bounds{expiries: 1, drops: true})
}

func TestNorDoesASecondExpiry(t *testing.T) {
	if os.Getenv("SPILLWAY_LONG") == "" {
		t.Skip("set SPILLWAY_LONG=1 to search millions of states")
	}
	searchAll(t, bounds{expiries: 2})
}

func searchAll(t *testing.T, limits bounds) {
	// The seed breaks the tie between the two moves. With these, each of them wins
	// the first round and the other wins the second.
	for _, seed := range competingSeeds() {
		s, first := start(seed)
		s.bounds = limits
		visited := map[string]bool{s.key(first): true}
		for stack := []*world{first}; len(stack) > 0; {
			w := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if w.loops() {
				t.Fatalf("seed %d: traffic for D loops after:%s", seed, s.story(w))
			}
			for _, next := range s.successors(w) {
				if key := s.key(next); !visited[key] {
					visited[key] = true
					stack = append(stack, next)
				}
			}
		}
		t.Logf("seed %d: %d states of the world, %d of single machines", seed, len(visited), len(s.snapshots))
		for _, event := range []string{"move by 0", "move by 2", "doubt FORGOTTEN", "retire APPLIED", "retire REFUSED"} {
			if s.seen[event] == 0 {
				t.Errorf("seed %d: the search never came to %q", seed, event)
			}
		}
	}
}

func competingSeeds() (seeds [2]uint64) {
	aWins := func(seed, spent uint64) bool {
		salt := wire.Mix(seed, spent)
		return scoring.RankOf(0, salt, a, d, c).Compare(scoring.RankOf(0, salt, c, d, a)) < 0
	}
	for i, aFirst := range []bool{true, false} {
		for aWins(seeds[i], 0) != aFirst || aWins(seeds[i], 1) == aFirst {
			seeds[i]++
		}
	}
	return seeds
}
