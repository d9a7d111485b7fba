// Package order decides when an entry may follow a change of topology without making a loop.
//
// Every entry has a version, which only rises and which the router announces to its neighbours.
// An entry may take new next hops only by taking a higher version, and no higher than all of those
// hops have announced. So versions never fall along a path, and a loop would lie within one version.
// But a router takes a version before anyone in that version points to it, so taking one closes no
// loop. Announcements that are lost or late only delay.
package order

import (
	"cmp"
	"slices"
	"time"

	"github.com/spillway-te/spillway/agent/internal/node"
	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/reliable"
	"github.com/spillway-te/spillway/protocol"
)

// rememberedDigests bounds how far a destination's version may lag behind a restarted router's own news.
const rememberedDigests = 256

// version is a wire.Version, less its destinations. Versions are shared, and must not be changed.
type version struct {
	incarnation   uint32
	epoch, digest uint64
}

func (v *version) compare(other *version) int {
	return cmp.Or(cmp.Compare(v.incarnation, other.incarnation), cmp.Compare(v.epoch, other.epoch))
}

var noVersion = &version{}

// Order holds the versions of one router's entries, and those that its neighbours have announced.
type Order struct {
	node *node.Node
	// versions is by destination, and nil while all have the same one.
	versions []*version
	same     *version
	// epoch is that of the database when the router last computed its topology.
	epoch      uint64
	sawRestart bool
	// held are the digests that the database has had since a restart. They name only incarnations: while
	// several links flap, two routers may never hold the same advertisements.
	held []uint64
	// exchanges is by port.
	exchanges []exchange
	// news holds the destinations for which a neighbour has announced something since TakeNews.
	news reliable.Set
}

// New returns the order of a router that has no routes.
func New(n *node.Node) *Order {
	return &Order{node: n, same: noVersion, exchanges: make([]exchange, len(n.Ports))}
}

// Epoch is the highest that an entry can have until the router computes its topology again.
func (o *Order) Epoch() uint64 { return o.epoch }

// NoteLinks is told whenever the database has news of links.
func (o *Order) NoteLinks() {
	if _, digest := o.node.Database.Epoch(); o.node.Incarnation > 1 && !slices.Contains(o.held, digest) {
		o.held = append(o.held[max(len(o.held)-rememberedDigests+1, 0):], digest)
	}
}

// FollowTopology issues a new version of the routes toward this router.
func (o *Order) FollowTopology(now time.Duration) {
	epoch, digest := o.node.Database.Epoch()
	own := &version{o.node.Incarnation, epoch, digest}
	o.sawRestart = o.sawRestart || slices.ContainsFunc(o.node.Topology.Members, func(member protocol.RouterID) bool { return o.node.Topology.Incarnation(member) > 1 })
	if o.epoch = epoch; o.Applies() {
		o.take(now, o.node.ID, own)
		return
	}
	// Until the run begins nothing is forwarded, and it begins only once all routers have one database.
	o.versions, o.same = nil, own
}

func (o *Order) versionOf(destination protocol.RouterID) *version {
	if o.versions == nil {
		return o.same
	}
	return o.versions[destination]
}

// Applies is false while the first tables are being made. A process that is replaced even then brings routers that wait for announcements.
func (o *Order) Applies() bool { return o.node.Running || o.sawRestart }

// IsSettled reports whether an entry has been set for the router's present topology. It then changes only under a grant.
func (o *Order) IsSettled(destination protocol.RouterID) bool {
	v := o.versionOf(destination)
	return v.epoch == o.epoch && v.incarnation == o.node.Topology.Incarnation(destination)
}

// Advance gives an entry a higher version if the hops that it is to take allow one, and reports whether it did.
func (o *Order) Advance(now time.Duration, destination protocol.RouterID, entry lsdb.Entry) bool {
	// A version above the router's own epoch would leave no higher one for when it catches up. Taking
	// less than its hops have announced keeps a link that flaps for ever from starving it.
	incarnation := o.node.Topology.Incarnation(destination)
	lowest := &version{incarnation: incarnation, epoch: o.epoch}
	for _, hop := range entry {
		announced := o.announced(hop.Via, destination)
		if order := announced.compare(lowest); order < 0 || order == 0 && announced.digest != 0 {
			lowest = announced
		}
	}
	current := o.versionOf(destination)
	if lowest.incarnation != incarnation || lowest.compare(current) <= 0 || current == noVersion && !o.isSinceRestart(lowest) {
		return false
	}
	o.take(now, destination, lowest)
	return true
}

// isSinceRestart reports whether a version is higher than any that an earlier incarnation of this
// router can have announced, on the strength of which a neighbour may still point here. It is if the
// destination issued it from a database that held this incarnation's links.
func (o *Order) isSinceRestart(v *version) bool {
	return o.node.Incarnation == 1 || slices.Contains(o.held, v.digest)
}

func (o *Order) take(now time.Duration, destination protocol.RouterID, v *version) {
	if o.versions == nil {
		o.versions = slices.Repeat([]*version{o.same}, o.node.Settings.Routers)
	}
	o.versions[destination] = v
	for port := range o.exchanges {
		if o.node.Ports[port].Neighbour != destination {
			o.announce(now, port, destination)
		}
	}
}

// TakeNews returns the destinations for which an entry may now be able to advance.
func (o *Order) TakeNews() (destinations []protocol.RouterID) {
	for o.news.Len() > 0 {
		destinations = append(destinations, o.news.Take())
	}
	return destinations
}
