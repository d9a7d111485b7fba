package emulation

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/run/chaos"
	"github.com/spillway-te/spillway/internal/run/provision"
	"github.com/spillway-te/spillway/internal/run/setting"
	"github.com/spillway-te/spillway/topologies"
)

// drawSettings fills in, from the seed, what the configuration leaves open.
func (p *plan) drawSettings() error {
	c, random := &p.config, rand.New(rand.NewPCG(p.config.Seed, 0x73657474696e6773))
	drawn, err := p.drawDemand(random)
	if err != nil {
		return err
	}
	drawn = append(drawn, setting.Draw(c, random, func(trial Config) error {
		if trial.LSPs == nil && trial.Admission != c.Admission {
			return errors.New("it would have no effect")
		}
		trial.Chaos, trial.Note = "", nil
		_, err := newPlan(trial)
		return err
	})...)
	if router := p.Network.Routers[random.IntN(len(p.Network.Routers))].Name; random.IntN(3) == 0 && c.CoordinatorAt == "" && c.Token != string(machine.TokenPath) {
		c.CoordinatorAt, drawn = router, append(drawn, "--coordinator-at="+strconv.Quote(router))
	}
	if every := []time.Duration{0, 10, 10, 60, 400}[random.IntN(5)] * time.Millisecond; every > 0 && c.StepEvery == 0 && c.Traffic != nil && c.Traffic.Steps != nil {
		c.StepEvery, drawn = every, append(drawn, "--step-every="+every.String())
	}
	p.note(chaos.DrawnNote + cmp.Or(strings.Join(drawn, " "), "none but the defaults"))
	return nil
}

// drawDemand now and then adds LSPs, or makes the traffic change.
func (p *plan) drawDemand(random *rand.Rand) (drawn []string, err error) {
	c, withLSPs, changing := &p.config, random.IntN(4) == 0, random.IntN(3) == 0
	if c.LSPs != nil || len(p.Network.Links) == 0 {
		return nil, nil
	}
	if c.Traffic == nil {
		if c.Traffic, err = p.Network.OwnTraffic(); err != nil {
			return nil, err
		}
	}
	if c.Traffic == nil && (withLSPs || changing) {
		model, load := "gravity", provision.DefaultLoad
		if changing {
			model = []string{"dynamic:4", "drift:30,change=0.1%", "drift:12,change=10%"}[random.IntN(3)]
		}
		if withLSPs {
			// They need room beside the tables' traffic.
			load /= 2
		}
		c.Load, drawn = cmp.Or(c.Load, load), []string{"--traffic=" + model, fmt.Sprint("--load=", cmp.Or(c.Load, load))}
		c.Traffic, err = topologies.LoadTraffic(model, p.Network, c.Seed)
	}
	if err == nil && withLSPs {
		const model = "poisson:count=40,load=15"
		c.LSPs, err = topologies.LoadLSPs(model, p.Network, c.Seed)
		drawn = append(drawn, "--lsps="+model)
	}
	return drawn, err
}
