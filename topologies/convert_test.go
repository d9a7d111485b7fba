package topologies

import (
	"reflect"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func TestConversionLosesNothing(t *testing.T) {
	demands := []Demand{{Source: 0, Target: 1, Rate: 2}}
	n := &Network{
		Name: "net", Routers: []Router{{Name: "a"}, {Name: "b"}}, Links: []Link{{To: 1}}, Unit: "bit/s", Notes: []string{"of the network"}, pairs: "a>b",
		Traffic: &Traffic{Name: "day", Demands: demands, Steps: []Step{{0, demands}, {60, []Demand{}}}, Notes: []string{"of the traffic"}},
	}
	check.Equal(t, publicNetwork(n.internal()), n)
	// A field that is added on the inside must be converted too.
	for _, value := range []reflect.Value{reflect.ValueOf(*n.internal()), reflect.ValueOf(*n.Traffic.internal())} {
		for field, content := range value.Fields() {
			// An assumed unit matters only while a series is read.
			if content.IsZero() && field.Name != "AssumedUnit" {
				t.Errorf("%s.%s is not converted", value.Type(), field.Name)
			}
		}
	}
}

func TestNilStaysNil(t *testing.T) {
	check.Error(t, (*Network)(nil).Validate(), "no routers")
	check.Error(t, (*Traffic)(nil).Validate(&Network{}), "the traffic is nil")
	_, err := LoadTraffic("uniform", nil, 1)
	check.Error(t, err, "no routers")
	n, err := LoadNetwork("ring:2", 1)
	check.Error(t, err, "at least 3")
	check.Equal(t, n, nil)
}
