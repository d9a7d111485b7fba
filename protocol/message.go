package protocol

import "google.golang.org/protobuf/proto"

// Message is a body on its way between two addresses.
type Message struct {
	From, To Address
	Body     Body
}

// Body is the content of a message.
type Body interface {
	proto.Message
	Kind() Kind
}

// Kind is the type of a message, on the wire and in message counts.
type Kind uint8

// The kinds of message. Their numbers are part of the wire format.
const (
	KindHello Kind = iota
	KindUpdate
	KindAck
	KindRates
	KindSignals
	KindClaim
	KindReport
	KindSurvey
	KindState
	KindCall
	KindTurn
	KindSlot
	KindBid
	KindPass
	KindGrant
	KindRevoke
	KindRelease
	KindHeartbeat
	KindStoreRequest
	KindStoreReply
	KindOffer
	KindPoll
	KindStatus
	KindRequests
	KindReceipt
	KindSkew
	// Kinds is the number of kinds.
	Kinds
)

var kinds = [Kinds]struct {
	name  string
	empty func() Body
}{
	KindHello:        {"hello", func() Body { return new(Hello) }},
	KindUpdate:       {"lsa", func() Body { return new(Update) }},
	KindAck:          {"ack", func() Body { return new(Ack) }},
	KindRates:        {"rate", func() Body { return new(Rates) }},
	KindSignals:      {"signal", func() Body { return new(Signals) }},
	KindRequests:     {"request", func() Body { return new(Requests) }},
	KindReceipt:      {"receipt", func() Body { return new(Receipt) }},
	KindClaim:        {"claim", func() Body { return new(Claim) }},
	KindReport:       {"report", func() Body { return new(Report) }},
	KindSurvey:       {"survey", func() Body { return new(Survey) }},
	KindState:        {"state", func() Body { return new(State) }},
	KindCall:         {"call", func() Body { return new(Call) }},
	KindTurn:         {"turn", func() Body { return new(Call) }},
	KindSlot:         {"slot", func() Body { return new(Slot) }},
	KindSkew:         {"skew", func() Body { return new(Skew) }},
	KindBid:          {"bid", func() Body { return new(Bid) }},
	KindPass:         {"pass", func() Body { return new(Bid) }},
	KindGrant:        {"grant", func() Body { return new(Grant) }},
	KindRevoke:       {"revoke", func() Body { return new(Revoke) }},
	KindRelease:      {"release", func() Body { return new(Release) }},
	KindHeartbeat:    {"heartbeat", func() Body { return new(Heartbeat) }},
	KindStoreRequest: {"store-request", func() Body { return new(StoreRequest) }},
	KindStoreReply:   {"store-reply", func() Body { return new(StoreReply) }},
	KindOffer:        {"offer", func() Body { return new(Offer) }},
	KindPoll:         {"poll", func() Body { return new(Poll) }},
	KindStatus:       {"status", func() Body { return new(Status) }},
}

func (k Kind) String() string { return kinds[k].name }

// IsPeer reports whether routers and coordinators exchange this kind among
// themselves, and not with the store or the observer.
func (k Kind) IsPeer() bool { return k <= KindHeartbeat }

// Kind implements Body.
func (x *Bid) Kind() Kind {
	if len(x.Moves) == 0 {
		return KindPass
	}
	return KindBid
}

// Kind implements Body.
func (*Hello) Kind() Kind { return KindHello }

// Kind implements Body.
func (*Update) Kind() Kind { return KindUpdate }

// Kind implements Body.
func (*Ack) Kind() Kind { return KindAck }

// Kind implements Body.
func (*Rates) Kind() Kind { return KindRates }

// Kind implements Body.
func (*Claim) Kind() Kind { return KindClaim }

// Kind implements Body.
func (*Report) Kind() Kind { return KindReport }

// Kind implements Body.
func (*Survey) Kind() Kind { return KindSurvey }

// Kind implements Body.
func (*State) Kind() Kind { return KindState }

// Kind implements Body.
func (x *Call) Kind() Kind {
	if x.Stops > 0 {
		return KindTurn
	}
	return KindCall
}

// Kind implements Body.
func (*Grant) Kind() Kind { return KindGrant }

// Kind implements Body.
func (*Revoke) Kind() Kind { return KindRevoke }

// Kind implements Body.
func (*Release) Kind() Kind { return KindRelease }

// Kind implements Body.
func (*Heartbeat) Kind() Kind { return KindHeartbeat }

// Kind implements Body.
func (*StoreRequest) Kind() Kind { return KindStoreRequest }

// Kind implements Body.
func (*StoreReply) Kind() Kind { return KindStoreReply }

// Kind implements Body.
func (*Offer) Kind() Kind { return KindOffer }

// Kind implements Body.
func (*Poll) Kind() Kind { return KindPoll }

// Kind implements Body.
func (*Status) Kind() Kind { return KindStatus }

// Kind implements Body.
func (*Signals) Kind() Kind { return KindSignals }

// Kind implements Body.
func (*Requests) Kind() Kind { return KindRequests }

// Kind implements Body.
func (*Receipt) Kind() Kind { return KindReceipt }

// Kind implements Body.
func (*Slot) Kind() Kind { return KindSlot }

// Kind implements Body.
func (*Skew) Kind() Kind { return KindSkew }

// CrossesALink reports whether a message between two routers takes the link between them, and
// not the management network.
func (m Message) CrossesALink() bool {
	update, isUpdate := m.Body.(*Update)
	return m.Body.Kind() != KindTurn && (!isUpdate || update.Session != 0)
}
