package emulation

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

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
		_, err := trial.settings(p.Network)
		return err
	})...)
	p.note(chaos.DrawnNote + cmp.Or(strings.Join(drawn, " "), "none but the defaults"))
	return nil
}

// drawDemand now and then adds LSPs, or makes the traffic change.
func (p *plan) drawDemand(random *rand.Rand) (drawn []string, err error) {
	c, withLSPs, changing := &p.config, random.IntN(4) == 0, random.IntN(4) == 0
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
			model = "dynamic:4"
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
