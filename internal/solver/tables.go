package solver

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/solver/reroute"
	"github.com/spillway-te/spillway/protocol"
)

// defaultMoves is how long RSNE and RNE go on, since they have no end of their own.
const defaultMoves = 3000

const tableProgress = "peak %.4f after %d moves"

func (p *Problem) changeTables(ctx context.Context, o Options, s *Solution) {
	tables := reroute.ShortestTables(p.Network, p.Traffic)
	shortest := tables.NextHops()
	progress := func() { o.Progress(fmt.Sprintf(tableProgress, tables.Peak(), tables.Moves)) }
	switch o.Method {
	case "descent":
		tables.Descend(ctx, progress)
	case "rsne", "rne":
		tables.RSNE(ctx, o.Method == "rne", cmp.Or(o.Steps, defaultMoves), o.Seed, progress)
	}
	s.Loads, s.NextHops, s.Steps = tables.Loads(), tables.NextHops(), tables.Moves
	for router, table := range s.NextHops {
		for destination, hop := range table {
			if hop != shortest[router][destination] {
				s.Changes++
			}
		}
	}
}

// splitTables is changeTables for entries that may have several next hops.
func (p *Problem) splitTables(ctx context.Context, o Options, s *Solution) {
	graphs := reroute.ShortestGraphs(p.Network, p.Traffic, o.Paths)
	if o.Method == "descent" {
		graphs.Descend(ctx, func() { o.Progress(fmt.Sprintf(tableProgress, graphs.Peak(), graphs.Moves)) })
	}
	routers := p.Network.Routers
	// Most entries are one of a few even splits, which then share their weights.
	named := map[[lsdb.MaxPaths]lsdb.Hop]eventlog.Weights{}
	weightsOf := func(entry lsdb.Entry) eventlog.Weights {
		var key [lsdb.MaxPaths]lsdb.Hop
		if copy(key[:], entry); named[key] == nil {
			named[key] = eventlog.Weights{}
			for _, hop := range entry {
				named[key][routers[hop.Via].Name] = int(hop.Weight)
			}
		}
		return named[key]
	}
	for router := range routers {
		table := make([]int32, len(routers))
		for destination := range table {
			entry, isShortest := graphs.Entry(protocol.RouterID(router), protocol.RouterID(destination))
			if table[destination] = entry.Heaviest(); !isShortest {
				s.Changes++
			}
			if len(entry) > 1 {
				s.SplitEntries = append(s.SplitEntries, eventlog.Split{Router: routers[router].Name, Destination: routers[destination].Name, Weights: weightsOf(entry)})
			}
		}
		s.NextHops = append(s.NextHops, table)
	}
	s.Loads, s.Steps, s.Splits = graphs.Loads(), graphs.Moves, len(s.SplitEntries)
}
