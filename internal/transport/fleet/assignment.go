package fleet

import (
	"maps"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/protocol"
)

// peer is a member as the fleet last heard from it.
type peer struct {
	report
	heard time.Time
	// reports counts those before the run began.
	reports int
}

// assignment is a share of the machines, and the member that holds it.
type assignment struct {
	role      Role
	addresses []protocol.Address
	desired   desiredState
	// unsent is true if the desired state has changed since it was last sent.
	unsent bool
	// holder is nil while the assignment is vacant.
	holder *peer
	// name is that of the last holder.
	name string
	// silent is true once the supervisor has been told so.
	silent bool
	// lost is true if machines that should be up went with the last holder.
	lost bool
	// batches holds the number of each machine's last batch.
	batches map[protocol.Address]uint64
	child   *child
}

// desiredFor returns nil if the holder has it already.
func (f *Fleet) desiredFor(a *assignment) *desiredState {
	if a.holder.Applied >= a.desired.Number {
		return nil
	}
	desired := &desiredState{Number: a.desired.Number, Up: maps.Clone(a.desired.Up), Paused: maps.Clone(a.desired.Paused), Rules: f.rules}
	if a.holder.Applied == 0 {
		desired.Share = &Share{Settings: f.config.Settings, Wiring: f.config.Wiring, Ports: map[protocol.Address][]lsdb.Port{}, MaxPayload: f.maxPayload}
		for _, address := range a.addresses {
			if desired.Share.Ports[address] = nil; a.role == Agent {
				desired.Share.Ports[address] = f.config.Ports[address]
			}
		}
	}
	return desired
}

func (f *Fleet) heldBy(member string) *assignment {
	if i := slices.IndexFunc(f.assignments, func(a *assignment) bool { return a.holder != nil && a.holder.Member == member }); i >= 0 {
		return f.assignments[i]
	}
	return nil
}
