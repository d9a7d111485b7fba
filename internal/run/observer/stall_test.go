package observer

import (
	"testing"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

func TestAnLSPThatMovesForEverStopsTheRun(t *testing.T) {
	o := &Observer{Config: Config{Settings: &machine.Settings{}, Requests: make([]topologies.Request, 2)}, movesOf: map[movable]int{}}
	move := func(lsp uint64) {
		o.followProgress(0, &eventlog.Event{Type: eventlog.LSP, Cause: eventlog.Reroute, Router: "A", Destination: "B", LSP: lsp})
	}
	for range maxMovesOfAnEntry + len(o.Requests) {
		move(1)
		move(2)
	}
	if o.done {
		t.Fatal("stopped within the allowance")
	}
	if move(2); !o.done || o.restless.lsp != 2 {
		t.Errorf("done is %v, and %+v is blamed", o.done, o.restless)
	}
}

// muteHost boots routers that never answer.
type muteHost struct {
	transport.Controls
	lag time.Duration
}

func (*muteHost) Boot(protocol.Address, uint32) {}
func (h *muteHost) Lag() time.Duration          { return h.lag }

func TestAStallIsTimedByTheRoutersClock(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	settings := &machine.Settings{Routers: len(network.Routers), Timing: machine.TimingFor(len(network.Routers), len(network.Links))}
	for _, slowness := range []int{1, 10} {
		host := &muteHost{}
		o, now := New(Config{Network: network, Settings: settings}, host), time.Duration(0)
		for !o.Done() {
			now += time.Second
			host.lag = now - now/time.Duration(slowness)
			o.Tick(now, &machine.Effects{})
		}
		if got, want := now-host.lag, stallIntervals*settings.Timing.Detection(); got != want || !o.findings.Stuck {
			t.Errorf("a host %d times too slow was given up after %v of its own time, want %v", slowness, got, want)
		}
	}
}
