package linkstate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/linkstate"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// mesh is speakers that share nothing, one millisecond apart.
type mesh struct {
	ports [][]lsdb.Port
	machine.Settings
	speakers  []machine.Speaker
	databases []*lsdb.Database
	now       time.Duration
	inFlight  []wire.Message
	lose      func(wire.Message) bool
	// loads, if set, is what each router advertises from now on.
	loads func(router int) *wire.Loads
}

func newMesh(network *topologies.Network) *mesh { return floodingMesh(network, machine.FloodTree) }

func floodingMesh(network *topologies.Network, flood machine.Flood) *mesh {
	routers := len(network.Routers)
	m := &mesh{
		ports: provision.Ports(network, 1), Settings: machine.Settings{Timing: machine.TimingFor(1, 1), Flood: flood}, lose: func(wire.Message) bool { return false },
		speakers: make([]machine.Speaker, routers), databases: make([]*lsdb.Database, routers),
	}
	for router := range routers {
		m.boot(router, 1)
	}
	return m
}

func (m *mesh) boot(router int, incarnation uint32) {
	m.databases[router] = lsdb.NewDatabase(lsdb.NewCache(len(m.ports), 1))
	m.speakers[router] = linkstate.New(machine.Boot{Address: int32(router), Incarnation: incarnation, Ports: m.ports[router], Settings: &m.Settings}, m.databases[router])
}

func (m *mesh) run(span time.Duration) {
	for end := m.now + span; m.now < end; m.now += time.Millisecond {
		var out machine.Effects
		for _, message := range m.inFlight {
			if !m.lose(message) {
				m.speakers[message.To].Receive(m.now, message, &out)
			}
		}
		for router, s := range m.speakers {
			if len(s.Changes()) > 0 || m.now == 0 {
				s.Advertise(m.now, nil, nil, &out)
			}
			if m.loads != nil {
				s.Advertise(m.now, m.loads(router), &wire.Overrides{}, &out)
			}
			if d := m.databases[router]; m.now%(20*time.Millisecond) == 0 && d.Balanced() && d.Changed().Links {
				s.Follow(m.now, d.Topology(int32(router)))
			}
			s.Tick(m.now, &out)
		}
		m.inFlight = out.Messages
	}
}

// agreed returns the topology that every router has.
func (m *mesh) agreed(t *testing.T) *lsdb.Topology {
	t.Helper()
	first := m.databases[0].Topology(0)
	for router, database := range m.databases {
		own := database.Topology(int32(router))
		if !own.Closed || database.ViewDigest(own) != m.databases[0].ViewDigest(first) || !m.speakers[router].Idle() {
			t.Fatalf("router %d has not settled on router 0's database", router)
		}
	}
	return first
}

func TestDatabasesAgreeThoughHalfOfAllUpdatesAreLost(t *testing.T) {
	for seed := range uint64(5) {
		network, random := fixture.Random(seed), rand.New(rand.NewPCG(seed, 0))
		m := newMesh(network)
		m.lose = func(message wire.Message) bool {
			return message.Body.Kind() != protocol.KindHello && random.IntN(2) == 0
		}
		m.run(20 * time.Second)
		if got := len(m.agreed(t).Links); got != len(network.Links) {
			t.Errorf("seed %d: found %d of %d links", seed, got, len(network.Links))
		}
	}
}

func TestALinkHeardOneWayIsDownAtBothEnds(t *testing.T) {
	m := newMesh(fixture.Sketch("A-B B-C C-A"))
	m.run(time.Second)
	m.lose = func(message wire.Message) bool { return message.From == 0 && message.To == 1 }
	m.run(2 * m.Timing.Dead)
	if topology := m.agreed(t); topology.Between(0, 1) != lsdb.NoLink || topology.Between(1, 0) != lsdb.NoLink || len(topology.Links) != 4 {
		t.Errorf("links are %v", topology.Links)
	}
}

func TestAQuickRestartChangesTheDigest(t *testing.T) {
	m := newMesh(fixture.Sketch("A-B B-C C-A"))
	m.run(time.Second)
	before := m.agreed(t)
	m.boot(1, 2)
	m.run(m.Timing.Hello)
	if after := m.agreed(t); after.Digest == before.Digest || !slices.Equal(after.Links, before.Links) || after.Incarnation(1) != 2 {
		t.Errorf("before %v, after %v", before, after)
	}
}

