package explore

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// A lane is the messages from one router to another that keep their order: hellos and updates,
// announcements, probes, or rates.
type lane uint8

// laneSet has a bit for each lane.
type laneSet uint64

func linkStateLane(from, to protocol.RouterID) lane { return lane(4 * (from*routers + to)) }

func announcementLane(from, to protocol.RouterID) lane { return linkStateLane(from, to) + 1 }

func probeLane(from, to protocol.RouterID) lane { return linkStateLane(from, to) + 2 }

func rateLane(from, to protocol.RouterID) lane { return linkStateLane(from, to) + 3 }

func laneOf(m wire.Message) lane {
	switch m.Body.Kind() {
	case protocol.KindAnnouncements:
		return announcementLane(m.From, m.To)
	case protocol.KindProbes:
		return probeLane(m.From, m.To)
	case protocol.KindRates:
		return rateLane(m.From, m.To)
	}
	return linkStateLane(m.From, m.To)
}

// unnumbered is a router whose batches have no numbers and need no acknowledgements,
// so that states which differ only in how many batches it took to reach them are one. The search must
// deliver them in order, as the reliable channels do whatever is lost, repeated or overtaken.
//
// Only announcements of D leave it. Destinations do not affect one another.
type unnumbered struct {
	machine.Machine
	// received is what the router has acknowledged.
	received map[channel]uint64
}

type channel struct {
	from    protocol.Address
	kind    protocol.Kind
	session uint64
}

func (u *unnumbered) Receive(now time.Duration, m wire.Message, out *machine.Effects) {
	switch body := m.Body.(type) {
	case *wire.Update:
		body = proto.CloneOf(body)
		m.Body, body.Number = body, u.received[channel{m.From, protocol.KindUpdate, body.Session}]+1
	case *wire.Announcements:
		body = proto.CloneOf(body)
		m.Body, body.Number = body, u.received[channel{m.From, protocol.KindAnnouncements, body.Session}]+1
	case *wire.Probes:
		body = proto.CloneOf(body)
		m.Body, body.Number = body, u.received[channel{m.From, protocol.KindProbes, body.Session}]+1
	case *wire.Rates:
		body = proto.CloneOf(body)
		m.Body, body.Number = body, u.received[channel{m.From, protocol.KindRates, body.Session}]+1
	}
	u.Machine.Receive(now, m, out)
}

func (u *unnumbered) Tick(now time.Duration, out *machine.Effects) {
	var own machine.Effects
	u.Machine.Tick(now, &own)
	out.Events = append(out.Events, own.Events...)
	for _, m := range own.Messages {
		acknowledge := func(ack wire.Body) { u.Machine.Receive(now, wire.Message{From: m.To, To: m.From, Body: ack}, out) }
		switch body := m.Body.(type) {
		case *wire.Update:
			u.received[channel{m.To, protocol.KindUpdate, body.Session}] = body.Ack
			acknowledge(&wire.Ack{Session: body.Session, Through: body.Number})
			body.Number, body.Ack = 0, 0
		case *wire.Announcements:
			u.received[channel{m.To, protocol.KindAnnouncements, body.Session}] = body.Ack
			acknowledge(&wire.Announcements{Session: body.Session, Ack: body.Number})
			i := slices.IndexFunc(body.Versions, func(v *wire.Version) bool { return slices.Contains(v.Destinations, d) })
			if i < 0 {
				continue
			}
			body.Number, body.Ack, body.Versions = 0, 0, body.Versions[i:i+1]
			body.Versions[0].Destinations = []protocol.RouterID{d}
		case *wire.Probes:
			if u.received[channel{m.To, protocol.KindProbes, body.Session}] = body.Ack; body.Number == 0 {
				continue
			}
			acknowledge(&wire.Probes{Session: body.Session, Ack: body.Number})
			body.Number, body.Ack = 0, 0
		case *wire.Rates:
			if u.received[channel{m.To, protocol.KindRates, body.Session}] = body.Ack; body.Number == 0 {
				continue
			}
			acknowledge(&wire.Rates{Session: body.Session, Ack: body.Number})
			body.Number, body.Ack = 0, 0
		case *wire.Ack:
			u.received[channel{m.To, protocol.KindUpdate, body.Session}] = body.Through
			continue
		}
		out.Messages = append(out.Messages, m)
	}
}
