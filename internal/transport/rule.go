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
	// Sever harms no message itself. It takes the link from one router to another out of the paths
	// that cross the network, or the router itself if both are the same.
	Sever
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
	medium
	rules  []Rule
	random *rand.Rand
	harmed map[string]int64
}

func newImpairments(seed uint64, wiring Wiring) *impairments {
	return &impairments{medium: medium{Wiring: wiring}, random: rand.New(rand.NewPCG(seed, 0x77656174686572)), harmed: map[string]int64{}}
}

// unreachable is the name under which messages that have no path are counted as harmed.
const unreachable = "no-path"

func (im *impairments) set(rules []Rule) {
	im.rules = rules
	im.sever(rules)
}

// apply appends the delay of each copy of a message that is to be delivered, and returns the links that each crosses.
func (im *impairments) apply(m wire.Message, copies []time.Duration) (_ []time.Duration, links int) {
	path := im.pathOf(m)
	if path.Links < 0 {
		im.harmed[unreachable]++
		return copies, 0
	}
	copies = append(copies, path.Delay)
	if m.From == protocol.Observer || m.To == protocol.Observer {
		return copies, 0
	}
	for i := range im.rules {
		rule := &im.rules[i]
		if rule.Harm == Sever || !rule.matches(m) || rule.Probability < 1 && im.random.Float64() >= rule.Probability {
			continue
		}
		im.harmed[rule.Name]++
		switch rule.Harm {
		case Drop:
			return copies[:0], 0
		case Delay:
			copies[0] += rule.Delay
		case Reorder:
			copies[0] += time.Duration(im.random.Int64N(int64(rule.Delay) + 1))
		case Duplicate:
			copies = append(copies, path.Delay+time.Duration(im.random.Int64N(int64(rule.Delay)+1)))
		}
	}
	return copies, path.Links
}
