package audit

import (
	"strings"
	"testing"

	"github.com/spillway-te/spillway/topologies"
)

func TestEachPlantedLSPFaultIsFound(t *testing.T) {
	const (
		ask1  = `"type":"lsp","lsp":1,"state":"requested","router":"A","destination":"D","rate":60`
		ask2  = `"type":"lsp","lsp":2,"state":"requested","router":"B","destination":"D","rate":60,"max_hops":1`
		up1   = `"type":"lsp","lsp":1,"state":"up","router":"A","destination":"D","path":["A","B","D"]`
		up2   = `"type":"lsp","lsp":2,"state":"up","router":"B","destination":"D","path":["B","D"]`
		moved = `"type":"lsp","lsp":1,"state":"up","router":"A","destination":"D","path":["A","C","D"]`
	)
	input := square()
	input.LSPs, input.Traffic = true, &topologies.Traffic{}
	for want, c := range map[string]struct {
		promise int
		lines   []string
	}{
		"overbooks B → D: 120":      {5, []string{ask1, ask2, up1, up2}},
		"no link of its path":       {5, []string{ask1, up1, `"type":"lsp","lsp":1,"state":"broken"`}},
		"dropped after it had been": {5, []string{ask1, up1, `"type":"lsp","lsp":1,"state":"blocked"`}},
		"with no grant":             {2, []string{ask1, up1, moved}},
		"too many hops":             {1, []string{ask2, strings.Replace(up2, `"B","D"`, `"B","A","C","D"`, 1)}},
		// The reservation was never released.
		"A → B counts a load of 60": {4, []string{ask1, up1, `"type":"lsp","lsp":1,"state":"ended"`}},
	} {
		r := replay(t, input, atRest(60, 0, 0, 0, 60, 0, 0, 0), append(c.lines, end)...)
		if len(r.Violations) == 0 || r.Violations[0].Promise != c.promise || !strings.Contains(r.Violations[0].What, want) {
			t.Errorf("got %v, want promise %d and %q", r.Violations, c.promise, want)
		}
	}
}
