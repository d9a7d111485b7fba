package transport

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/protocol"
)

// NATS is the transport in real time: the host that also has the supervisor.
type NATS struct {
	*Host
	// supervising is held around every call of the supervisor.
	supervising sync.Mutex
	// supervisor is nil before and after the run.
	supervisor Supervisor
}

// NewNATS returns the transport for one run.
func NewNATS(config HostConfig) *NATS {
	n := &NATS{}
	n.Host = NewHost(config, n.witness)
	return n
}

// Run implements Transport.
func (n *NATS) Run(ctx context.Context, supervisor Supervisor) (Tally, error) {
	n.supervising.Lock()
	err := n.Open(ctx)
	n.supervisor = supervisor
	n.supervising.Unlock()
	if err == nil {
		observer := newWorker(protocol.Observer, 1, supervisor)
		observer.guard = &n.supervising
		n.launch(observer)
		<-n.Done()
	}
	n.supervising.Lock()
	elapsed := n.clock.real()
	n.supervisor = nil
	n.supervising.Unlock()
	err = errors.Join(err, n.Close())
	tally := n.Tally()
	tally.Elapsed = elapsed
	return tally, err
}

// Supervise calls a function with the supervisor to itself, if the run is under way.
func (n *NATS) Supervise(use func(now time.Duration, supervisor Supervisor)) {
	n.supervising.Lock()
	defer n.supervising.Unlock()
	if n.supervisor == nil {
		return
	}
	if use != nil {
		use(n.clock.real(), n.supervisor)
		if observer := n.slot(protocol.Observer).Load(); observer != nil {
			observer.wakeUp()
		}
	}
	if n.supervisor.Done() {
		n.finish(nil)
	}
}

func (n *NATS) witness(_ context.Context, address protocol.Address, incarnation uint32, events []machine.Event) {
	if address == protocol.Observer {
		n.Supervise(nil)
		return
	}
	n.Supervise(func(now time.Duration, supervisor Supervisor) {
		// A machine that crashed in mid-step never took that step.
		if n.Incarnation(address) == incarnation {
			supervisor.Witness(now, address, events)
		}
	})
}
