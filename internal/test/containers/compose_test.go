package containers

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

// project is one copy of the source, with its own image and containers.
type project struct {
	t         *testing.T
	name, dir string
	variables []string
}

func (p project) run(words ...string) string {
	p.t.Helper()
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Dir, cmd.Env = p.dir, append(os.Environ(), p.variables...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		p.t.Fatalf("%q: %v\n%s%s", words, err, out, &stderr)
	}
	return strings.TrimSpace(string(out))
}

func (p project) compose(words ...string) string {
	p.t.Helper()
	tool := []string{"docker", "compose"}
	if _, err := exec.LookPath("docker-compose"); err == nil {
		tool = []string{"docker-compose"}
	}
	return p.run(slices.Concat(tool, []string{"--project-name", p.name}, words)...)
}

// containers asks Docker itself: on a busy machine, a few calls of docker-compose outlast a run.
func (p project) containers(service string) []string {
	const label = "--filter=label=com.docker.compose."
	return strings.Fields(p.run("docker", "ps", "--all", "--quiet", label+"project="+p.name, label+"service="+service))
}

func (p project) container(service string) string { return p.containers(service)[0] }

// newProject needs no registry: the builder is this machine's Go, and the modules are vendored.
func newProject(t *testing.T) project {
	if os.Getenv("SPILLWAY_DOCKER") == "" {
		t.Skip("set SPILLWAY_DOCKER=1 to build and break containers")
	}
	name := fmt.Sprint("spillwaytest", os.Getpid())
	p := project{t: t, name: name, dir: t.TempDir(), variables: []string{"SPILLWAY_IMAGE=" + name, "SPILLWAY_BUILDER=" + name + "-builder"}}
	p.run("sh", "-c", `cd "$0" && git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$1"`, fixture.Root(), p.dir)
	p.run("go", "mod", "vendor")
	p.run("sh", "-c", `tar -c -C "$(go env GOROOT)" --transform 's,^,go/,' bin pkg src go.env VERSION |
		docker import -c 'ENV PATH=/go/bin GOROOT=/go GOCACHE=/cache GOPATH=/gopath GOTMPDIR=/empty' - "$0"`, name+"-builder")
	t.Cleanup(func() { _ = exec.Command("docker", "image", "rm", name, name+"-builder").Run() })
	return p
}

// tokenLeader returns the broker that leads the run's bucket.
func (p project) tokenLeader() string {
	for _, broker := range []string{"broker1", "broker2", "broker3"} {
		container := p.container(broker)
		address := p.run("docker", "port", container, "9100")
		if !strings.HasPrefix(address, "127.0.0.1:") {
			p.t.Fatalf("%s publishes on %s", broker, address)
		}
		response, err := http.Get("http://" + address + "/metrics")
		if err != nil {
			p.t.Fatal(err)
		}
		page, _ := io.ReadAll(response.Body)
		if _ = response.Body.Close(); strings.Contains(string(page), "spillway_broker_buckets_led 1\n") {
			return container
		}
	}
	p.t.Fatal("no broker leads the bucket")
	return ""
}

func restartAgent(p project) func(string) {
	agent := p.container("agent")
	return func(string) { p.run("docker", "kill", agent); p.run("docker", "start", agent) }
}

func cutAgentOff(p project) func(string) {
	agent := p.container("agent")
	return func(results string) {
		p.run("docker", "network", "disconnect", p.name+"_default", agent)
		fixture.Eventually(p.t, "a dropped adjacency", func() bool { return fixture.Logged(results, `"state":"down"`) > 0 })
		time.Sleep(3 * time.Second)
		p.run("docker", "network", "connect", p.name+"_default", agent)
	}
}

// A setup is a way to run. Its flags slow the moves, to leave the time to strike in mid-run.
type setup struct {
	flags string
	// services are those to start, or nil for all.
	services []string
	// replicas is how many copies of the token's record there must be.
	replicas int
}

var (
	coordinated   = setup{flags: "--token global", replicas: 3}
	uncoordinated = setup{flags: "--token path --delay 2ms", services: []string{"broker1", "broker2", "broker3", "run"}}
)

