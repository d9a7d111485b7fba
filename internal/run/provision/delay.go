package provision

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/files/geo"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// The words that --delay takes, beside a time.
const (
	NoDelay = "none"
	// LinkDelays takes the file's delays, and for a link with none goes by distance.
	LinkDelays = "links"
	// DistanceDelays goes by distance even where the file has a delay.
	DistanceDelays = "distance"
)

const (
	// DefaultDelay is that of a link with neither a delay nor ends on the map: 200 km of fibre.
	DefaultDelay = time.Millisecond
	// MaxDelay is well beyond a satellite's, and keeps sums of microseconds in range.
	MaxDelay = 10 * time.Second
	// Light covers so many kilometres a second in fibre, and in a vacuum.
	fibreSpeed, lightSpeed = 200_000, 299_792
)

// Delays returns the delay of each link in whole microseconds, by one of the words above, and notes where they came from.
func Delays(network *topologies.Network, source string, note func(...string)) ([]time.Duration, error) {
	delays, onMap := make([]time.Duration, len(network.Links)), isOnTheMap(network)
	var stated, measured, assumed, tooFast int
	for id, link := range network.Links {
		from, to := network.Routers[link.From], network.Routers[link.To]
		seconds, kilometres := DefaultDelay.Seconds(), 0.0
		hasLength := onMap && from.Placed && to.Placed
		if hasLength {
			kilometres = geo.Kilometres(from.X, from.Y, to.X, to.Y)
		}
		switch {
		case link.Delay > 0 && source == LinkDelays:
			if seconds, stated = link.Delay, stated+1; link.Delay < 0.9*kilometres/lightSpeed {
				tooFast++
			}
		case hasLength:
			seconds, measured = kilometres/fibreSpeed, measured+1
		default:
			assumed++
		}
		if seconds > MaxDelay.Seconds() {
			return nil, fmt.Errorf("the link %s → %s has a delay of %g s, over the limit of %v (check the file's unit)", from.Name, to.Name, seconds, MaxDelay)
		}
		delays[id] = time.Duration(math.Round(seconds*1e6)) * time.Microsecond
	}
	if len(delays) > 0 {
		note(fmt.Sprintf("link delays run from %v to %v: %d from the file, %d from longitude and latitude at %d km/s, and %d at the default of %v",
			slices.Min(delays), slices.Max(delays), stated, measured, fibreSpeed, assumed, DefaultDelay))
	}
	if tooFast > 0 {
		note(fmt.Sprintf("%d of the file's delays are shorter than light takes between the routers; --delay %s goes by the map instead", tooFast, DistanceDelays))
	} else if stated > 0 && slices.Max(delays) < 100*time.Microsecond {
		note("no delay is as long as 20 km of fibre, so the file may use another unit than its format says, as REPETITA's Rocketfuel networks do")
	}
	return delays, nil
}

// isOnTheMap reports whether coordinates can be longitude and latitude. A generator's are only a drawing.
func isOnTheMap(network *topologies.Network) bool {
	return !topologies.IsModel(network.Name) &&
		!slices.ContainsFunc(network.Routers, func(r topologies.Router) bool { return r.Placed && (math.Abs(r.X) > 180 || math.Abs(r.Y) > 90) })
}

// SetDelays gives each port the delay of its link, or of the link toward it if there is only that.
func SetDelays(ports [][]lsdb.Port, network *topologies.Network, delays []time.Duration) {
	portOf := func(router, neighbour int) *lsdb.Port {
		return &ports[router][slices.IndexFunc(ports[router], func(p lsdb.Port) bool { return int(p.Neighbour) == neighbour })]
	}
	for id, link := range network.Links {
		portOf(link.From, link.To).Delay = delays[id]
		if back := portOf(link.To, link.From); back.Capacity == 0 {
			back.Delay = delays[id]
		}
	}
}

// Wiring returns the network that messages cross, and its extent for the timers.
func Wiring(ports [][]lsdb.Port, coordinatorAt *protocol.RouterID) (wiring transport.Wiring, extent machine.Extent) {
	all := slices.Concat(ports...)
	for _, port := range all {
		wiring.Management += port.Delay
		extent.Link = max(extent.Link, port.Delay)
	}
	components := componentsOf(ports, 1)
	for router, t := range components {
		// Each router of a component has the same tree, so its depth is the longest of their ways up.
		depth := 0
		for tree, at := t.SpanningTree(0), protocol.RouterID(router); at != tree.Root; at = tree.Parents[at] {
			depth++
		}
		extent.Depth = max(extent.Depth, depth)
	}
	if extent.Link == 0 && coordinatorAt == nil {
		return wiring, extent
	}
	wiring.Management = (wiring.Management / time.Duration(max(len(all), 1))).Round(time.Microsecond)
	wiring.CoordinatorAt, wiring.Neighbours = coordinatorAt, make([][]transport.Neighbour, len(ports))
	for router := range ports {
		for _, port := range ports[router] {
			wiring.Neighbours[router] = append(wiring.Neighbours[router], transport.Neighbour{Router: port.Neighbour, Delay: port.Delay})
		}
	}
	extent.Coordinator = wiring.Management
	for router, t := range components {
		farthest := slices.MaxFunc(wiring.PathsFrom(protocol.RouterID(router), nil), func(a, b transport.Path) int { return cmp.Compare(a.Delay, b.Delay) }).Delay
		if extent.Diameter = max(extent.Diameter, farthest); coordinatorAt != nil && int(*coordinatorAt) == router {
			extent.Coordinator = farthest
		}
		tree := t.SpanningTree(0)
		extent.Flood = max(extent.Flood, tree.Heights[tree.Root])
	}
	return wiring, extent
}
