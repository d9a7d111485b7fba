package failures

import (
	"cmp"
	"slices"

	"github.com/spillway-te/spillway/emulation"
)

// Harm is the gravest thing that a failure does.
type Harm string

// The harms. [Harm.Meaning] says what each means.
const (
	Unsound       Harm = "unsound"
	CutsOff       Harm = "cut-off"
	NeedsCapacity Harm = "needs-capacity"
	StaysOver     Harm = "overload"
	BrieflyOver   Harm = "brief-overload"
	Fits          Harm = "none"
)

// Harms lists them from the gravest down.
var Harms = []Harm{Unsound, CutsOff, NeedsCapacity, StaysOver, BrieflyOver, Fits}

var meanings = map[Harm]string{
	Unsound:       "breaks a promise, or is never repaired",
	CutsOff:       "cuts traffic off",
	NeedsCapacity: "overloads a link under any routing",
	StaysOver:     "leaves a link overloaded",
	BrieflyOver:   "overloads a link for a moment",
	Fits:          "overloads nothing",
}

// Meaning completes a sentence that begins "this failure".
func (h Harm) Meaning() string { return meanings[h] }

// exceedsCapacity reports whether a utilization is above a full link's by more than rounding.
func exceedsCapacity(utilization float64) bool { return utilization > 1+1e-9 }

func (c *Case) harm() Harm {
	switch u := c.Utilization; {
	case len(c.Violations) > 0 || !rested(c.Outcome) || c.Undelivered.Demands > 0:
		return Unsound
	case c.CutOff.Demands > 0:
		return CutsOff
	case exceedsCapacity(u.LowerBound):
		return NeedsCapacity
	case exceedsCapacity(u.Final):
		return StaysOver
	case exceedsCapacity(u.Worst):
		return BrieflyOver
	}
	return Fits
}

func rested(outcome emulation.Outcome) bool {
	return outcome == emulation.Converged || outcome == emulation.MoveLimit
}

func worstFirst(a, b Case) int {
	return cmp.Or(
		cmp.Compare(slices.Index(Harms, a.Harm), slices.Index(Harms, b.Harm)), cmp.Compare(b.CutOff.Traffic, a.CutOff.Traffic),
		cmp.Compare(b.Utilization.Final, a.Utilization.Final), cmp.Compare(b.Utilization.Worst, a.Utilization.Worst), cmp.Compare(b.Lost, a.Lost),
	)
}
