package broker

import "github.com/nats-io/nats-server/v2/server"

// Stats are a server's own counters.
type Stats struct {
	Connections, Peers, BucketsLed int
	Messages, Bytes, SlowConsumers int64
}

// Stats leaves at zero whatever a server that is shutting down cannot tell.
func (s *Server) Stats() (stats Stats) {
	if v, err := s.Varz(nil); err == nil {
		stats = Stats{Connections: v.Connections, Peers: v.Remotes, Messages: v.OutMsgs, Bytes: v.OutBytes, SlowConsumers: v.SlowConsumers}
	}
	if js, err := s.Jsz(&server.JSzOptions{Accounts: true, Streams: true, StreamLeaderOnly: true}); err == nil {
		for _, account := range js.AccountDetails {
			stats.BucketsLed += len(account.Streams)
		}
	}
	return stats
}
