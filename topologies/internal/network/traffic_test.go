package network_test

import (
	"math"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func TestMirroringLeavesPairsListedBothWays(t *testing.T) {
	traffic := &network.Traffic{Demands: []network.Demand{{Source: 0, Target: 1, Rate: 5}, {Source: 0, Target: 2, Rate: 7}}}
	if !traffic.ListedOneWay() || traffic.Mirrored().ListedOneWay() {
		t.Error("one-way traffic is misjudged")
	}
	traffic.Demands = append(traffic.Demands, network.Demand{Source: 2, Target: 0, Rate: 1})
	check.Equal(t, traffic.Mirrored().Demands, []network.Demand{{Source: 0, Target: 1, Rate: 5}, {Source: 0, Target: 2, Rate: 7}, {Source: 1, Target: 0, Rate: 5}, {Source: 2, Target: 0, Rate: 1}})
}

func TestTrafficValidate(t *testing.T) {
	for want, demands := range map[string][]network.Demand{
		"demand 0: unknown router 14":      {{Source: 0, Target: 14, Rate: 1}},
		"demand 1: unknown router -1":      {{Source: 0, Target: 1, Rate: 1}, {Source: -1, Target: 1, Rate: 1}},
		`it leads from "3" to itself`:      {{Source: 3, Target: 3, Rate: 1}},
		"has rate 0":                       {{Source: 0, Target: 1, Rate: 0}},
		"has rate NaN":                     {{Source: 0, Target: 1, Rate: math.NaN()}},
		`from "2" to "1" is repeated`:      {{Source: 2, Target: 1, Rate: 1}, {Source: 0, Target: 1, Rate: 1}, {Source: 2, Target: 1, Rate: 1}},
		"demands are too large to add up ": {{Source: 0, Target: 1, Rate: 1e308}, {Source: 1, Target: 0, Rate: 1e308}},
	} {
		check.Error(t, (&network.Traffic{Demands: demands}).Validate(builtin.Network("nsfnet")), want)
	}
	check.Error(t, (*network.Traffic)(nil).Validate(builtin.Network("nsfnet")), "nil")
	check.Error(t, new(network.Traffic).Validate(nil), "no routers")

	unsorted := &network.Traffic{Demands: []network.Demand{{Source: 2, Target: 1, Rate: 1}, {Source: 0, Target: 1, Rate: 1}}}
	check.Equal(t, unsorted.Validate(builtin.Network("nsfnet")), nil)
	check.Equal(t, unsorted.Demands, []network.Demand{{Source: 2, Target: 1, Rate: 1}, {Source: 0, Target: 1, Rate: 1}})
}

func TestScaledCopies(t *testing.T) {
	traffic := &network.Traffic{Name: "t", Demands: []network.Demand{{Source: 0, Target: 1, Rate: 2}, {Source: 1, Target: 0, Rate: 6}}, Notes: []string{"note"}}
	check.Equal(t, traffic.Scaled(0.5), &network.Traffic{Name: "t", Demands: []network.Demand{{Source: 0, Target: 1, Rate: 1}, {Source: 1, Target: 0, Rate: 3}}, Notes: []string{"note"}})
	check.Equal(t, traffic.Scaled(0).Demands, []network.Demand{})
	check.Equal(t, traffic.Total(), 8)
}
