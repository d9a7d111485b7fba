package lsdb

import (
	"testing"

	"github.com/spillway-te/spillway/internal/core/wire"
)

func TestSharesFollowTheWeightsAndAddUpExactly(t *testing.T) {
	entry := Entry{{Via: 2, Weight: 1}, {Via: 5, Weight: 255}, {Via: 7, Weight: 3}}
	for _, rate := range []wire.Rate{0, 1, 258, 259, 1_000_003, wire.MaxRate, 1 << 62} {
		var total wire.Rate
		for _, hop := range entry {
			share, least := entry.Share(rate, hop.Via), rate/259*wire.Rate(hop.Weight)
			if total += share; share < least || share > least+wire.Rate(hop.Weight) {
				t.Errorf("%d of %d leaves by a hop of weight %d", share, rate, hop.Weight)
			}
		}
		if total != rate || entry.Share(rate, 3) != 0 {
			t.Errorf("the shares of %d add up to %d, and %d takes no hop", rate, total, entry.Share(rate, 3))
		}
	}
	if entry.Heaviest() != 5 || Entry(nil).Heaviest() != -1 {
		t.Errorf("the heaviest hops are %d and %d", entry.Heaviest(), Entry(nil).Heaviest())
	}
}
