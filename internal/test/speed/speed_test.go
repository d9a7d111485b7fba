package speed

import (
	"encoding/json"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

const firstRelease = "6dbb591"

func command(b *testing.B, dir, name string, args ...string) []byte {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), name, args...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if err != nil {
		b.Fatalf("%s %q: %v", name, args, err)
	}
	return out
}

func build(b *testing.B, source string) (binary string) {
	binary = filepath.Join(b.TempDir(), "spillway.exe")
	command(b, source, "go", "build", "-o", binary, "./cmd/spillway")
	return binary
}

// totals adds up one program's runs.
type totals struct{ seconds, bytes, peak float64 }

func (t *totals) run(b *testing.B, binary, network string) {
	var r emulation.Result
	began := time.Now()
	if err := json.Unmarshal(command(b, ".", binary, "run", network, "--json"), &r); err != nil || r.Outcome != emulation.Converged {
		b.Fatalf("%s: %v", r.Outcome, err)
	}
	t.seconds, t.bytes, t.peak = t.seconds+time.Since(began).Seconds(), t.bytes+float64(r.Messages.Control.Bytes), t.peak+r.Utilization.Final
}

// The release takes minutes on the last three, so choose: -bench 'Release/(Cogentco|rf1239)'.
func BenchmarkAgainstTheFirstRelease(b *testing.B) {
	if exec.CommandContext(b.Context(), "git", "-C", fixture.Root(), "cat-file", "-e", firstRelease).Run() != nil {
		b.Skip("this needs git, and a clone with its history")
	}
	source := b.TempDir()
	command(b, fixture.Root(), "git", "archive", "-o", filepath.Join(source, "source.tar"), firstRelease)
	command(b, source, "tar", "xf", "source.tar")
	released, present := build(b, source), build(b, fixture.Root())
	var files []string
	for name := range strings.FieldsSeq("Abilene Nsfnet AttMpls Geant2012 synth50 Garr201001 rf3967 rf1755 Deltacom Cogentco rf1239") {
		files = append(files, "data/repetita/"+name+".graph")
	}
	for _, file := range append(files, "data/topohub/gabriel500.json", "data/zoo/Kdl.graphml", "data/topohub/americas.json") {
		b.Run(strings.TrimSuffix(path.Base(file), path.Ext(file)), func(b *testing.B) {
			network := fixture.Shared(b, file)
			var then, now totals
			for b.Loop() {
				then.run(b, released, network)
				now.run(b, present, network)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(now.seconds/float64(b.N), "s")
			b.ReportMetric(now.bytes/float64(b.N)/1e6, "MB")
			b.ReportMetric(then.seconds/now.seconds, "times-faster")
			b.ReportMetric(then.bytes/now.bytes, "times-fewer-bytes")
			b.ReportMetric(100*(now.peak/then.peak-1), "%-higher-peak")
		})
	}
}
