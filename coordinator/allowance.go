package coordinator

import (
	"math"
	"slices"

	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// spareAllowances is how many are kept beyond one for each domain. They let a grant
// that outlives its domain give its move back.
const spareAllowances = 16

// allowanceFor returns the count of moves made on one topology since one change of
// traffic. It is in the record, so that a takeover does not start it again.
func (t *term) allowanceFor(key uint64) *wire.Allowance {
	i := slices.IndexFunc(t.allowances, func(a *wire.Allowance) bool { return a.Key == key })
	if i < 0 {
		i, t.allowances = len(t.allowances), append(t.allowances, &wire.Allowance{Key: key})
	}
	return t.allowances[i]
}

// countStep tells the steps of drifting traffic apart. The news of one comes router by router,
// and must not count as many. So a step ends when a router reports its second change.
func (t *term) countStep(from protocol.RouterID) {
	if t.changed.Has(from) {
		t.steps, t.changed = t.steps+1, reliable.Set{}
	}
	t.changed.Add(from)
}

// renewAllowance goes by the changes that the members have reported.
func (d *domain) renewAllowance() {
	var sum, most uint64
	for _, member := range d.topology.Members {
		serial := uint64(d.term.traffic[member].GetSerial())
		sum, most = sum+serial, max(most, serial)
	}
	if !d.isSteady() {
		sum = wire.Mix(uint64(d.term.epoch), d.term.steps)
	}
	d.allowance, d.isFirstTraffic = d.term.allowanceFor(wire.Mix(d.topology.Digest, sum)), most == 1
	d.term.pruneAllowances()
}

func (t *term) pruneAllowances() {
	old := len(t.allowances) - len(t.domains) - spareAllowances
	t.allowances = slices.DeleteFunc(t.allowances, func(a *wire.Allowance) bool {
		old--
		return old >= 0 && !slices.ContainsFunc(t.domains, func(d *domain) bool { return d.allowance == a })
	})
}

func (t *term) spend(key uint64, moves int64) {
	t.spent += moves
	if key != 0 {
		t.allowanceFor(key).Spent += moves
	}
}

// allowanceKey is zero while moves come out of no allowance.
func (d *domain) allowanceKey() uint64 {
	if d.isRestarting() {
		return 0
	}
	return d.allowance.Key
}

func (d *domain) movesLeft() int64 {
	left := func(limit int, spent int64) int64 {
		if limit < 0 {
			return math.MaxInt64
		}
		return max(int64(limit)-spent, 0)
	}
	settings, allowed := d.term.settings, d.term.settings.MovesPerChange
	switch {
	case d.allowanceKey() == 0:
		allowed = -1
	case d.isFirstTraffic && settings.WarmUp != 0:
		allowed = settings.WarmUp
	}
	return min(left(settings.MaxMoves, d.term.spent), left(allowed, d.allowance.Spent))
}
