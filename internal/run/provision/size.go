package provision

import (
	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/topologies"
)

// SizeOf measures some input without generating any. With neither traffic nor LSPs, it counts a
// demand for every pair, as a model would draw. It takes input that is yet to be validated.
func SizeOf(network *topologies.Network, traffic *topologies.Traffic, lsps *topologies.LSPs) memory.Size {
	size := memory.Size{Routers: len(network.Routers), Links: len(network.Links)}
	if traffic == nil && lsps == nil {
		size.Demands, size.Destinations = size.Routers*(size.Routers-1), size.Routers
		return size
	}
	isDestination := make([]bool, size.Routers)
	count := func(target int32) {
		if 0 <= target && int(target) < size.Routers && !isDestination[target] {
			isDestination[target] = true
			size.Destinations++
		}
	}
	if traffic != nil {
		size.Demands = len(traffic.Demands)
		for _, d := range traffic.Demands {
			count(d.Target)
		}
		for _, step := range traffic.Steps[min(1, len(traffic.Steps)):] {
			size.Later += len(step.Demands)
		}
	}
	if lsps != nil {
		size.Requests = len(lsps.Requests)
		for _, r := range lsps.Requests {
			count(r.Target)
		}
	}
	return size
}
