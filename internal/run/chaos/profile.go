package chaos

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/files/spelling"
	"github.com/spillway-te/spillway/protocol"
	"github.com/spillway-te/spillway/topologies"
)

// Profiles lists the names that Draw takes.
var Profiles = []string{"reroute", "topology", "all", mixed, SettingsAlone}

const (
	// mixed draws the faults of "all", and the other settings of the run too.
	mixed = "mixed"
	// SettingsAlone draws the same settings and no fault, so that a script of some of the faults can be tried.
	SettingsAlone = "settings"
	// DrawnNote begins the note that lists those settings, which holds for one seed only.
	DrawnNote = "chaos drew these settings from the seed: "
)

// DrawsSettings reports whether a profile draws the settings that a run leaves open.
func DrawsSettings(profile string) bool { return profile == mixed || profile == SettingsAlone }

var (
	// rerouteActions attack tokens and flooding, and never cost an adjacency.
	rerouteActions = []Action{
		Loss, Loss, Delay, Delay, Delay, Duplicate, Duplicate, Reorder, Pause, Pause,
		PauseCoordinator, CrashCoordinator, CutCoordinator, StoreTimeout,
	}
	topologyActions = []Action{LinkDown, LinkDown, Flap, Crash, Crash, Partition, Pause}
)

// Draw returns a profile's faults for a seed. Every one of them ends.
func Draw(profile string, seed uint64, network *topologies.Network, settings *machine.Settings) (Script, error) {
	timing := settings.Timing
	if !slices.Contains(Profiles, profile) {
		return nil, fmt.Errorf("unknown chaos profile %q (%s)", profile, spelling.OneOf(profile, Profiles))
	}
	d := drawer{
		Rand: rand.New(rand.NewPCG(seed, 0x6368616f73)), network: network, timing: timing, neighbours: neighboursOf(network),
		// Pauses may follow one another, so together they must fit in the dead
		// interval, with a hello and some slack to spare.
		pauseLeft: timing.Dead - timing.Hello - 3*timing.Retry,
	}
	script := Script{}
	switch profile {
	case SettingsAlone:
		return script, nil
	case mixed:
		profile = "all"
	}
	add := func(actions []Action, least, most int, dropsAdjacencies bool) {
		for range least + d.IntN(most-least+1) {
			if fault, ok := d.fault(pick(d.Rand, actions), dropsAdjacencies); ok {
				script = append(script, fault)
			}
		}
	}
	if profile != "topology" {
		add(rerouteActions, 4, 9, false)
	}
	if profile != "reroute" {
		add(topologyActions, 2, 4, true)
	}
	if profile == "all" {
		add([]Action{Surge, Surge, Loss, Delay}, 0, 2, true)
	}
	if profile != "topology" && settings.Token == machine.TokenSlots {
		add([]Action{Skew}, 2, 4, false)
	}
	if d.IntN(3) == 0 {
		// Many faults at once mostly hide one another, by stopping the search. So some seeds have few.
		script = slices.DeleteFunc(script, func(Fault) bool { return profile != "topology" && d.IntN(6) > 0 })
	}
	if script = append(script, d.combinations(profile)...); settings.Token == machine.TokenPath {
		return d.aimAtProbes(script), nil
	}
	if profile != "topology" && d.IntN(5) == 0 {
		script = append(script, d.lateRepeats())
	}
	return script, nil
}

type drawer struct {
	*rand.Rand
	network    *topologies.Network
	neighbours [][]protocol.RouterID
	timing     machine.Timing
	pauseLeft  time.Duration
}

func pick[T any](random *rand.Rand, items []T) T { return items[random.IntN(len(items))] }

// span is log-uniform, so that short spans are as likely as long ones, and in whole milliseconds.
func (d *drawer) span(least, most time.Duration) time.Duration {
	return time.Duration(float64(least) * math.Pow(float64(most)/float64(least), d.Float64())).Round(time.Millisecond)
}

// soon is anywhere in the round that follows.
func (d *drawer) soon() time.Duration {
	return time.Duration(d.Int64N(int64(8 * d.timing.HoldDown))).Round(100 * time.Microsecond)
}

func (d *drawer) router() []protocol.RouterID {
	return []protocol.RouterID{protocol.RouterID(d.IntN(len(d.network.Routers)))}
}

func (d *drawer) link() []protocol.RouterID {
	link := pick(d.Rand, d.network.Links)
	return []protocol.RouterID{protocol.RouterID(link.From), protocol.RouterID(link.To)}
}