// A failure looks up its victim, and returns what to do to it.
var failures = []struct {
	name string
	setup
	prepare func(p project) (strike func(results string))
	// trace is what the log must hold afterward, and how often at least.
	trace string
	times int
}{
	{"kill the JetStream leader", coordinated, func(p project) func(string) {
		leader := p.tokenLeader()
		return func(string) { p.run("docker", "kill", leader) }
	}, `"type":"takeover"`, 1},
	{"kill the active coordinator", coordinated, func(p project) func(string) {
		active := p.container("coordinator1")
		return func(string) { p.run("docker", "kill", active) }
	}, `"type":"takeover"`, 2},
	{"kill and restart an agent", coordinated, restartAgent, `"do":"process-lost"`, 2},
	{"cut an agent off and rejoin it", coordinated, cutAgentOff, `"do":"process-silent"`, 2},
	{"cut an agent off with no coordinator", uncoordinated, cutAgentOff, `"do":"process-silent"`, 2},
}

func TestRunsSurviveRealFailures(t *testing.T) {
	p := newProject(t)
	network, folder := "hierarchical:70", t.TempDir()
	if fixture.HasRepetita(t, "rf3967") {
		folder, network = filepath.Split(fixture.Shared(t, "data/repetita/rf3967.graph"))
	}
	t.Log("the network is", network)
	p.variables = append(p.variables, "SPILLWAY_NETWORKS="+folder)
	for _, failure := range failures {
		t.Run(failure.name, func(t *testing.T) {
			p, results := p, filepath.Join(t.TempDir(), "results")
			p.t, p.variables = t, append(slices.Clone(p.variables), "SPILLWAY_RESULTS="+results, "SPILLWAY_ARGS="+network+" "+failure.flags)
			defer p.compose("down", "--volumes", "--timeout", "5")
			p.compose(append([]string{"up", "--detach"}, failure.services...)...)
			run := p.container("run")
			defer func() {
				if t.Failed() {
					t.Log(p.compose("logs", "--no-color", "--tail", "30"))
				}
			}()
			fixture.Eventually(t, "the first moves", func() bool { return fixture.Logged(results, `"reroute"`) > 0 })
			strike := failure.prepare(p)
			before := fixture.Logged(results, `"reroute"`)
			strike(results)
			if status := p.run("docker", "wait", run); status != "0" {
				t.Fatalf("the run exited with %s", status)
			}
			v, err := emulation.Verify(results)
			if err != nil || v.Outcome != emulation.Converged || len(v.Violations)+len(v.Discrepancies) > 0 || v.Unroutable.Demands > 0 || v.Grants.Replicas != failure.replicas {
				t.Fatalf("%v: %s", err, must(json.Marshal(v)))
			}
			if fixture.Logged(results, failure.trace) < failure.times || v.Moves < before+50 {
				t.Errorf("the log has too few of %s, or the run was nearly over: %d of %d moves", failure.trace, before, v.Moves)
			}
			t.Logf("no reroute for %.1f s; recoveries %s; final peak %.4f", longestLull(t, results), must(json.Marshal(v.Recoveries)), v.Utilization.Final)
			secret := p.run("sh", "-c", `docker cp "$0":/secret/token - | tar -xO`, run)
			if shown := p.compose("logs") + p.run("docker", "inspect", run) + string(must(json.Marshal(v))); len(secret) < 20 || strings.Contains(shown, secret) {
				t.Error("the secret is weak, or shows")
			}
			if coordinators := append(p.containers("coordinator1"), p.containers("coordinator2")...); failure.replicas == 0 && len(coordinators) > 0 {
				t.Errorf("the coordinators' containers %q were started", coordinators)
			}
			if user := p.run("docker", "inspect", "--format", "{{.Config.User}}", run); user != "65532:65532" {
				t.Errorf("the run's user is %q", user)
			}
		})
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// longestLull is the longest time between two reroutes: how long the failure held up the work.
func longestLull(t *testing.T, dir string) (longest float64) {
	last := 0.0
	if err := must(rundir.Open(dir, new(emulation.Result))).Events(func(e *eventlog.Event) error {
		if e.Cause == eventlog.Reroute && last > 0 {
			longest = max(longest, e.Time-last)
		}
		if e.Cause == eventlog.Reroute {
			last = e.Time
		}
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return longest
}
