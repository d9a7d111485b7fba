package protocol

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
	KindCarrier
	KindAnnouncements
	KindProbes
	// Kinds is the number of kinds.
	Kinds
)

var kindNames = [Kinds]string{
	KindHello:         "hello",
	KindUpdate:        "lsa",
	KindAck:           "ack",
	KindRates:         "rate",
	KindSignals:       "signal",
	KindRequests:      "request",
	KindReceipt:       "receipt",
	KindClaim:         "claim",
	KindReport:        "report",
	KindSurvey:        "survey",
	KindState:         "state",
	KindCall:          "call",
	KindTurn:          "turn",
	KindSlot:          "slot",
	KindSkew:          "skew",
	KindCarrier:       "carrier",
	KindAnnouncements: "announce",
	KindProbes:        "probe",
	KindBid:           "bid",
	KindPass:          "pass",
	KindGrant:         "grant",
	KindRevoke:        "revoke",
	KindRelease:       "release",
	KindHeartbeat:     "heartbeat",
	KindStoreRequest:  "store-request",
	KindStoreReply:    "store-reply",
	KindOffer:         "offer",
	KindPoll:          "poll",
	KindStatus:        "status",
}

// String is the name under which a result counts the kind, and a fault file selects it.
func (k Kind) String() string { return kindNames[k] }

// IsPeer reports whether routers and coordinators exchange this kind among
// themselves, and not with the store or the observer.
func (k Kind) IsPeer() bool { return k <= KindHeartbeat || k == KindAnnouncements || k == KindProbes }
