package fleet

import (
	"maps"
	"slices"
	"time"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/protocol"
)

type recruit struct {
	report
	heard time.Time
}

// post is a share of the machines, and the member that holds it.
type post struct {
	role      Role
	addresses []protocol.Address
	orders    orders
	// amended is true if the orders have changed since they were last sent.
	amended bool
	// holder is nil while the post is vacant.
	holder *recruit
	// name is that of the last holder.
	name string
	// silent is true once the supervisor has been told so.
	silent bool
	// lost is true if machines that should be up went with the last holder.
	lost bool
	// batches holds the number of each machine's last batch.
	batches map[protocol.Address]uint64
	child   *child
}

// ordersFor returns nil if the holder has them already.
func (f *Fleet) ordersFor(p *post) *orders {
	if p.holder.Obeyed >= p.orders.Number {
		return nil
	}
	o := &orders{Number: p.orders.Number, Up: maps.Clone(p.orders.Up), Paused: maps.Clone(p.orders.Paused), Rules: f.rules}
	if p.holder.Obeyed == 0 {
		o.Share = &Share{Settings: f.config.Settings, Ports: map[protocol.Address][]lsdb.Port{}}
		for _, address := range p.addresses {
			if o.Share.Ports[address] = nil; p.role == Agent {
				o.Share.Ports[address] = f.config.Ports[address]
			}
		}
	}
	return o
}

func (f *Fleet) heldBy(member string) *post {
	if i := slices.IndexFunc(f.posts, func(p *post) bool { return p.holder != nil && p.holder.Member == member }); i >= 0 {
		return f.posts[i]
	}
	return nil
}
