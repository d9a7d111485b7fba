package scoring

import "testing"

func TestALargeNetworkStopsGivingBackWhenLittleIsLeft(t *testing.T) {
	for routers, want := range map[int]int{10: 5, LargeNetwork: 3} {
		pass, rounds := NewPass(len(Exponents), routers), 0
		for _, overrides := range []int{1000, 100, 10, 1, 0} {
			if rounds++; pass.HasGivenBack(overrides) {
				break
			}
		}
		if rounds != want {
			t.Errorf("%d routers stop after %d rounds, not %d", routers, rounds, want)
		}
	}
}
