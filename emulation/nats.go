package emulation

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/internal/transport/fleet"
	"github.com/spillway-te/spillway/protocol"
)

// Broker says where a NATS server is, and how to get in. Every token but path needs JetStream there.
type Broker = broker.Access

// AllAgents is the value of Config.Agents that enlists every agent process of the group, up to one a router.
const AllAgents = fleet.AllAgents

// inspectBroker lets a test read the server's own counters before it closes.
var inspectBroker = func(*broker.Server) {}

// teardown is what to undo when a run ends, last first.
type teardown []func() error

func (t teardown) run() (err error) {
	for _, undo := range slices.Backward(t) {
		err = errors.Join(err, undo())
	}
	return err
}

func (c *Config) checkProcesses(routers int) error {
	switch {
	case c.Transport == transportSim && (c.Broker != nil || c.Processes != 0 || c.Agents != 0 || c.Coordinators != 0):
		return errors.New("the sim transport runs in one process, with no broker (use --transport nats)")
	case c.Processes < 0 || c.Processes > routers:
		return fmt.Errorf("%d processes cannot share %d routers (give from 1 to %d)", c.Processes, routers, routers)
	case c.Agents < AllAgents || c.Agents > routers:
		return fmt.Errorf("%d agents cannot share %d routers (give from 1 to %d)", c.Agents, routers, routers)
	case c.Coordinators < 0 || c.Coordinators > protocol.MaxCoordinators:
		return fmt.Errorf("%d coordinators is out of range (give from 1 to %d)", c.Coordinators, protocol.MaxCoordinators)
	case c.Processes != 0 && c.Agents != 0:
		return errors.New("a run starts its own agent processes or enlists others, not both")
	case c.Broker == nil && (c.Agents != 0 || c.Coordinators != 0):
		return errors.New("other processes can only be reached through a broker (give --nats)")
	case c.Broker != nil:
		if err := broker.Check(*c.Broker); err != nil {
			return err
		}
	}
	return fleet.CheckGroup(cmp.Or(c.Group, fleet.DefaultGroup))
}

// openNATS returns the transport, and fills in what to undo even if it fails.
func (p *plan) openNATS(ctx context.Context, undo *teardown) (transport.Transport, error) {
	c, run := &p.config, rand.Text()[:12]
	access, conn, err := p.openBroker(ctx, undo)
	if err != nil {
		return nil, err
	}
	*undo = append(*undo, func() error { conn.Close(); return nil })
	var bucket *broker.Bucket
	if p.Settings.Coordinators > 0 {
		if bucket, err = p.openStore(ctx, conn, access, run, undo); err != nil {
			return nil, err
		}
	}
	*undo = append(*undo, func() error {
		if p.embedded == nil && (!conn.IsConnected() || conn.Stats().Reconnects > 0) {
			p.note("the connection to the broker at " + access.String() + " was lost during the run")
		}
		return nil
	})
	config := fleet.Config{
		Conn: conn, Store: bucket, Run: run, Settings: p.Settings, Ports: p.Ports, Wiring: p.wiring, Clocked: c.StepEvery > 0, Search: c.Search,
		Agents: c.Agents, Coordinators: c.Coordinators, Group: cmp.Or(c.Group, fleet.DefaultGroup),
		Patience: broker.Patience(access), Note: p.tell, Record: func(note string) { p.note(note) },
	}
	if c.Processes > 0 {
		config.Agents, config.Children = c.Processes, &fleet.Children{Command: c.Command, Environment: broker.Environment(access)}
		if len(c.Command) == 0 {
			config.Children.Command = []string{"spillway"}
		}
		if c.Coordinators == 0 {
			config.Group = run
		}
	}
	return fleet.New(config), nil
}

// openStore makes the bucket that holds the coordinators' record. Nothing else needs JetStream.
func (p *plan) openStore(ctx context.Context, conn *broker.Conn, access Broker, run string, undo *teardown) (*broker.Bucket, error) {
	// The store has a connection of its own, so that a grant's record does not queue behind a flood.
	storeConn, err := conn.Another("spillway-store")
	if err != nil {
		return nil, err
	}
	*undo = append(*undo, func() error { storeConn.Close(); return nil })
	bucket, err := broker.BucketOf(storeConn, run)
	if err != nil {
		return nil, err
	}
	if p.config.Broker == nil {
		// This takes no time, and a run that is cut short at once should still end as any other does.
		ctx = context.WithoutCancel(ctx)
	}
	if p.replicas, err = bucket.Create(ctx, access.Wait); err != nil {
		return nil, err
	}
	*undo = append(*undo, func() error {
		if p.embedded != nil {
			inspectBroker(p.embedded)
			return nil
		}
		// A run that was told to stop, or has given up, does not wait for the broker to come back.
		if err := bucket.Remove(context.WithoutCancel(ctx), ctx.Err() == nil && !p.failed); err != nil {
			p.note(err.Error())
		}
		return nil
	})
	return bucket, nil
}

func (p *plan) openBroker(ctx context.Context, undo *teardown) (access Broker, conn *broker.Conn, err error) {
	const name = "spillway-messages"
	if b := p.config.Broker; b != nil {
		conn, err = broker.Connect(ctx, *b, name, slog.New(slog.DiscardHandler))
		return *b, conn, err
	}
	if p.embedded, err = broker.StartPrivate(p.config.Processes > 0); err != nil {
		return access, nil, err
	}
	*undo = append(*undo, p.embedded.Close)
	conn, err = p.embedded.Connect(name)
	return p.embedded.Access, conn, err
}
