package scoring

const (
	// negligible is the share of the last round's gain that a move must bring. So small moves wait until the large ones are made.
	negligible = 0.0003
	// worthwhile is the share that a round must gain for its pass to go on. The first pass only prepares the others, which undo much of it.
	worthwhile, worthwhileAtFirst = 0.015, 0.08
)

// Pass takes a search's rounds from coarse to fine, and says when another is not worth its messages. A round costs
// messages as the square of the routers, so in a network that is not large, ever less is worth one. The zero value never ends.
type Pass struct {
	share float64
	// gained is what the last round did, and givenBack counts the overrides so far.
	gained    float64
	givenBack int
}

// NewPass returns the pass with a number, from zero on.
func NewPass(number, routers int) Pass {
	if number == 0 {
		return Pass{share: worthwhileAtFirst * largeness(routers)}
	}
	return Pass{share: worthwhile * largeness(routers)}
}

// Least is the gain that the next round asks of a move.
func (p *Pass) Least(usual float64) float64 { return max(usual, negligible*p.gained) }

// IsSpent is told by how much a round has lowered the objective, and what that was before.
func (p *Pass) IsSpent(gain, objective float64) bool {
	if p.share != 0 {
		p.gained = gain
	}
	return gain < p.share*objective
}

// HasGivenBack is IsSpent for the last pass, whose rounds go by how many overrides they add to those given back.
func (p *Pass) HasGivenBack(overrides int) bool {
	p.givenBack += overrides
	return float64(overrides) < p.share*float64(p.givenBack)
}
