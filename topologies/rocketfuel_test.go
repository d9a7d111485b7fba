package topologies

import (
	"os"
	"strings"
	"testing"
)

const rocketfuelSample = "# weights\nSan+Jose,+CA1 Köln2 2.5\nKöln2\tSan+Jose,+CA1 3\n\nKöln2 Oslo3 7\n"

func TestRocketfuelIsDirected(t *testing.T) {
	n := must(networkFrom(rocketfuelSample))
	wantEqual(t, n.Routers, []Router{{Name: "San+Jose,+CA1"}, {Name: "Köln2"}, {Name: "Oslo3"}})
	wantEqual(t, n.Links, []Link{{0, 1, 1000, 2.5, 0, 0}, {1, 0, 1000, 3, 0, 0}, {1, 2, 1000, 7, 0, 0}})
}

func TestRocketfuelLatenciesAreNoted(t *testing.T) {
	for path, want := range map[string]bool{"1/Latencies.intra": true, "latencies/weights.intra": false} {
		n := must(parseNetwork(&text{path: path, content: rocketfuelSample}))
		wantEqual(t, strings.Contains(strings.Join(n.Notes, "\n"), "latencies"), want)
	}
}

func TestRocketfuelRefusals(t *testing.T) {
	for weight, want := range map[string]string{
		"": "expected 3 fields, found 2", "7 8": "expected 3 fields, found 4", "-7": `weight "-7" is negative`,
		"0": `weight "0" is zero`, "NaN": `weight "NaN" is not finite`, "7,5": `weight "7,5" has a comma`,
	} {
		_, err := networkFrom(strings.Replace(rocketfuelSample, "7", weight, 1))
		wantError(t, err, "net.graph:5: "+want)
	}
}

func TestRocketfuelLeavesOtherTextAlone(t *testing.T) {
	for _, content := range []string{"Error code 404", "Figure one 12\nFigure two 15\n", "a b c\nb a c\n", "a b 1\nb a 1\nDear all,\nsee above.\nThanks"} {
		wantEqual(t, rocketfuelRecognizes(&text{content: content}), false)
	}
}

func TestRocketfuelPublishedFiles(t *testing.T) {
	const folder = "../../shared/data/rocketfuel/"
	if _, err := os.Stat(folder); err != nil {
		t.Skip("Rocketfuel's files are other people's and are not in the repository")
	}
	for _, name := range []string{"weights.intra", "latencies.intra"} {
		n := must(LoadNetwork(folder+name, 0))
		wantEqual(t, [3]int{len(n.Routers), len(n.Links), n.Components()}, [3]int{87, 322, 1})
		wantEqual(t, n.Validate(), nil)
	}
}

func FuzzRocketfuel(f *testing.F) {
	f.Add(rocketfuelSample)
	f.Fuzz(func(t *testing.T, content string) {
		if n, err := networkFrom(content); err != nil {
			wantError(t, err, "net.graph:")
		} else {
			wantEqual(t, n.Validate(), nil)
		}
	})
}

func TestAnEdgeListWithNoReversesIsDuplex(t *testing.T) {
	for path, links := range map[string]int{"edges.txt": 6, "weights.intra": 3} {
		wantEqual(t, len(must(parseNetwork(&text{path: path, content: "1 2 5\n2 3 5\n3 1 1\n"})).Links), links)
	}
}
