package cell_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/builtin"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

func TestSpellingsOfOneTimeSeries(t *testing.T) {
	for _, labels := range []string{
		"0|300|86400", "0s|5 min|24h", "2004-03-13T23:55|2004-03-14T00:00|2004-03-14T23:55", "2004-03-13 23:55:00Z|2004-03-14|2004-03-15T00:55:00.000+01:00",
		"13/03/2004 23:55|14/03/2004|14/3/2004 23:55", "3/13/04 11:55 PM|3/14/04 12:00 AM|3/14/04 11:55 pm", "01.03.2004 23:55|02.03.2004 00:00|02.03.2004 23:55",
		"20040313-2355|20040314-0000|20040314T235500Z", "Sat, 13 Mar 2004 23:55 UTC|March 14th, 2004|14-Mar-04 23:55", "2004/03/13 23:55|2004/03/14 0:00|2004/03/14 23:55",
	} {
		times := strings.Split(labels, "|")
		content := fmt.Sprintf("time;source;target;demand\n%s;0;1;3\n%s;0;1;1\n%s;0;1;2\n%[1]s;1;0;4\n", times[2], times[0], times[1])
		got, err := formattest.TrafficFrom(content, builtin.Network("nsfnet"))
		if err != nil {
			t.Errorf("%s: %v", labels, err)
			continue
		}
		check.Equal(t, got.Steps, []network.Step{{Time: 0, Demands: []network.Demand{{Source: 0, Target: 1, Rate: 1}}}, {Time: 300, Demands: []network.Demand{{Source: 0, Target: 1, Rate: 2}}}, {Time: 86400, Demands: []network.Demand{{Source: 0, Target: 1, Rate: 3}, {Source: 1, Target: 0, Rate: 4}}}})
		check.Equal(t, got.Demands, got.Steps[0].Demands)
	}
}
