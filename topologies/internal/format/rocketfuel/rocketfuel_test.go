package rocketfuel_test

import (
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies/internal/format"
	"github.com/spillway-te/spillway/topologies/internal/format/rocketfuel"
	"github.com/spillway-te/spillway/topologies/internal/input"
	"github.com/spillway-te/spillway/topologies/internal/network"
	"github.com/spillway-te/spillway/topologies/internal/test/check"
	"github.com/spillway-te/spillway/topologies/internal/test/formattest"
)

const sample = "# weights\nSan+Jose,+CA1 Köln2 2.5\nKöln2\tSan+Jose,+CA1 3\n\nKöln2 Oslo3 7\n"

func TestRocketfuelIsDirected(t *testing.T) {
	n := check.Must(formattest.NetworkFrom(sample))
	check.Equal(t, n.Routers, []network.Router{{Name: "San+Jose,+CA1"}, {Name: "Köln2"}, {Name: "Oslo3"}})
	check.Equal(t, n.Links, []network.Link{{From: 0, To: 1, Capacity: 1000, Weight: 2.5}, {From: 1, To: 0, Capacity: 1000, Weight: 3}, {From: 1, To: 2, Capacity: 1000, Weight: 7}})
}

func TestRocketfuelLatenciesAreNoted(t *testing.T) {
	for path, want := range map[string]bool{"1/Latencies.intra": true, "latencies/weights.intra": false} {
		n := check.Must(format.ReadNetwork(&input.File{Path: path, Content: sample}))
		check.Equal(t, strings.Contains(strings.Join(n.Notes, "\n"), "latencies"), want)
	}
}

func TestRocketfuelRefusals(t *testing.T) {
	for weight, want := range map[string]string{
		"": "expected 3 fields, found 2", "7 8": "expected 3 fields, found 4", "-7": `weight "-7" is negative`,
		"0": `weight "0" is zero`, "NaN": `weight "NaN" is not finite`, "7,5": `weight "7,5" has a comma`,
	} {
		_, err := formattest.NetworkFrom(strings.Replace(sample, "7", weight, 1))
		check.Error(t, err, "net.graph:5: "+want)
	}
}

func TestRocketfuelLeavesOtherTextAlone(t *testing.T) {
	for _, content := range []string{"Error code 404", "Figure one 12\nFigure two 15\n", "a b c\nb a c\n", "a b 1\nb a 1\nDear all,\nsee above.\nThanks"} {
		check.Equal(t, rocketfuel.Recognizes(&input.File{Content: content}), false)
	}
}

func TestRocketfuelPublishedFiles(t *testing.T) {
	for _, name := range []string{"weights.intra", "latencies.intra"} {
		n := formattest.NetworkAt(fixture.Shared(t, "data/rocketfuel/"+name))
		check.Equal(t, [3]int{len(n.Routers), len(n.Links), n.Components()}, [3]int{87, 322, 1})
		check.Equal(t, n.Validate(), nil)
	}
}

func FuzzRocketfuel(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, content string) {
		if n, err := formattest.NetworkFrom(content); err != nil {
			check.Error(t, err, "net.graph:")
		} else {
			check.Equal(t, n.Validate(), nil)
		}
	})
}

func TestAnEdgeListWithNoReversesIsDuplex(t *testing.T) {
	for path, links := range map[string]int{"edges.txt": 6, "weights.intra": 3} {
		check.Equal(t, len(check.Must(format.ReadNetwork(&input.File{Path: path, Content: "1 2 5\n2 3 5\n3 1 1\n"})).Links), links)
	}
}
