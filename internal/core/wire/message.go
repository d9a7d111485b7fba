package wire

import (
	"google.golang.org/protobuf/proto"

	"github.com/spillway-te/spillway/protocol"
)

// Message is a body on its way between two addresses.
type Message struct {
	From, To protocol.Address
	Body     Body
}

// Body is the content of a message.
type Body interface {
	proto.Message
	Kind() protocol.Kind
}

var emptyBodies = [protocol.Kinds]func() Body{
	protocol.KindHello:         func() Body { return new(Hello) },
	protocol.KindUpdate:        func() Body { return new(Update) },
	protocol.KindAck:           func() Body { return new(Ack) },
	protocol.KindRates:         func() Body { return new(Rates) },
	protocol.KindSignals:       func() Body { return new(Signals) },
	protocol.KindRequests:      func() Body { return new(Requests) },
	protocol.KindReceipt:       func() Body { return new(Receipt) },
	protocol.KindClaim:         func() Body { return new(Claim) },
	protocol.KindReport:        func() Body { return new(Report) },
	protocol.KindSurvey:        func() Body { return new(Survey) },
	protocol.KindState:         func() Body { return new(State) },
	protocol.KindCall:          func() Body { return new(Call) },
	protocol.KindTurn:          func() Body { return new(Call) },
	protocol.KindSlot:          func() Body { return new(Slot) },
	protocol.KindSkew:          func() Body { return new(Skew) },
	protocol.KindCarrier:       func() Body { return new(Carrier) },
	protocol.KindAnnouncements: func() Body { return new(Announcements) },
	protocol.KindProbes:        func() Body { return new(Probes) },
	protocol.KindBid:           func() Body { return new(Bid) },
	protocol.KindPass:          func() Body { return new(Bid) },
	protocol.KindGrant:         func() Body { return new(Grant) },
	protocol.KindRevoke:        func() Body { return new(Revoke) },
	protocol.KindRelease:       func() Body { return new(Release) },
	protocol.KindHeartbeat:     func() Body { return new(Heartbeat) },
	protocol.KindStoreRequest:  func() Body { return new(StoreRequest) },
	protocol.KindStoreReply:    func() Body { return new(StoreReply) },
	protocol.KindOffer:         func() Body { return new(Offer) },
	protocol.KindPoll:          func() Body { return new(Poll) },
	protocol.KindStatus:        func() Body { return new(Status) },
}

// Kind implements Body.
func (x *Bid) Kind() protocol.Kind {
	if len(x.Moves) == 0 {
		return protocol.KindPass
	}
	return protocol.KindBid
}

// Kind implements Body.
func (*Hello) Kind() protocol.Kind { return protocol.KindHello }

// Kind implements Body.
func (*Update) Kind() protocol.Kind { return protocol.KindUpdate }

// Kind implements Body.
func (*Ack) Kind() protocol.Kind { return protocol.KindAck }

// Kind implements Body.
func (*Rates) Kind() protocol.Kind { return protocol.KindRates }

// Kind implements Body.
func (*Claim) Kind() protocol.Kind { return protocol.KindClaim }

// Kind implements Body.
func (*Report) Kind() protocol.Kind { return protocol.KindReport }

// Kind implements Body.
func (*Survey) Kind() protocol.Kind { return protocol.KindSurvey }

// Kind implements Body.
func (*State) Kind() protocol.Kind { return protocol.KindState }

// Kind implements Body.
func (x *Call) Kind() protocol.Kind {
	if x.Stops > 0 {
		return protocol.KindTurn
	}
	return protocol.KindCall
}

// Kind implements Body.
func (*Grant) Kind() protocol.Kind { return protocol.KindGrant }

// Kind implements Body.
func (*Revoke) Kind() protocol.Kind { return protocol.KindRevoke }

// Kind implements Body.
func (*Release) Kind() protocol.Kind { return protocol.KindRelease }

// Kind implements Body.
func (*Heartbeat) Kind() protocol.Kind { return protocol.KindHeartbeat }

// Kind implements Body.
func (*StoreRequest) Kind() protocol.Kind { return protocol.KindStoreRequest }

// Kind implements Body.
func (*StoreReply) Kind() protocol.Kind { return protocol.KindStoreReply }

// Kind implements Body.
func (*Offer) Kind() protocol.Kind { return protocol.KindOffer }

// Kind implements Body.
func (*Poll) Kind() protocol.Kind { return protocol.KindPoll }

// Kind implements Body.
func (*Status) Kind() protocol.Kind { return protocol.KindStatus }

// Kind implements Body.
func (*Signals) Kind() protocol.Kind { return protocol.KindSignals }

// Kind implements Body.
func (*Requests) Kind() protocol.Kind { return protocol.KindRequests }

// Kind implements Body.
func (*Receipt) Kind() protocol.Kind { return protocol.KindReceipt }

// Kind implements Body.
func (*Slot) Kind() protocol.Kind { return protocol.KindSlot }

// Kind implements Body.
func (*Skew) Kind() protocol.Kind { return protocol.KindSkew }

// Kind implements Body.
func (*Carrier) Kind() protocol.Kind { return protocol.KindCarrier }

// Kind implements Body.
func (*Announcements) Kind() protocol.Kind { return protocol.KindAnnouncements }

// Kind implements Body.
func (*Probes) Kind() protocol.Kind { return protocol.KindProbes }

// CrossesALink reports whether a message between two routers takes the link between them, and
// not the management network.
func (m Message) CrossesALink() bool {
	update, isUpdate := m.Body.(*Update)
	return m.Body.Kind() != protocol.KindTurn && (!isUpdate || update.Session != 0)
}
