package coordinator

import (
	"slices"

	"github.com/spillway-te/spillway/internal/core/lsdb"
	"github.com/spillway-te/spillway/internal/core/machine"
	"github.com/spillway-te/spillway/internal/core/scoring"
	"github.com/spillway-te/spillway/internal/core/wire"
	"github.com/spillway-te/spillway/protocol"
)

// maxOpen keeps the ledger well under the size of one message to the store.
const maxOpen = 6000

// offer is one move of one bid.
type offer struct {
	router protocol.RouterID
	round  uint64
	move   *wire.Move
	rank   scoring.Rank
}

// award grants the bids that are safe and still worth making, best first, and
// returns how many it granted, and what they gain in all.
func (d *domain) award(view *lsdb.View) (granted int, gain float64) {
	t := d.term
	if d.open == 0 {
		d.ceiling = view.Peak
	}
	books := d.openLedger(view)
	for _, o := range d.offers() {
		if d.movesLeft() == 0 || d.budget == 0 && d.call.Trigger == nil || granted > 0 && (d.allowsOneMove() || len(t.open) >= maxOpen) {
			break
		}
		var route tracing
		switch {
		case t.settings.Token == machine.TokenNone:
		case d.call.Trigger != nil:
			// An LSP's path is explicit, and each of its routers admits it or not.
			if o.move.Lsp == 0 || d.tree(o.move.Destination).open > 0 {
				continue
			}
		default:
			move, ok := entry{o.router, o.move.Destination, o.move.Gain[0]}, false
			if route, ok = d.trace(o); !ok || !d.allows(move) {
				continue
			}
			benefit := books.benefit(route)
			if !books.admits(route, o.move.Score, benefit) {
				continue
			}
			if d.countWays(o, &route); d.tree(move.destination).meetsAMove(&route) {
				continue
			}
			gain += benefit
			books.enter(route.Shift)
			d.noteMove(move, granted == 0)
		}
		t.grant(d, o, route)
		if granted++; d.call.Trigger == nil {
			d.budget--
		}
	}
	return granted, gain
}

func (d *domain) allowsOneMove() bool {
	token := d.term.settings.Token
	return token == machine.TokenGlobal || token.TakesTurns() || token != machine.TokenNone && d.call.Trigger != nil
}

func (d *domain) offers() []offer {
	var offers []offer
	for _, member := range d.topology.Members {
		bid := d.bids[member]
		for _, move := range bid.GetMoves() {
			rank := scoring.RankOf(move.Score, d.call.Salt, member, move.Destination, move.Gain[0])
			offers = append(offers, offer{member, bid.Round, move, rank})
		}
	}
	slices.SortFunc(offers, func(a, b offer) int { return a.rank.Compare(b.rank) })
	return offers
}
