package emulation

import (
	"context"
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/run/observer"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/protocol"
)

// tap lets a test see, and add to, what a machine receives.
type tap struct {
	machine.Machine
	before func(time.Duration, wire.Message, *machine.Effects, machine.Machine)
}

func (t tap) Receive(now time.Duration, m wire.Message, out *machine.Effects) {
	t.before(now, m, out, t.Machine)
	t.Machine.Receive(now, m, out)
}

// FuzzMachines slips one message into a real run, just ahead of one of the same kind.
// A lie may spoil the run, but nothing that the decoder lets through may crash it.
func FuzzMachines(f *testing.F) {
	p := must(newPlan(Config{Network: fixture.Sketch("A-B A-C B-D C-D A-D"), Transport: transportSim, Seed: 2}))
	run := func(before func(time.Duration, wire.Message, *machine.Effects, machine.Machine)) {
		sim := tappedSim(p, func(m machine.Machine) machine.Machine { return tap{m, before} })
		must(sim.Run(&countdown{Context: context.Background(), left: 5000}, observer.New(p.Config, sim)))
	}
	seen := map[protocol.Kind]int{}
	run(func(_ time.Duration, m wire.Message, _ *machine.Effects, _ machine.Machine) {
		if seen[m.Body.Kind()]++; seen[m.Body.Kind()] <= 2 {
			f.Add(must(wire.Encode(nil, m)), m.To)
		}
	})
	f.Fuzz(func(_ *testing.T, data []byte, to int32) {
		forged, err := wire.Decode(data, to, p.Settings.Routers)
		if err != nil || forged.Body.Kind() == protocol.KindStoreReply {
			return
		}
		run(func(now time.Duration, m wire.Message, out *machine.Effects, machine machine.Machine) {
			if m.To == to && m.Body.Kind() == forged.Body.Kind() {
				machine.Receive(now, forged, out)
			}
		})
	})
}

// countdown is a context that ends after being asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}
