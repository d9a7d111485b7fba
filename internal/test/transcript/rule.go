package transcript

import (
	"fmt"

	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

const (
	anyKind = protocol.Kinds
	anyone  = protocol.Broadcast
)

// selector picks messages by their envelope.
type selector struct {
	kind     protocol.Kind
	from, to protocol.Address
}

// rule stops the messages that it selects, and either keeps or loses them.
type rule struct {
	selector
	keeps bool
	kept  []wire.Message
}

func (s selector) matches(m wire.Message) bool {
	return (s.kind == anyKind || s.kind == m.Body.Kind()) && (s.from == anyone || s.from == m.From) && (s.to == anyone || s.to == m.To)
}

func (n *network) selector(words []string) (selector, error) {
	s := selector{kind: anyKind, from: anyone, to: anyone}
	for kind := range protocol.Kinds {
		if kind.String() == words[0] {
			s.kind = kind
		}
	}
	if s.kind == anyKind && words[0] != "all" {
		return s, fmt.Errorf("unknown kind of message %q", words[0])
	}
	values, err := options(words[1:], "from", "to")
	if err == nil && values["from"] != "" {
		s.from, err = n.address(values["from"])
	}
	if err == nil && values["to"] != "" {
		s.to, err = n.address(values["to"])
	}
	return s, err
}
