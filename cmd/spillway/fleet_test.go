//go:build unix

package main

import (
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/internal/test/stock"
)

func get(address, path string) string {
	response, err := http.Get("http://" + address + path)
	if err != nil {
		return ""
	}
	defer func() { _ = response.Body.Close() }()
	body, _ := io.ReadAll(response.Body)
	return string(body)
}

func TestSeparateCommandsFindEachOtherInAnyOrder(t *testing.T) {
	t.Parallel()
	home, address, metrics := t.TempDir(), fixture.FreeAddress(t), fixture.FreeAddress(t)
	command := func(words ...string) *process {
		return start(t, append([]string{"HOME=" + home, "XDG_CACHE_HOME=" + home, "NATS_URL=" + address}, words...)...)
	}
	run := command("run", "--agents", "2", "--coordinators", "auto", "--wait", "1m", "--json")
	services := []*process{command("agent", "--wait", "1m", "--metrics", metrics), command("coordinator", "--wait", "1m")}
	fixture.Eventually(t, "an early agent", func() bool { return strings.Contains(services[0].stderr.String(), "waiting for the broker") })
	services = append(services, command("broker", "--listen", address), command("agent", "--wait", "1m"), command("coordinator", "--wait", "1m"))
	first := run.result()
	if again := command("run", "--agents", "all", "--json").result(); first.Moves == 0 || first.Settings["coordinators"] != 2.0 || again.Utilization.Initial != first.Utilization.Initial {
		t.Errorf("the first run gave %+v, the second %+v", first.Utilization, again.Utilization)
	}
	fixture.Eventually(t, "the agent's metrics", func() bool { return strings.Contains(get(metrics, "/metrics"), "spillway_runs_total 2\n") })
	if health, page := get(metrics, "/healthz"), get(metrics, "/metrics"); health != "ok\n" || strings.Contains(page, `messages_total{type="hello"} 0`) {
		t.Errorf("%s%s", health, page)
	}
	if !strings.Contains(services[0].stderr.String(), "machines=7") {
		t.Errorf("the agent did not get half of the routers:\n%s", &services[0].stderr)
	}
	greedy := command("run", "--agents", "3")
	fixture.Eventually(t, "the run to miss an agent", func() bool { return strings.Contains(greedy.stderr.String(), "it has 2 of 3 agents") })
	if err := greedy.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	greedy.says(3, "the run ended while it waited")
	// The agents are released, and do not have to find out that the run is gone.
	released := regexp.MustCompile(`did not begin.*why=dismissed`)
	fixture.Eventually(t, "the agent to be released", func() bool { return released.MatchString(services[0].stderr.String()) })
	start(t, "HOME="+t.TempDir(), "XDG_CACHE_HOME=", "run", "--nats", address).says(3, "refused the credentials")
	for _, service := range services {
		service.stopsCleanly()
	}
}

func TestThePathTokenNeedsOnlyAgentsAndAPlainServer(t *testing.T) {
	t.Parallel()
	url := "NATS_URL=me:p@" + stock.Server(t, `authorization {users: [{user: me, password: p,
		permissions: {publish: ["spillway.>", "_INBOX.>"], subscribe: ["spillway.>", "_INBOX.>"]}}]}`).Addr().String()
	for range 2 {
		defer start(t, url, "agent").stopsCleanly()
	}
	// These are the flags of docker-compose.yml, which must suit every token.
	flags := []string{url, "run", "--agents", "2", "--coordinators", "auto", "--json"}
	start(t, flags...).says(3, "--token path")
	r := start(t, append(flags, "--token", "path")...).result()
	if probes := r.Messages.ByType["probe"].Count; r.Utilization.Final > 0.9 || probes < int64(r.Moves) || r.Messages.Incomplete {
		t.Errorf("%+v after %d moves, and the agents counted %d probe messages", r.Utilization, r.Moves, probes)
	}
}

func TestGarbageIsCountedAndDropped(t *testing.T) {
	t.Parallel()
	const token = "NATS_TOKEN=open sesame"
	address := fixture.FreeAddress(t)
	defer start(t, token, "broker", "--listen", address).stopsCleanly()
	var conn *nats.Conn
	fixture.Eventually(t, "the broker", func() bool { conn, _ = nats.Connect(address, nats.Token("open sesame")); return conn != nil })
	defer conn.Close()
	eavesdrop, err := conn.SubscribeSync("spillway.*.to.3")
	if err != nil || conn.Flush() != nil {
		t.Fatal(err)
	}
	run := start(t, token, "run", "--nats", address, "--algorithm", "rsne", "--processes", "2", "--json")
	var heard *nats.Msg
	// By now the router's process is listening too.
	for range 200 {
		if heard, err = eavesdrop.NextMsgWithContext(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	reports := strings.Replace(heard.Subject, "to.3", "desk", 1)
	for subject, data := range map[string][]byte{heard.Subject: {0xff, 0xff}, reports: []byte(`{"Version": 99}`)} {
		if err := conn.Publish(subject, data); err != nil {
			t.Fatal(err)
		}
	}
	if r := run.result(); r.Messages.Garbled != 2 {
		t.Errorf("%d messages were counted as garbled", r.Messages.Garbled)
	}
}

func TestBrokerTroubleIsNamed(t *testing.T) {
	t.Parallel()
	nowhere := fixture.FreeAddress(t)
	start(t, "run", "--nats", "nats://me:hunter2@"+nowhere, "--wait", "300ms").says(3, "cannot reach the broker at nats://"+nowhere+":")
	start(t, "agent", "--nats", nowhere, "--wait", "300ms").says(3, "cannot reach the broker")
	start(t, "broker", "--listen", "0.0.0.0:0").says(2, "needs credentials")
	start(t, "broker", "--listen", nowhere, "--cluster", "127.0.0.1:0").says(2, "a cluster needs")
	start(t, "run", "--nats", "http://"+nowhere).says(2, "not of the form nats://host:port")
	start(t, "run", "--nats", nowhere, "--nats-creds", "missing.creds").says(2, "missing.creds")
	start(t, "run", "--processes", "15").says(2, "15 processes cannot share 14 routers")
	start(t, "run", "--processes", "2", "--transport", "sim").says(2, "one process")
	start(t, "run", "--coordinators", "some").says(2, "give a number, or auto")
	start(t, "run", "--coordinators", "1", "--token", "path").says(2, "it has no coordinator")
	start(t, "agent", "--group", "a.>").says(2, "may only have letters")
}

func TestAnAgentRefusesAShareThatItCannotHold(t *testing.T) {
	t.Parallel()
	const token = "NATS_TOKEN=open sesame"
	address := fixture.FreeAddress(t)
	defer start(t, token, "broker", "--listen", address).stopsCleanly()
	defer start(t, token, "SPILLWAY_MEMORY=20MB", "agent", "--nats", address, "--wait", "1m").stopsCleanly()
	start(t, token, "run", "ring:100", "--nats", address, "--agents", "1", "--wait", "1m").says(3, "not enough memory: hosting 100 of 100 routers")
}
