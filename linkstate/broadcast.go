package linkstate

import (
	"time"

	"github.com/spillway-te/spillway/protocol"
)

// Under broadcast flooding a router publishes all but its link advertisements to every other at
// once, and the broker fans them out. Nothing acknowledges them. Instead hellos carry a digest of
// the database, and neighbours that differ twice in a row exchange what they have.

func (s *Speaker) tickBroadcast(out *protocol.Effects) {
	if s.unpublished != nil {
		out.Send(s.self, protocol.Broadcast, s.unpublished)
		s.unpublished = nil
	}
}

func (s *Speaker) receiveBroadcast(update *protocol.Update) {
	for lsa := range s.database.cache.unbundle(update) {
		if lsa.origin() != s.self && lsa.part != linksPart {
			s.database.install(lsa)
		}
	}
}

// digest is zero unless hellos need it.
func (s *Speaker) digest() uint64 {
	if s.settings.Flood != protocol.FloodBroadcast || s.topology == nil {
		return 0
	}
	return s.database.FullDigest(s.topology)
}

func (s *Speaker) compareDatabases(now time.Duration, n *neighbour, digest uint64) {
	differed := n.differs
	if n.differs = n.session != 0 && digest != s.digest(); n.differs && differed && n.sender.Idle() {
		n.differs = false
		s.exchangeDatabase(now, n)
	}
}
