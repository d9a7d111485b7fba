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

// readTables shows each router's entries, by destination, to a function that must not keep them.
func (a *Auditor) readTables(tables Tables, take func(router int32, table []entryID)) error {
	routers := len(a.names)
	if len(tables.NextHop) != routers {
		return fmt.Errorf("%d tables for %d routers", len(tables.NextHop), routers)
	}
	a.unknown = nil
	splitsOf := make([][]eventlog.Split, routers)
	for _, split := range tables.Splits {
		router := a.find(split.Router)
		splitsOf[router] = append(splitsOf[router], split)
	}
	table, toward := make([]entryID, routers), make([]entryID, routers)
	for router, hops := range tables.NextHop {
		if len(hops) != routers {
			return errors.New("the table of " + a.names[router] + " is not one entry per router")
		}
		clear(toward)
		for _, link := range a.out[router] {
			toward[a.links[link].To] = a.singleEntry(link).id
		}
		for destination, hop := range hops {
			switch {
			case hop == none:
				table[destination] = noRoute.id
			case hop < 0 || int(hop) >= routers || toward[hop] == noRoute.id:
				return fmt.Errorf("the table of %s has a next hop, %d, that is no neighbour", a.names[router], hop)
			default:
				table[destination] = toward[hop]
			}
		}
		for _, split := range splitsOf[router] {
			destination, e := a.find(split.Destination), a.findEntry(int32(router), "", split.Weights)
			if a.unknown == nil && split.Weights[a.nameOf(hops[destination])] != split.Weights[a.nameOf(e.heaviest)] {
				return fmt.Errorf("the next hop of %s toward %s is not the heaviest of its split", split.Router, split.Destination)
			}
			table[destination] = e.id
		}
		take(int32(router), table)
	}
	return a.unknown
}

// Tables returns them as the log has them.
func (a *Auditor) Tables() (tables Tables) {
	for router, name := range a.names {
		table := make([]int32, len(a.names))
		for destination, next := range a.next {
			e := a.byID[next[router]]
			if table[destination] = e.heaviest; e.weights != nil {
				tables.Splits = append(tables.Splits, eventlog.Split{Router: name, Destination: a.names[destination], Weights: e.weights})
			}
		}
		tables.NextHop = append(tables.NextHop, table)
	}
	return tables
}

// Entry returns a router's heaviest hop toward a destination, or -1, and the weights if the entry is split.
func (a *Auditor) Entry(router, destination int32) (hop int32, weights eventlog.Weights) {
	e := a.entryAt(router, destination)
	return e.heaviest, e.weights
}

// CompareTables checks that the log leads to the given final tables.
func (a *Auditor) CompareTables(tables Tables) {
	var differing []string
	err := a.readTables(tables, func(router int32, table []entryID) {
		for destination, id := range table {
			if id != a.next[destination][router] {
				differing = append(differing, a.names[router])
				return
			}
		}
	})
	switch {
	case a.end == nil:
	case err != nil:
		a.missChange("the log does not lead to the final tables: %v", err)
	case len(differing) > 0:
		a.missChange("the log does not lead to the final table of %s", differing[0])
	}
}