func (d *drawer) fault(action Action, dropsAdjacencies bool) (f Fault, ok bool) {
	t := d.timing
	if len(d.network.Links) == 0 {
		return f, false
	}
	f = Fault{Do: action, Probability: 1, When: pick(d.Rand, []Trigger{Timed, Recorded, Granted, Granted, Applied, Applied})}
	if f.When == Timed {
		f.At = d.span(t.Retry/4, 2*t.Takeover) - t.Retry/4
	} else {
		// Early grants move the most traffic, and are the likeliest to exist.
		f.Nth = int(math.Pow(float64(2*len(d.network.Routers)), d.Float64()))
		if d.IntN(3) == 0 {
			f.After = d.soon()
		}
	}
	// An aimed fault mostly hits the grant's own router or link.
	elsewhere := f.When == Timed || d.IntN(4) == 0
	switch action {
	case Loss, Delay, Duplicate, Reorder:
		d.harmMessages(&f, dropsAdjacencies)
	case Pause:
		if f.For = d.span(t.Lease, 2*t.Dead); !dropsAdjacencies {
			f.For = min(d.span(t.Lease, 3*t.Lease), d.pauseLeft)
			d.pauseLeft -= f.For
		}
	case Crash:
		f.For = d.span(t.Pace, 2*t.Dead)
	case LinkDown:
		f.For, f.OneWay = d.span(t.Dead/2, 3*t.Dead), d.IntN(4) == 0
	case Flap:
		f.Every = max(d.span(t.Hello/2, 3*t.Dead/2), time.Millisecond)
		f.For = f.Every * time.Duration(3+2*d.IntN(2))
	case Partition:
		f.For, f.OneWay = d.span(t.Dead, 3*t.Dead), d.IntN(2) == 0
		f.Routers = d.side()
	case Skew:
		f.For, f.Routers = d.span(t.Takeover/2, 3*t.Takeover), d.router()
		f.By = d.span(t.Pace, t.Takeover) * time.Duration(1-2*d.IntN(2))
	case StoreTimeout:
		f.For = d.span(t.Retry/4, t.Takeover)
	case Surge:
		f.For, f.Factor, f.Routers = d.span(t.Retry/4, t.Takeover), float64(2+d.IntN(4)), d.router()
	default:
		f.For = d.span(t.Takeover/2, 3*t.Takeover)
	}
	if elsewhere && (action == Pause || action == Crash) {
		f.Routers = d.router()
	}
	if elsewhere && (action == LinkDown || action == Flap) {
		f.Link = d.link()
	}
	return f, f.For > 0
}

func (d *drawer) harmMessages(f *Fault, hellosToo bool) {
	t := d.timing
	// Harm slows every round to a few retries, so it must last to touch many rounds.
	f.For, f.Probability = d.span(t.Lease, 4*t.Takeover), pick(d.Rand, []float64{0.1, 0.3, 0.6, 0.6, 1})
	if f.Do != Loss {
		f.By = d.span(t.Retry, t.Takeover)
	}
	kinds := slices.DeleteFunc(peerKinds(), func(kind protocol.Kind) bool { return kind == protocol.KindHello || kind == protocol.KindProbes })
	f.Types = pick(d.Rand, [][]protocol.Kind{
		kinds, kinds, {protocol.KindUpdate}, {protocol.KindUpdate}, {protocol.KindRates}, {protocol.KindAnnouncements}, {protocol.KindGrant}, {protocol.KindBid},
		{protocol.KindRelease, protocol.KindReport}, {protocol.KindGrant, protocol.KindRevoke}, {protocol.KindBid, protocol.KindPass},
		{pick(d.Rand, kinds)},
	})
	if hellosToo {
		f.Types, f.For = nil, d.span(t.Dead, 2*t.Dead)
	}
	switch d.IntN(5) {
	case 0:
		// Only some types of message cross links.
		if f.Types == nil || slices.Contains(f.Types, protocol.KindUpdate) || slices.Contains(f.Types, protocol.KindRates) {
			f.Link = d.link()
		}
	case 1:
		f.Routers = d.router()
	default:
		// Left aimed, it would hit one router only. The whole network is hit from the start instead.
		if d.IntN(3) > 0 {
			f.When, f.Nth, f.At, f.After = Timed, 0, 0, 0
		}
	}
}

// side grows a connected set of up to half the routers.
func (d *drawer) side() []protocol.RouterID {
	side := d.router()
	size := 1 + d.IntN(len(d.network.Routers)/2)
	for i := 0; i < len(side); i++ {
		for _, neighbour := range d.neighbours[side[i]] {
			if len(side) < size && !slices.Contains(side, neighbour) {
				side = append(side, neighbour)
			}
		}
	}
	slices.Sort(side)
	return side
}
