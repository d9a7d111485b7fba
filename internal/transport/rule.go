package transport

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Harm is what a rule does to a message.
type Harm int

// The harms.
const (
	// Drop loses the message.
	Drop Harm = iota
	// Delay holds it for the rule's whole delay.
	Delay
	// Reorder holds it for a random part of the delay, so that later ones overtake it.
	Reorder
	// Duplicate sends a second copy, a random part of the delay later.
	Duplicate
)

// Rule harms a share of the messages that it matches. The observer's messages
// are exempt: they are the experiment's apparatus, not its subject.
type Rule struct {
	Name string
	// From and To are sorted; nil matches every address.
	From, To []protocol.Address
	Kinds    []protocol.Kind
	// OverLinks spares what travels by the management network.
	OverLinks   bool
	Harm        Harm
	Probability float64
	Delay       time.Duration
}

func (r *Rule) matches(m wire.Message) bool {
	includes := func(set []protocol.Address, address protocol.Address) bool {
		_, found := slices.BinarySearch(set, address)
		return found || set == nil
	}
	return includes(r.From, m.From) && includes(r.To, m.To) && (r.Kinds == nil || slices.Contains(r.Kinds, m.Body.Kind())) &&
		(!r.OverLinks || m.CrossesALink())
}

// impairments applies rules with seeded draws.
type impairments struct {
	rules  []Rule
	random *rand.Rand
	harmed map[string]int64
}

func newImpairments(seed uint64) *impairments {
	return &impairments{random: rand.New(rand.NewPCG(seed, 0x77656174686572)), harmed: map[string]int64{}}
}

// apply appends the extra delay of each copy of a message that is to be delivered.
func (im *impairments) apply(m wire.Message, copies []time.Duration) []time.Duration {
	copies = append(copies, 0)
	if m.From == protocol.Observer || m.To == protocol.Observer {
		return copies
	}
	for i := range im.rules {
		rule := &im.rules[i]
		if !rule.matches(m) || rule.Probability < 1 && im.random.Float64() >= rule.Probability {
			continue
		}
		im.harmed[rule.Name]++
		switch rule.Harm {
		case Drop:
			return copies[:0]
		case Delay:
			copies[0] += rule.Delay
		case Reorder:
			copies[0] += time.Duration(im.random.Int64N(int64(rule.Delay) + 1))
		case Duplicate:
			copies = append(copies, time.Duration(im.random.Int64N(int64(rule.Delay)+1)))
		}
	}
	return copies
}
