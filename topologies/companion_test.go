package topologies

import (
	"testing"

	"github.com/spillway-te/spillway/topologies/internal/test/check"
)

func TestTheDemandsBesideAGraphAreFound(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.b.graph", "a.b.demands", "alone.graph", "nsfnet.demands"} {
		check.WriteFile(t, name, "")
	}
	for spec, want := range map[string]string{"a.b.graph": "a.b.demands", "alone.graph": "", "nsfnet": "", "a.b.demands": ""} {
		if path := companionTraffic(spec); path != want {
			t.Errorf("companionTraffic(%q) = %q, want %q", spec, path, want)
		}
	}
}
