package observer

import (
	"testing"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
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
