package fleet

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/internal/transport"
	"github.com/spillway-te/spillway/protocol"
)

// Role is the kind of machine that a member hosts.
type Role string

// The roles.
const (
	Agent       Role = "agent"
	Coordinator Role = "coordinator"
)

const (
	// DefaultGroup is the pool of members that a run draws on unless told otherwise.
	DefaultGroup = "default"
	// heartbeat is how often a member reports, and how long it waits for an answer from nearby.
	heartbeat = 200 * time.Millisecond
	// maxRouters bounds what a member allocates on the word of a message.
	maxRouters = 1 << 15
)

var subjectToken = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// CheckGroup refuses a name that cannot be part of a NATS subject.
func CheckGroup(group string) error {
	if !subjectToken.MatchString(group) {
		return fmt.Errorf("the group %q may only have letters, digits, - and _, and 64 at most", group)
	}
	return nil
}

func poolSubject(group string) string { return "spillway.pool." + group }

func reportSubject(run string) string { return "spillway." + run + ".desk" }

func memberSubject(run, member string) string { return "spillway." + run + ".member." + member }

// report is all that a member ever says: to the pool when it is free, and then to its run.
// The JSON keys, like the subjects, are part of [protocol.WireVersion].
type report struct {
	Version int
	// Member is new for every run that a process joins. Name is for people.
	Member, Name string
	Role         Role
	// Applied is the number of the newest desired state that has been applied.
	Applied uint64 `json:"Obeyed"`
	Tally   transport.Tally
	Batch   *batch `json:",omitempty"`
	// RoundTrip is the recent time to the run and back, and MaxPayload the limit of the member's server.
	RoundTrip  time.Duration `json:",omitempty"`
	MaxPayload int64         `json:",omitempty"`
	// Trouble says why the member cannot reach the token's store for now.
	Trouble string `json:",omitempty"`
	// Leaving is true on the last report, whose tally is final.
	Leaving bool `json:",omitempty"`
	// Failure is the error that made the member leave, if one did.
	Failure string `json:",omitempty"`
}

// batch is some events of one incarnation of a machine, numbered from one.
type batch struct {
	Address     protocol.Address
	Incarnation uint32
	Number      uint64
	Events      []machine.Event
}

// answer is all that a run ever says. To the pool, it is an invitation.
type answer struct {
	Version int
	Run     string
	// Released ends the member's part in the run.
	Released bool `json:"Dismissed,omitempty"`
	// Stored acknowledges the report's batch.
	Stored  bool          `json:",omitempty"`
	Desired *desiredState `json:"Orders,omitempty"`
}

// desiredState says what should be, not what to do, so it can be lost or repeated.
type desiredState struct {
	Number uint64
	// Share comes until the member has applied one state.
	Share *Share `json:",omitempty"`
	// Up gives the incarnation of each machine that should be.
	Up     map[protocol.Address]uint32
	Paused map[protocol.Address]bool
	Rules  []transport.Rule
}

// Share is all that a process is told of the network: its own machines and their ports.
type Share struct {
	Settings *machine.Settings
	Ports    map[protocol.Address][]lsdb.Port
	// Wiring is for the process's transport, which delays what its machines send.
	Wiring transport.Wiring `json:",omitzero"`
	// MaxPayload is the smallest limit of any process's server.
	MaxPayload int64
}

func encode(message any) []byte {
	// These types hold nothing that JSON cannot, since capacities are finite.
	data, _ := json.Marshal(message)
	return data
}

var errVersion = errors.New("the message is from another version of Spillway")

func decodeReport(data []byte, routers int) (r report, err error) {
	switch err = json.Unmarshal(data, &r); {
	case err != nil:
		return r, err
	case r.Version != protocol.WireVersion:
		return r, errVersion
	case !subjectToken.MatchString(r.Member) || r.Role != Agent && r.Role != Coordinator:
		return r, errors.New("the report names no member")
	case r.RoundTrip < 0 || r.RoundTrip > time.Hour:
		return r, errors.New("the round trip is out of range")
	case r.Batch != nil && slices.ContainsFunc(r.Batch.Events, func(e machine.Event) bool { return !e.Fits(routers) }):
		return r, errors.New("an event is out of range")
	}
	return r, nil
}

func decodeAnswer(data []byte) (a answer, err error) {
	switch err = json.Unmarshal(data, &a); {
	case err != nil:
		return a, err
	case a.Version != protocol.WireVersion:
		return a, errVersion
	case !subjectToken.MatchString(a.Run):
		return a, errors.New("the answer names no run")
	case a.Desired == nil:
		return a, nil
	case slices.ContainsFunc(a.Desired.Rules, func(r transport.Rule) bool { return r.Delay < 0 || r.Delay == machine.Never }):
		return a, errors.New("a rule is out of range")
	case a.Desired.Share != nil:
		return a, a.Desired.Share.check()
	}
	return a, nil
}

func (s *Share) check() error {
	settings := s.Settings
	if settings == nil || settings.Routers < 1 || settings.Routers > maxRouters || settings.Coordinators > protocol.MaxCoordinators ||
		min(settings.Timing.Retry, settings.Timing.Lease, settings.Timing.Hello, settings.Timing.Dead, settings.Timing.Heartbeat, settings.Timing.Takeover) < time.Millisecond {
		return errors.New("the settings are out of range")
	}
	if slices.ContainsFunc(settings.Pairs, func(p [2]protocol.RouterID) bool {
		return p[0] == p[1] || min(p[0], p[1]) < 0 || int(max(p[0], p[1])) >= settings.Routers
	}) {
		return errors.New("a pair of routers is out of range")
	}
	for address, ports := range s.Ports {
		links := &wire.Advertisement{Origin: address, Part: &wire.Advertisement_Links{Links: lsdb.LinksOf(ports, func(int) uint64 { return 0 })}}
		if _, err := wire.DecodeAdvertisement(wire.MustMarshal(links), settings.Routers); err != nil && !protocol.IsCoordinator(address) {
			return fmt.Errorf("the ports of router %d are out of range", address)
		}
	}
	return s.Wiring.Check(settings.Routers)
}
