package emulation

import (
	"fmt"

	"github.com/spillway-te/spillway/internal/files/memory"
	"github.com/spillway-te/spillway/internal/run/provision"
)

// Memory estimates the bytes that a run takes on this machine, with its input and its child processes.
// It generates no traffic. The error, which matches ErrInput, is the one with which Run refuses
// a run that does not fit; the environment variable SPILLWAY_MEMORY overrides the limit.
func (c Config) Memory() (bytes int64, err error) {
	// The default network is tiny, and one that is invalid or over the limit has an error of its own.
	if c.Network == nil || len(c.Network.Routers) == 0 || len(c.Network.Routers) > maxRouters {
		return 0, nil
	}
	if c.Traffic == nil && c.LSPs == nil {
		c.Traffic = c.Network.Traffic
	}
	size := provision.SizeOf(c.Network, c.Traffic, c.LSPs)
	need := memory.Need{
		What: fmt.Sprintf("a run of %d routers", size.Routers), Bytes: size.Observing(),
		WayOut: "use a smaller network, or put the routers on other machines with --agents",
	}
	switch {
	case c.Agents != 0:
		need.What, need.WayOut = "observing "+need.What, "use a smaller network, or a larger machine"
	case c.Processes > 0:
		processes := min(c.Processes, size.Routers)
		need.What += fmt.Sprintf(" in %d processes", processes)
		need.EachChild = size.Hosting((size.Routers + processes - 1) / processes)
		need.Children = need.EachChild * memory.Bytes(processes)
	default:
		need.Bytes += size.Hosting(size.Routers)
	}
	if c.Out != "" {
		need.Bytes += size.StoringSteps()
	}
	if size.Later > 0 {
		need.WayOut = "take fewer steps of traffic, " + need.WayOut
	}
	if err = need.Check(); err != nil {
		err = inputError{err}
	}
	return int64(need.Bytes + need.Children + memory.Demands(size.Later) + memory.Requests(size.Requests)), err
}

// checkMemory comes before anything whose size goes by the pairs of routers.
func (p *plan) checkMemory() (err error) {
	if p.config.Traffic == nil && p.config.LSPs == nil {
		// A file of demands beside the network may be far sparser than the default.
		if p.config.Traffic, err = p.Network.OwnTraffic(); err != nil {
			return err
		}
	}
	_, err = p.config.Memory()
	return err
}
