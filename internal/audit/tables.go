package audit

import (
	"errors"
	"fmt"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
)

// Tables is every router's table, as it is stored.
type Tables struct {
	// NextHop is [router][destination]: the heaviest hop, or -1.
	NextHop [][]int32
	// Splits are the entries that have several hops.
	Splits []eventlog.Split
}

// readTables returns the entries by destination, then router.
func (a *Auditor) readTables(tables Tables) (next [][]*entry, err error) {
	routers := len(a.names)
	if len(tables.NextHop) != routers {
		return nil, fmt.Errorf("%d tables for %d routers", len(tables.NextHop), routers)
	}
	for range routers {
		next = append(next, make([]*entry, routers))
	}
	for router, table := range tables.NextHop {
		if len(table) != routers {
			return nil, errors.New("the table of " + a.names[router] + " is not one entry per router")
		}
		for destination, hop := range table {
			link, ok := a.linkOf[direction{int32(router), hop}]
			if hop == none {
				link = none
			} else if !ok {
				return nil, fmt.Errorf("the table of %s has a next hop, %d, that is no neighbour", a.names[router], hop)
			}
			next[destination][router] = a.singleEntry(link)
		}
	}
	a.unknown = nil
	for _, split := range tables.Splits {
		router, destination := a.find(split.Router), a.find(split.Destination)
		e := a.findEntry(router, "", split.Weights)
		if a.unknown == nil && split.Weights[a.nameOf(next[destination][router].heaviest)] != split.Weights[a.nameOf(e.heaviest)] {
			return nil, fmt.Errorf("the next hop of %s toward %s is not the heaviest of its split", split.Router, split.Destination)
		}
		next[destination][router] = e
	}
	return next, a.unknown
}

// Tables returns them as the log has them.
func (a *Auditor) Tables() (tables Tables) {
	for router, name := range a.names {
		table := make([]int32, len(a.names))
		for destination, next := range a.next {
			if table[destination] = next[router].heaviest; next[router].weights != nil {
				tables.Splits = append(tables.Splits, eventlog.Split{Router: name, Destination: a.names[destination], Weights: next[router].weights})
			}
		}
		tables.NextHop = append(tables.NextHop, table)
	}
	return tables
}

// Entry returns a router's heaviest hop toward a destination, or -1, and the weights if the entry is split.
func (a *Auditor) Entry(router, destination int32) (hop int32, weights eventlog.Weights) {
	e := a.next[destination][router]
	return e.heaviest, e.weights
}

// CompareTables checks that the log leads to the given final tables.
func (a *Auditor) CompareTables(tables Tables) {
	final, err := a.readTables(tables)
	switch {
	case a.end == nil:
	case err != nil:
		a.missChange("the log does not lead to the final tables: %v", err)
	default:
		for router, name := range a.names {
			for destination := range final {
				if final[destination][router] != a.next[destination][router] {
					a.missChange("the log does not lead to the final table of %s", name)
				}
			}
		}
	}
}
