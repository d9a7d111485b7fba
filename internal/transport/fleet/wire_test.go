package fleet

import (
	"maps"
	"slices"
	"testing"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/protocol"
)

func enrolledFleet(t testing.TB, agents ...string) *Fleet {
	network := fixture.Load(t, "nsfnet")
	settings := &machine.Settings{Routers: 14, Coordinators: 2, Algorithm: machine.Descent, MaxMoves: -1, MovesPerChange: -1, Timing: machine.TimingFor(14, 42)}
	f := New(Config{Run: "run", Settings: settings, Ports: provision.Ports(network, 1), Agents: len(agents)})
	for _, name := range agents {
		f.enrol(report{Member: name, Name: name, Role: Agent})
	}
	f.assignMachines()
	return f
}

func TestAnAgentIsToldOnlyOfItsOwnRouters(t *testing.T) {
	f := enrolledFleet(t, "a", "b", "c")
	told, err := decodeAnswer(f.seal(answer{Desired: f.desiredFor(f.heldBy("b"))}))
	if err != nil {
		t.Fatal(err)
	}
	ports := told.Desired.Share.Ports
	if got := slices.Sorted(maps.Keys(ports)); !slices.Equal(got, []int32{4, 5, 6, 7, 8}) || !slices.Equal(ports[5], f.config.Ports[5]) {
		t.Errorf("the second of three agents was told %v", ports)
	}
}

func FuzzMessages(f *testing.F) {
	fleet := enrolledFleet(f, "a", "b", "c", "d", "e", "f", "g")
	f.Add(fleet.seal(answer{Desired: fleet.desiredFor(fleet.assignments[0])}))
	f.Add(encode(report{Version: protocol.WireVersion, Member: "m", Role: Agent, Batch: &batch{Events: []machine.Event{{To: -1, Members: []int32{3}}}}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		if r, err := decodeReport(data, 14); err == nil && r.Batch != nil {
			for _, e := range r.Batch.Events {
				if slices.Max(append(e.Members, e.Router, e.To)) >= 14 {
					t.Errorf("%+v was let through", e)
				}
			}
		}
		if a, err := decodeAnswer(data); err == nil && a.Desired != nil && a.Desired.Share != nil && a.Desired.Share.Settings.Routers < 1000 {
			share := a.Desired.Share
			for address := range share.Ports {
				var out machine.Effects
				share.factory()(address, 1).Tick(0, &out)
			}
		}
	})
}
