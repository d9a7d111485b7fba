package fleet

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/agent"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/protocol"
)

// AllAgents asks for every agent that the group has, up to one a router.
const AllAgents = -1

// Config says which machines run in other processes. The rest run in this one.
type Config struct {
	Conn     *broker.Conn
	Store    *broker.Bucket
	Run      string
	Settings *machine.Settings
	Ports    [][]lsdb.Port
	// Clocked is true if traffic changes by the clock, and so keeps coming however busy the host is.
	Clocked bool
	Wiring  transport.Wiring
	// Search serves the routers of this process only.
	Search agent.Search
	// Agents and Coordinators are how many members of the group to enlist.
	Agents, Coordinators int
	Group                string
	// Children, if set, starts the agents, and lets faults hit their processes.
	Children *Children
	// Patience is how long to wait for a broker that has gone away.
	Patience time.Duration
	// Note is told when the run has to wait, from any goroutine. Record is told, from that of Run, what belongs in the result.
	Note, Record func(string)
}

// Fleet implements transport.Transport.
type Fleet struct {
	config Config
	local  *transport.NATS
	// end cuts the run short.
	end context.CancelCauseFunc

	// mu guards what follows. Whoever also needs the supervisor takes that first.
	mu sync.Mutex
	// enrolled holds the members that wait for the run to begin.
	enrolled     []*peer
	enrolling    bool
	assignments  []*assignment
	assignmentOf map[protocol.Address]*assignment
	rules        []transport.Rule
	// roundTrip is that of the farthest process, and maxPayload the limit of the strictest server.
	roundTrip  time.Duration
	maxPayload int64
	// tallies holds each member's last, and final whether that was its last report.
	tallies map[string]transport.Tally
	final   map[string]bool
	over    bool
	// sendPending is true while a changed desired state waits to be sent.
	sendPending bool
	warnOnce    sync.Once
	// changed wakes whoever waits for members to come or go.
	changed chan struct{}
}

// New returns the transport for one run.
func New(config Config) *Fleet {
	f := &Fleet{
		config: config, enrolling: true, assignmentOf: map[protocol.Address]*assignment{},
		tallies: map[string]transport.Tally{}, final: map[string]bool{}, changed: make(chan struct{}, 1),
	}
	here := []protocol.Address{protocol.Observer}
	if config.Agents == 0 {
		for router := range config.Ports {
			here = append(here, protocol.RouterID(router))
		}
	}
	for index := config.Coordinators; index < config.Settings.Coordinators; index++ {
		here = append(here, protocol.Coordinator(index))
	}
	if config.Agents == 0 && config.Coordinators == 0 {
		here = nil
	}
	// Where a round's work outlasts a hold-down, as it does from a few hundred links up, timers
	// that ran in real time would cut it into many small floods.
	mayBlock := config.Settings.Algorithm == machine.Custom
	slack, strict := config.Settings.Timing.Slack(), here == nil && (mayBlock || config.Clocked || config.Settings.Timing.HoldDown >= 3*time.Millisecond || len(slices.Concat(config.Ports...)) >= 300)
	if strict {
		slack = min(config.Settings.Timing.HoldDown, slack)
	}
	f.local = transport.NewNATS(transport.HostConfig{
		Conn: config.Conn, Store: config.Store, Run: config.Run, Routers: config.Settings.Routers, Addresses: here, Seed: config.Settings.Seed, Slack: slack, Strict: strict, MayBlock: mayBlock, Wiring: config.Wiring,
		Factory: Factory(config.Settings, config.Search, func(router protocol.RouterID) []lsdb.Port { return config.Ports[router] }),
	})
	return f
}

// Run implements transport.Transport. Trouble with the broker ends it with an error, and the supervisor not done.
func (f *Fleet) Run(ctx context.Context, supervisor transport.Supervisor) (transport.Tally, error) {
	ctx, f.end = context.WithCancelCause(ctx)
	var watchers sync.WaitGroup
	defer watchers.Wait()
	defer f.end(nil)
	defer f.config.Conn.OnRefusal(f.fail)()
	if f.config.Store != nil {
		watchers.Go(func() { f.fail(f.config.Store.Watch(ctx)) })
	}
	watchers.Go(func() { f.watchOutages(ctx) })
	run := f.runWithMembers
	if f.config.Agents == 0 && f.config.Coordinators == 0 {
		if note := f.fitToMembers(); note != "" {
			f.config.Record(note)
		}
		run = f.local.Run
	}
	tally, err := run(ctx, supervisor)
	if failed, ok := errors.AsType[failure](context.Cause(ctx)); ok && !supervisor.Done() {
		err = failed.error
	}
	return tally, err
}

func (f *Fleet) runWithMembers(ctx context.Context, supervisor transport.Supervisor) (tally transport.Tally, err error) {
	for subject, handle := range map[string]nats.MsgHandler{poolSubject(f.config.Group): f.invite, reportSubject(f.config.Run): f.receive} {
		subscription, err := f.config.Conn.Listen(subject, handle)
		if err != nil {
			return tally, err
		}
		defer func() { _ = subscription.Unsubscribe() }()
	}
	if err = f.awaitEnrolment(ctx); err == nil && ctx.Err() == nil {
		var watcher sync.WaitGroup
		watcher.Go(func() {
			for pause(ctx) {
				f.local.Supervise(f.noticeSilences)
			}
		})
		tally, err = f.local.Run(ctx, supervisor)
		f.end(nil)
		watcher.Wait()
	}
	tally.Add(f.release())
	if f.config.Children != nil {
		f.config.Children.stopAll()
	}
	return tally, err
}

// release ends the members' part in the run, and adds up what they counted.
func (f *Fleet) release() (total transport.Tally) {
	for deadline := time.Now().Add(silenceLimit(f.roundTrip)); ; {
		f.mu.Lock()
		f.over = true
		for _, r := range f.enrolled {
			f.push(r.Member, answer{Released: true})
		}
		f.enrolled = nil
		waiting := false
		for _, a := range f.assignments {
			if a.child != nil {
				a.child.signal(false)
			}
			if a.holder != nil && !f.final[a.holder.Member] {
				waiting = true
				f.push(a.holder.Member, answer{Released: true})
			}
		}
		f.mu.Unlock()
		if !waiting || time.Now().After(deadline) {
			break
		}
		f.await(context.Background())
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	for member, tally := range f.tallies {
		tally.Incomplete = !f.final[member]
		total.Add(tally)
	}
	return total
}

func (f *Fleet) await(ctx context.Context) {
	select {
	case <-f.changed:
	case <-time.After(heartbeat):
	case <-ctx.Done():
	}
}

func (f *Fleet) wake() {
	select {
	case f.changed <- struct{}{}:
	default:
	}
}

func (f *Fleet) seal(a answer) []byte {
	a.Version, a.Run = protocol.WireVersion, f.config.Run
	return encode(a)
}

// push spares a member the wait for its next report, which brings the same answer if this is lost.
func (f *Fleet) push(member string, a answer) { f.send(memberSubject(f.config.Run, member), a) }

func (f *Fleet) send(subject string, a answer) {
	if err := f.config.Conn.Send(subject, "", f.seal(a)); err != nil {
		f.fail(fmt.Errorf("sending a process its share of the network: %w (use more agents)", err))
	}
}
