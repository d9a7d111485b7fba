package emulation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/files/textfile"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/run/observer"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/solver/ospf"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/topologies"
)

// plan is a configuration checked, with every default filled in.
type plan struct {
	observer.Config
	config Config
	notes  []string
	wiring transport.Wiring
	// embedded is the run's own broker, if it has one.
	embedded *broker.Server
	replicas int
	// proposals are those of the user's search, once the run is over.
	proposals *Proposals
	// failed is true once the transport has ended the run with an error.
	failed bool
	// telling keeps notes from different goroutines apart.
	telling sync.Mutex
}

func newPlan(config Config) (p *plan, err error) {
	p = &plan{config: config}
	if p.Network = config.Network; p.Network == nil {
		if p.Network, err = topologies.LoadNetwork("nsfnet", 0); err != nil {
			return nil, err
		}
	}
	if err := p.Network.Validate(); err != nil {
		return nil, err
	}
	if chaos.DrawsSettings(config.Chaos) {
		if err := p.drawSettings(); err != nil {
			return nil, err
		}
	}
	if p.Settings, err = p.config.settings(p.Network); err != nil {
		return nil, err
	}
	p.note(p.Network.Notes...)
	if err := p.checkMemory(); err != nil {
		return nil, err
	}
	if err := p.planTraffic(); err != nil {
		return nil, err
	}
	if config.Weights != nil {
		if err := p.planWeights(); err != nil {
			return nil, err
		}
	}
	reservable := 0.0
	if p.config.LSPs != nil {
		if err := p.planLSPs(); err != nil {
			return nil, err
		}
		reservable = p.Network.TotalCapacity()
	}
	p.Quantum, p.WeightScale = provision.Quantum(p.Traffic, reservable), provision.WeightScale(p.Network)
	p.Ports = provision.Ports(p.Network, p.Quantum)
	if err := p.planTiming(); err != nil {
		return nil, err
	}
	if err := p.planFaults(); err != nil {
		return nil, err
	}
	p.noteIdleSettings()
	return p, cmp.Or(provision.CheckWeights(p.Network, p.note), p.checkPrecision())
}

// checkPrecision looks at the error that rounding each demand to quanta leaves in a load.
func (p *plan) checkPrecision() error {
	rounding, noted := p.Quantum*math.Sqrt(float64(len(p.Traffic.Demands))), false
	for _, link := range p.Network.Links {
		if quanta := link.Capacity / p.Quantum; math.IsInf(quanta, 0) || quanta < 1e-200 {
			return errors.New("the traffic and the capacities are too far apart in size (check their units)")
		}
		if !noted && rounding > 1e-4*link.Capacity {
			noted = true
			p.note(fmt.Sprintf("routers count traffic in steps of %.3g, too coarse beside a capacity of %g, so they may misjudge the smallest links; the figures reported are exact",
				p.Quantum, link.Capacity))
		}
	}
	return nil
}

// maxPairs bounds the maximum flows that MIRA computes for each request.
const maxPairs = 10_000

func (p *plan) planLSPs() error {
	lsps := p.config.LSPs
	if err := lsps.Validate(p.Network); err != nil {
		return err
	}
	p.Requests = lsps.Requests
	p.note(lsps.Notes...)
	last, known := 0.0, map[[2]int32]bool{}
	for _, r := range p.Requests {
		if pair := [2]int32{r.Source, r.Target}; !known[pair] && p.Settings.Admission == machine.MIRA {
			known[pair], p.Settings.Pairs = true, append(p.Settings.Pairs, pair)
		}
		last = max(last, r.Time+r.Duration)
	}
	if len(known) > maxPairs {
		return fmt.Errorf("mira can protect %d pairs of routers, and the requests have %d", maxPairs, len(known))
	}
	if last > 30 && p.config.Transport == transportNATS {
		p.tell(fmt.Sprintf("the requests span %.0f s, and over NATS that is real time; --transport sim does not wait", last))
	}
	return nil
}

func (p *plan) planTraffic() (err error) {
	if p.config.LSPs != nil && p.config.Traffic == nil {
		if p.Traffic = (&topologies.Traffic{Name: "none"}); p.config.Load != 0 {
			return errors.New("--load scales traffic, and with --lsps there is none unless --traffic is given")
		}
		return nil
	}
	p.Traffic, p.config.Load, err = provision.Traffic(p.Network, p.config.Traffic, p.config.Load, p.config.Seed, p.note)
	return err
}

func (p *plan) planWeights() (err error) {
	if p.Network, err = provision.Reweighted(p.Network, p.config.Weights); err != nil {
		return err
	}
	first := &topologies.Traffic{Demands: p.Traffic.Demands}
	if even := provision.Peak(p.Network, ospf.Loads(p.Network, first, nil)); even > 0 && p.config.Paths <= 1 {
		single := provision.ShortestPathPeak(p.Network, first)
		p.note(fmt.Sprintf("with even splitting these weights peak at %.4g; routers here have a single next hop, and start at %.4g (%+.1f%%); --paths 16 splits evenly", even, single, 100*(single/even-1)))
	}
	return nil
}

func (p *plan) planFaults() (err error) {
	c := &p.config
	if c.Faults != "" && c.FaultScript == "" {
		file, err := textfile.Read(c.Faults)
		if err != nil {
			return err
		}
		c.FaultScript = file.Content
	}
	if c.FaultScript != "" {
		if p.Script, err = chaos.Parse(cmp.Or(c.Faults, "fault script"), c.FaultScript, p.Network); err != nil {
			return err
		}
		if err := p.Script.Fits(p.Settings.Token); err != nil {
			return fmt.Errorf("%s: %w", cmp.Or(c.Faults, "fault script"), err)
		}
	}
	if c.Chaos != "" {
		drawn, err := chaos.Draw(c.Chaos, c.Seed, p.Network, p.Settings)
		p.Script = append(p.Script, drawn...)
		return err
	}
	return nil
}

// Check returns the error that Run would find in the configuration, without running it.
func (c Config) Check() error {
	c.Note = nil
	if _, err := newPlan(c); err != nil {
		return inputError{err}
	}
	return nil
}
