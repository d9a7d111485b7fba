//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/internal/test/stock"
)

// documentedPermissions are the subjects that the manual allows, by "publish" and "subscribe".
func documentedPermissions(t *testing.T) map[string][]string {
	t.Helper()
	page, err := os.ReadFile("../../docs/distributed.md")
	allowed := map[string][]string{}
	for _, line := range regexp.MustCompile(`(publish|subscribe): +(\[.*\])`).FindAllSubmatch(page, -1) {
		var subjects []string
		err = json.Unmarshal(line[2], &subjects)
		allowed[string(line[1])] = subjects
	}
	if err != nil || len(allowed) != 2 {
		t.Fatal(err, allowed)
	}
	return allowed
}

// serverFor returns the URLs of a user with some permissions, and of one with all.
func serverFor(t *testing.T, permissions map[string][]string) (limited, free string) {
	t.Helper()
	text, _ := json.Marshal(permissions)
	address := stock.Server(t, fmt.Sprintf("JETSTREAM\nauthorization {users: [{user: free, password: p}, {user: limited, password: p, permissions: %s}]}",
		strings.ReplaceAll(string(text), `\u003e`, ">"))).Addr().String()
	return "limited:p@" + address, "free:p@" + address
}

func without(permissions map[string][]string, verb, subject string) map[string][]string {
	permissions[verb] = slices.DeleteFunc(permissions[verb], func(s string) bool { return s == subject })
	return permissions
}

func TestTheDocumentedPermissionsSuffice(t *testing.T) {
	t.Parallel()
	url, _ := serverFor(t, documentedPermissions(t))
	defer start(t, "coordinator", "--nats", url).stopsCleanly()
	if r := start(t, "run", "--nats", url, "--processes", "2", "--coordinators", "1", "--json").result(); r.Moves == 0 || strings.Contains(fmt.Sprint(r.Notes), "bucket") {
		t.Errorf("%d moves; %q", r.Moves, r.Notes)
	}
}

func TestEachMissingPermissionIsNamed(t *testing.T) {
	t.Parallel()
	for verb, subjects := range documentedPermissions(t) {
		for _, subject := range subjects {
			t.Run(verb+" "+subject, func(t *testing.T) {
				t.Parallel()
				url, _ := serverFor(t, without(documentedPermissions(t), verb, subject))
				start(t, "run", "--nats", url, "--processes", "2").says(3, violation(verb, subject))
			})
		}
	}
}

func violation(verb, subject string) string {
	return fmt.Sprintf(`Permissions Violation for %s to "%s`, map[string]string{"publish": "Publish", "subscribe": "Subscription"}[verb], strings.TrimSuffix(subject, ">"))
}

func TestAMembersMissingPermissionEndsItAndItsRun(t *testing.T) {
	t.Parallel()
	for _, c := range [][3]string{{"agent", "subscribe", "spillway.>"}, {"agent", "subscribe", "_INBOX.>"}, {"coordinator", "publish", "$KV.>"}, {"coordinator", "publish", "$JS.API.>"}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			role, verb, subject := c[0], c[1], c[2]
			limited, free := serverFor(t, without(documentedPermissions(t), verb, subject))
			run := start(t, "run", "--nats", free, "--"+role+"s", "1", "--timeout", "1m")
			if subject == "_INBOX.>" {
				// This member fails before it can hear of a run, so only one that waits already is told.
				fixture.Eventually(t, "the run to wait", func() bool { return strings.Contains(run.stderr.String(), "waiting for") })
			}
			start(t, role, "--nats", limited).says(3, violation(verb, subject))
			run.says(3, violation(verb, subject))
		})
	}
}

func TestTooFewSubscriptionsAreNamed(t *testing.T) {
	t.Parallel()
	url := stock.Server(t, "JETSTREAM\nmax_subscriptions: 8").ClientURL()
	start(t, "run", "--nats", url, "--processes", "2").says(3, "maximum subscriptions exceeded")
	start(t, "run", "--nats", url, "--processes", "3", "--json").result()
}

// endless starts a run that goes on until it is stopped, and waits for its first moves.
func endless(t *testing.T, variables []string, flags ...string) (run *process, dir string) {
	t.Helper()
	dir = t.TempDir()
	run = start(t, slices.Concat(variables, []string{"run", "--algorithm", "rsne", "--max-moves", "1000000000", "--out", dir}, flags)...)
	fixture.Eventually(t, "some moves", func() bool { return fixture.Logged(dir, `"reroute"`) > 2 })
	return run, dir
}

func (p *process) signal(signal syscall.Signal) {
	p.t.Helper()
	if err := p.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
}

func TestABrokerThatRestartsWithoutTheBucketEndsTheRun(t *testing.T) {
	t.Parallel()
	address, temporary := fixture.FreeAddress(t), t.TempDir()
	broker := func() *process { return start(t, "NATS_TOKEN=x", "TMPDIR="+temporary, "broker", "--listen", address) }
	first := broker()
	run, dir := endless(t, []string{"NATS_TOKEN=x"}, "--nats", address, "--wait", "1m")
	first.signal(syscall.SIGKILL)
	first.exits(-1)
	second := broker()
	run.says(3, "has lost the run's bucket")
	if summary := run.stdout.String(); !strings.Contains(summary, "Not checked    promises 4 and 6") || strings.Contains(summary, "BROKEN") || fixture.Logged(dir, `"type":"end"`) != 1 {
		t.Error(summary)
	}
	second.stopsCleanly()
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("the killed broker's store is still there: %v", left)
	}
}

func TestALaterRunSweepsUpAfterKilledOnesOnly(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("a bucket has to expire here")
	}
	s, temporary := stock.Server(t, "JETSTREAM"), t.TempDir()
	stores := func() int { entries, _ := os.ReadDir(temporary); return len(entries) }
	for _, c := range []struct {
		flags []string
		left  func() int
	}{{nil, stores}, {[]string{"--nats", s.ClientURL()}, func() int { return stock.Streams(t, s) }}} {
		variables := []string{"TMPDIR=" + temporary}
		suspended, _ := endless(t, variables, c.flags...)
		suspended.signal(syscall.SIGSTOP)
		killed, _ := endless(t, variables, c.flags...)
		killed.signal(syscall.SIGKILL)
		killed.exits(-1)
		before := c.left()
		start(t, slices.Concat(variables, []string{"run", "--json"}, c.flags)...).result()
		after := c.left()
		suspended.signal(syscall.SIGINT)
		suspended.signal(syscall.SIGCONT)
		if suspended.exits(3); before != 2 || after != 1 || c.left() != 0 {
			t.Errorf("%q: %d before the later run, %d after it, and %d at the end", c.flags, before, after, c.left())
		}
	}
}