func TestTablesTakeTheLowestNeighbourOnAShortestPath(t *testing.T) {
	for seed := range uint64(20) {
		network := fixture.Random(seed)
		m := newMesh(network)
		m.run(200 * time.Millisecond)
		topology, routers := m.agreed(t), len(network.Routers)
		for destination := range routers {
			distance := slices.Repeat([]float64{math.Inf(1)}, routers)
			distance[destination] = 0
			for range routers {
				for _, l := range network.Links {
					distance[l.From] = min(distance[l.From], l.Weight+distance[l.To])
				}
			}
			want := slices.Repeat([]int32{protocol.NoRouter}, routers)
			for _, l := range network.Links {
				if l.Weight+distance[l.To] == distance[l.From] && (want[l.From] < 0 || int32(l.To) < want[l.From]) {
					want[l.From] = int32(l.To)
				}
			}
			for router, link := range topology.ShortestTree(int32(destination)) {
				own := topology.ShortestEntries(int32(router))[destination].Heaviest()
				if own != want[router] || link != topology.Between(int32(router), own) {
					t.Fatalf("seed %d: %d toward %d: table says %d, tree says link %d, want %d", seed, router, destination, own, link, want[router])
				}
			}
		}
	}
}

func TestAtTheStartEachRouterHearsEachOtherOnce(t *testing.T) {
	for _, spec := range []string{"grid:6x6", "random:40,degree=8", "ring:9"} {
		network, crossings := fixture.Load(t, spec), 0
		m := newMesh(network)
		m.lose = func(message wire.Message) bool {
			if update, ok := message.Body.(*wire.Update); ok {
				crossings += int(update.Count)
			}
			return false
		}
		m.run(time.Second)
		if routers := len(m.agreed(t).Members); routers != len(network.Routers) || crossings != routers*(routers-1) {
			t.Errorf("%s: %d crossings among %d routers", spec, crossings, routers)
		}
	}
}

func TestTheStartSurvivesARestartAtAnyMoment(t *testing.T) {
	for moment := range time.Duration(45) {
		for _, victim := range []int{0, 5, 11} {
			m := newMesh(fixture.Load(t, "grid:3x4"))
			m.run(moment * time.Millisecond)
			m.boot(victim, 2)
			if m.run(time.Second); len(m.agreed(t).Members) != 12 {
				t.Errorf("router %d restarts at %d ms, and some are left out", victim, moment)
			}
		}
	}
}

func TestAPartWithoutTheFirstRouterStartsToo(t *testing.T) {
	m := newMesh(fixture.Sketch("A-B C-D D-E E-C"))
	m.run(time.Second)
	if topology := m.databases[3].Topology(3); !topology.Closed || len(topology.Links) != 6 || !m.speakers[3].Idle() {
		t.Errorf("links are %v", topology.Links)
	}
}

// No router shares a cache here, so each must rebuild every advertisement from what it is sent.
func TestDifferencesSurviveLossesCutsAndRestarts(t *testing.T) {
	for seed := range uint64(24) {
		network, random := fixture.Random(seed), rand.New(rand.NewPCG(seed, 0))
		m := floodingMesh(network, []machine.Flood{machine.FloodTree, machine.FloodHop}[seed%2])
		m.run(200 * time.Millisecond)
		rates := make([]wire.Rate, len(network.Routers))
		m.loads = func(router int) *wire.Loads {
			if random.IntN(40) == 0 {
				rates[router] = random.Int64N(1 << 40)
			}
			return &wire.Loads{Rates: slices.Repeat(rates[router:router+1], len(m.ports[router]))}
		}
		for incarnation := range uint32(4) {
			cut, loss := network.Links[random.IntN(len(network.Links))], random.IntN(3)
			m.lose = func(message wire.Message) bool {
				return random.IntN(10) < loss || int(message.From) == cut.From && int(message.To) == cut.To
			}
			m.run(time.Duration(random.IntN(300)) * time.Millisecond)
			m.boot(random.IntN(len(rates)), 2+incarnation)
		}
		m.lose = func(wire.Message) bool { return false }
		m.run(2 * time.Second)
		m.loads = nil
		m.run(time.Second)
		topology := m.agreed(t)
		for id, load := range m.databases[0].View(topology).Loads {
			if want := rates[topology.Links[id].From]; load != want {
				t.Fatalf("seed %d: link %d has a load of %d, not %d", seed, id, load, want)
			}
		}
	}
}

func TestARouterThatGivesUpTheStartLastStillTakesTheTree(t *testing.T) {
	const late = 4
	m := newMesh(fixture.Sketch("A-B C-D D-E E-C"))
	m.lose = func(message wire.Message) bool { return message.From == late || message.To == late }
	m.run(2 * m.Timing.Retry)
	m.boot(late, 1)
	m.lose = func(wire.Message) bool { return false }
	m.run(time.Second)
	crossings := 0
	m.lose = func(message wire.Message) bool {
		if update, ok := message.Body.(*wire.Update); ok {
			crossings += int(update.Count)
		}
		return false
	}
	m.loads = func(router int) *wire.Loads { return &wire.Loads{Rates: make([]wire.Rate, len(m.ports[router]))} }
	if m.run(time.Second); crossings != 2*1+3*2 {
		t.Errorf("the loads of two routers and of three crossed %d links", crossings)
	}
}
