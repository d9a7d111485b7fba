package chaos

import (
	"fmt"
	"slices"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

func (f *Fault) needsCoordinator() bool {
	return f.Do.hitsCoordinator() || f.Do == StoreTimeout || f.When == Takeover || f.When == Recorded
}

// Fits refuses a script with a fault that the token gives nothing to hit.
func (s Script) Fits(token machine.Token) error {
	for i, f := range s {
		switch isPath := token == machine.TokenPath; {
		case isPath && f.needsCoordinator():
			return fmt.Errorf("fault %d (%s) is aimed at a coordinator or its store, and --token path has neither", i+1, f.Do)
		case !isPath && f.When == Probed:
			return fmt.Errorf("fault %d (%s) waits for a probe, and only --token path sends any", i+1, f.Do)
		}
	}
	return nil
}

// aimAtProbes turns drawn faults against the path token: what would harm the coordinator or its messages harms probes.
func (d *drawer) aimAtProbes(script Script) Script {
	betweenRouters := []protocol.Kind{protocol.KindUpdate, protocol.KindAck, protocol.KindRates, protocol.KindSignals, protocol.KindAnnouncements}
	for i := range script {
		f := &script[i]
		if f.When == Recorded {
			f.When = Probed
		}
		if f.Do.hitsCoordinator() || f.Do == StoreTimeout {
			// Held for this long, a probe outlasts its prober's patience, and any timer that a lock might have.
			f.Do, f.By, f.Probability, f.Types = Reorder, d.span(d.timing.Retry/4, 4*d.timing.Lease), 1, []protocol.Kind{pick(d.Rand, []protocol.Kind{protocol.KindProbes, protocol.KindRates})}
		}
		if kept := slices.DeleteFunc(slices.Clone(f.Types), func(k protocol.Kind) bool { return !slices.Contains(betweenRouters, k) }); len(kept) < len(f.Types) {
			f.Types = slices.Concat(kept, []protocol.Kind{protocol.KindProbes})
		}
	}
	return slices.DeleteFunc(script, func(f Fault) bool { return f.needsCoordinator() })
}
