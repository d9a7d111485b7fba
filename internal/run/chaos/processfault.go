package chaos

import (
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport"
)

// The faults that nobody injected. No script can name them.
const (
	processSilent Action = "process-silent"
	processLost   Action = "process-lost"
)

// Notice accounts for a real failure of another process, as if it had been a fault of the script.
func (in *Injector) Notice(now time.Duration, fault transport.ProcessFault) {
	a := &injection{Fault: Fault{Do: processSilent, Routers: fault.Addresses}, process: fault.Process, reviewAt: machine.Never, end: machine.Never}
	if fault.Kind == transport.Replaced {
		a.Do = processLost
	}
	if fault.Kind != transport.Heard {
		in.active = append(in.active, a)
		in.enact(now, eventlog.Fault, a)
	}
	if fault.Kind != transport.Silent {
		in.active = slices.DeleteFunc(in.active, func(other *injection) bool { return other.Do == a.Do && slices.Equal(other.Routers, a.Routers) })
		in.enact(now, eventlog.Heal, a)
	}
}

// SilentProcesses names the processes that are not answering.
func (in *Injector) SilentProcesses() (names []string) {
	for _, a := range in.active {
		if a.Do == processSilent {
			names = append(names, a.process)
		}
	}
	return names
}
