package observer

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// maxRequestsPerBatch keeps a batch well under the transport's limit.
const maxRequestsPerBatch = 1024

// requestSchedule brings each request for an LSP to its ingress router, and ends it when its time is up.
// An LSP's ID is its place in the list, from one.
type requestSchedule struct {
	// opened is when the requests' clock began: at the first reconciliation, so that the
	// first request finds a coordinator. It is Never until then.
	opened   time.Duration
	schedule []scheduledRequest
	// wanted holds the LSPs that have been requested and neither blocked nor ended.
	wanted  map[uint64]bool
	streams map[protocol.RouterID]*requestStream
}

type scheduledRequest struct {
	at  time.Duration
	lsp uint64
	end bool
}

// requestStream is the stream of requests to one incarnation of an ingress router.
type requestStream struct {
	unsent []*wire.Request
	sender reliable.Sender[*wire.Requests]
}

func (o *Observer) planRequests() {
	o.requestSchedule = requestSchedule{opened: machine.Never, wanted: map[uint64]bool{}, streams: map[protocol.RouterID]*requestStream{}}
	seconds := func(s float64) time.Duration { return time.Duration(math.Round(s * float64(time.Second))) }
	for i, r := range o.Requests {
		o.schedule = append(o.schedule, scheduledRequest{at: seconds(r.Time), lsp: uint64(i + 1)})
		if r.Duration > 0 {
			o.schedule = append(o.schedule, scheduledRequest{seconds(r.Time) + seconds(r.Duration), uint64(i + 1), true})
		}
	}
	slices.SortStableFunc(o.schedule, func(a, b scheduledRequest) int { return cmp.Compare(a.at, b.at) })
}

func (o *Observer) nextRequestAt() time.Duration {
	if len(o.schedule) == 0 || o.opened == machine.Never {
		return machine.Never
	}
	return o.opened + o.schedule[0].at
}

func (o *Observer) tickRequests(now time.Duration, out *machine.Effects) {
	for ; now >= o.nextRequestAt(); o.schedule = o.schedule[1:] {
		o.issue(now, o.schedule[0])
	}
	for _, ingress := range slices.Sorted(maps.Keys(o.streams)) {
		stream := o.streams[ingress]
		for _, batch := range stream.sender.Overdue(now, o.timing) {
			out.Send(protocol.Observer, ingress, batch)
		}
		for len(stream.unsent) > 0 && !stream.sender.Full() {
			size := min(len(stream.unsent), maxRequestsPerBatch)
			batch := &wire.Requests{Incarnation: o.injector.Incarnation(ingress), Number: stream.sender.Next(), Requests: stream.unsent[:size:size]}
			stream.unsent = stream.unsent[size:]
			stream.sender.Sent(now, batch, o.timing)
			out.Send(protocol.Observer, ingress, batch)
		}
	}
}

func (o *Observer) issue(now time.Duration, due scheduledRequest) {
	r := o.Requests[due.lsp-1]
	note := func(state machine.LSPState) {
		o.record(now, o.translate(protocol.Observer, machine.Event{Type: machine.EventLSP, LSP: due.lsp, State: state, Router: r.Source, Destination: r.Target}))
	}
	if o.lastProgress = now; !due.end {
		note(machine.LSPRequested)
		o.wanted[due.lsp] = true
	}
	switch up := o.injector.IsUp(r.Source); {
	case !o.wanted[due.lsp]:
	case up && due.end:
		o.request(r.Source, &wire.Request{Lsp: due.lsp, End: true})
	case up:
		o.request(r.Source, o.requestFor(due.lsp))
	case due.end:
		note(machine.LSPEnded)
	default:
		note(machine.LSPBlocked)
	}
	if due.end {
		delete(o.wanted, due.lsp)
	}
}

// requestFor rounds the bandwidth down, so that requests that fill a link exactly all fit.
func (o *Observer) requestFor(lsp uint64) *wire.Request {
	r := o.Requests[lsp-1]
	return &wire.Request{
		Lsp: lsp, Target: r.Target, Path: r.Path, MaxHops: uint32(min(r.MaxHops, o.Settings.Routers)),
		Bandwidth: wire.Rate(min(r.Bandwidth/o.Quantum, float64(wire.MaxRate))),
	}
}

func (o *Observer) request(ingress protocol.RouterID, request *wire.Request) {
	if o.streams[ingress] == nil {
		o.streams[ingress] = &requestStream{}
	}
	o.streams[ingress].unsent = append(o.streams[ingress].unsent, request)
}

// followFault asks a restarted ingress router again for the LSPs that it has forgotten.
func (o *Observer) followFault(now time.Duration, e *eventlog.Event) {
	for _, name := range e.Crashed {
		ingress, _ := o.Network.Find(name)
		delete(o.streams, protocol.RouterID(ingress))
		// An end that was on its way there is lost too.
		for _, lsp := range o.auditor.OpenLSPs(int32(ingress)) {
			if !o.wanted[lsp] {
				o.record(now, &eventlog.Event{Type: eventlog.LSP, LSP: lsp, State: string(machine.LSPEnded), Router: name})
			}
		}
	}
	for _, restart := range e.Restarted {
		ingress, _ := o.Network.Find(restart.Router)
		for _, lsp := range o.auditor.OpenLSPs(int32(ingress)) {
			request := o.requestFor(lsp)
			request.Resume = true
			o.request(protocol.RouterID(ingress), request)
		}
	}
}

func (o *Observer) receiveReceipt(now time.Duration, from protocol.Address, receipt *wire.Receipt) {
	if stream := o.streams[from]; stream != nil && receipt.Incarnation == o.injector.Incarnation(from) {
		stream.sender.Acknowledge(now, receipt.Through, o.timing)
	}
}

func (o *Observer) requestsDeadline() time.Duration {
	deadline := o.nextRequestAt()
	for _, stream := range o.streams {
		deadline = min(deadline, stream.sender.Deadline())
	}
	return deadline
}

func (o *Observer) requestsDone() bool {
	for _, stream := range o.streams {
		if len(stream.unsent) > 0 || !stream.sender.Idle() {
			return false
		}
	}
	return len(o.schedule) == 0
}
