package linkstate

import (
	"time"

	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// Under broadcast flooding a router publishes all but its link advertisements to every other at
// once, and the broker fans them out. Nothing acknowledges them. Instead hellos carry a digest of
// the database, and neighbours that differ twice in a row exchange what they have.

func (s *speaker) tickBroadcast(out *machine.Effects) {
	if s.unpublished != nil {
		out.Send(s.self, protocol.Broadcast, s.unpublished.Update)
		s.unpublished = nil
	}
}

func (s *speaker) receiveBroadcast(update *wire.Update) {
	for lsa := range s.database.Unbundle(update) {
		if lsa.Router() != s.self && !lsa.IsLinks() {
			s.database.Install(lsa)
		}
	}
}

// digest is zero unless hellos need it.
func (s *speaker) digest() uint64 {
	if s.settings.Flood != machine.FloodBroadcast || s.topology == nil {
		return 0
	}
	return s.database.FullDigest(s.topology)
}

func (s *speaker) compareDatabases(now time.Duration, n *neighbour, digest uint64) {
	differed := n.differs
	if n.differs = n.session != 0 && digest != s.digest(); n.differs && differed && n.sender.Idle() {
		n.differs = false
		s.exchangeDatabase(now, n)
	}
}
