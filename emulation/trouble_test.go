package emulation

import (
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/internal/test/stock"
	"github.com/spillway-te/spillway/internal/transport/broker"
	"github.com/spillway-te/spillway/internal/transport/fleet"
)

// serve runs a member of the default group for the rest of the test.
func serve(t *testing.T, role fleet.Role, name, url string) {
	t.Helper()
	log := slog.New(slog.DiscardHandler)
	conn := must(broker.Connect(t.Context(), Broker{URL: url}, name, log))
	var serving sync.WaitGroup
	t.Cleanup(func() { serving.Wait(); conn.Close() })
	serving.Go(func() {
		_ = (&fleet.Member{Conn: conn, Role: role, Group: fleet.DefaultGroup, Name: name, Log: log}).Serve(t.Context())
	})
}

// mustFail demands a run that ends with a reason, is stored, and blames no promise.
func mustFail(t *testing.T, config Config, reasons ...string) {
	t.Helper()
	config.Out, config.SkipBound, config.Timeout = t.TempDir(), true, 50*time.Second
	r, err := Run(t.Context(), config)
	for _, reason := range reasons {
		if err == nil || !strings.Contains(err.Error(), reason) || !hasNote(r, reason) {
			t.Fatalf("got %v and the notes %q, want %q in both", err, r.Notes, reason)
		}
	}
	v := must(Verify(config.Out))
	if v.Outcome != Interrupted || len(v.Violations)+len(v.Discrepancies) > 0 || v.Promises[3].Verdict != audit.NotChecked || v.Promises[5].Verdict != audit.NotChecked {
		t.Errorf("%s, with %+v and %q", v.Outcome, v.Promises, v.Discrepancies)
	}
}

func hasNote(r Result, text string) bool {
	return slices.ContainsFunc(r.Notes, func(note string) bool { return strings.Contains(note, text) })
}

// strikeInMidRun returns a run that goes on for a number of moves, and calls strike at the third.
func strikeInMidRun(url string, moves int, strike func()) Config {
	once := sync.OnceFunc(strike)
	return Config{Broker: &Broker{URL: url}, Algorithm: "rsne", MaxMoves: &moves, SkipBound: true, Progress: func(p Progress) {
		if p.Moves >= 3 {
			once()
		}
	}}
}

func TestALostBucketEndsTheRun(t *testing.T) {
	t.Parallel()
	for name, emptied := range map[string]bool{"gone": false, "back with no data": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			url := stock.Server(t, "JETSTREAM").ClientURL()
			conn := must(nats.Connect(url))
			defer conn.Close()
			js := must(jetstream.New(conn))
			mustFail(t, strikeInMidRun(url, 1<<30, func() {
				for stream := range js.ListStreams(t.Context()).Info() {
					if err := js.DeleteStream(t.Context(), stream.Config.Name); err != nil {
						t.Error(err)
					}
					if emptied {
						must(js.CreateStream(t.Context(), stream.Config))
					}
				}
			}), "has lost", "no grant is safe")
		})
	}
}

func TestARunWaitsForItsBrokerAsLongAsItIsTold(t *testing.T) {
	t.Parallel()
	proxy := stock.NewProxy(t, stock.Server(t, "JETSTREAM"), 0)
	config := strikeInMidRun(proxy.URL, 1<<30, proxy.Cut)
	config.Broker.Wait = time.Second
	mustFail(t, config, proxy.URL+" is away", "has waited 1s")
}

func TestAnOutageIsNoStall(t *testing.T) {
	t.Parallel()
	for _, agents := range []int{0, 1} {
		t.Run(fmt.Sprint(agents, " agents"), func(t *testing.T) {
			t.Parallel()
			// A run counts as stalled after 30 dead intervals, and these are made short.
			const dead, outage = 200 * time.Millisecond, 7 * time.Second
			proxy := stock.NewProxy(t, stock.Server(t, "JETSTREAM"), 0)
			config := strikeInMidRun(proxy.URL, 20, func() { proxy.Cut(); time.AfterFunc(outage, proxy.Mend) })
			var told []string
			config.Agents, config.Note = agents, func(note string) { told = append(told, note) }
			serve(t, fleet.Agent, "agent", proxy.URL)
			p := must(newPlan(config))
			p.Progress = func(_ time.Duration, _ float64, moves int) { config.Progress(Progress{Moves: moves}) }
			timing := &p.Settings.Timing
			timing.Lease, timing.Hello, timing.Dead, timing.Heartbeat, timing.Takeover = dead*3/4, dead/10, dead, dead/10, dead
			r, _, err := p.emulate(t.Context())
			if err != nil || r.Outcome != MoveLimit || len(r.Violations)+len(r.Faults.Injected) > 0 || r.Seconds < outage.Seconds() {
				t.Errorf("%v: %s after %v s, with %v and %v", err, r.Outcome, r.Seconds, r.Violations, r.Faults.Injected)
			}
			if all := strings.Join(told, "\n"); !strings.Contains(all, "waiting up to 1m0s") {
				t.Errorf("the run said:\n%s", all)
			}
		})
	}
}

func TestTheBucketTakesAFormThatTheAccountAllows(t *testing.T) {
	t.Parallel()
	for name, limits := range map[string]string{
		"max bytes required": "max_bytes_required: true",
		"memory only":        "max_file: 0, max_mem: 10M",
		"both, and small":    "max_bytes_required: true, max_file: 0, max_mem: 1M, memory_max_stream_bytes: 100K",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := stock.Server(t, "JETSTREAM\naccounts {A {users: [{user: me, password: p}], jetstream {"+limits+"}}}")
			if r := mustRun(t, Config{Broker: &Broker{URL: s.ClientURL(), User: "me", Password: "p"}, SkipBound: true}); r.Moves == 0 || stock.Streams(t, s) != 0 {
				t.Errorf("%d moves, and %d streams left", r.Moves, stock.Streams(t, s))
			}
		})
	}
}

func TestAClusterOfTwoHoldsTwoReplicas(t *testing.T) {
	t.Parallel()
	if r := mustRun(t, Config{Broker: &Broker{URL: stockCluster(t, 2)[0].ClientURL()}, SkipBound: true}); r.Grants.Replicas != 2 || r.Moves == 0 {
		t.Errorf("%+v, %d moves", r.Grants, r.Moves)
	}
}

// hubAndLeaf returns two servers in JetStream domains of their own.
func hubAndLeaf(t *testing.T, leafConfiguration string) (hub, leaf *server.Server) {
	t.Helper()
	address := fixture.FreeAddress(t)
	hub = stock.Server(t, fmt.Sprintf("server_name: hub\nJETSTREAM {domain: hub}\nleafnodes {listen: %q}", address))
	leaf = stock.Server(t, fmt.Sprintf("server_name: leaf\n%s\nleafnodes {remotes: [{url: \"nats://%s\"}]}", leafConfiguration, address))
	fixture.Eventually(t, "the leaf", func() bool { return hub.NumLeafNodes() == 1 })
	return hub, leaf
}

func TestACoordinatorInAnotherDomainIsNamed(t *testing.T) {
	t.Parallel()
	for name, configuration := range map[string]string{"its own": "JETSTREAM {domain: leaf}", "none": ""} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			hub, leaf := hubAndLeaf(t, configuration)
			serve(t, fleet.Coordinator, "stray", leaf.ClientURL())
			mustFail(t, Config{Broker: &Broker{URL: hub.ClientURL()}, Coordinators: 1}, "coordinator stray", "JetStream domain")
		})
	}
}

func TestMessagesFitTheStrictestServer(t *testing.T) {
	t.Parallel()
	config := Config{Network: fixture.Load(t, "grid:7x7"), MaxMoves: new(5), Token: "global", Transport: transportSim, SkipBound: true}
	want := mustRun(t, config)
	hub, leaf := hubAndLeaf(t, "max_payload: 1KB")
	serve(t, fleet.Agent, "near", hub.ClientURL())
	serve(t, fleet.Agent, "strict", leaf.ClientURL())
	conn := must(nats.Connect(hub.ClientURL()))
	defer conn.Close()
	var split sync.Map
	subjects := map[string]string{"the routers' messages": `\.to\.`, "reports": `\.desk$`, "shares": `^_INBOX|\.member\.`}
	must(conn.Subscribe(">", func(m *nats.Msg) {
		for kind, subject := range subjects {
			if m.Header.Get("Spillway-Part") != "" && must(regexp.MatchString(subject, m.Subject)) {
				split.Store(kind, true)
			}
		}
	}))
	config.Transport, config.Broker, config.Agents = transportNATS, &Broker{URL: hub.ClientURL()}, 2
	if got := mustRun(t, config); got.Utilization != want.Utilization || got.Messages.Garbled > 0 || len(got.Faults.Injected) > 0 {
		t.Errorf("got %+v, want %+v; %d garbled, faults %v", got.Utilization, want.Utilization, got.Messages.Garbled, got.Faults.Injected)
	}
	for kind := range subjects {
		if _, ok := split.Load(kind); !ok {
			t.Errorf("none of %s were split", kind)
		}
	}
}

func TestAStandbyTakesOverFromARecordInParts(t *testing.T) {
	t.Parallel()
	url := stock.Server(t, "JETSTREAM\nmax_payload: 1KB").ClientURL()
	conn := must(nats.Connect(url))
	defer conn.Close()
	reads := must(conn.SubscribeSync("$JS.API.DIRECT.GET.*.$KV.*.part.>"))
	r := mustRun(t, Config{
		Network: fixture.Load(t, "grid:8x8"), Broker: &Broker{URL: url}, MaxMoves: new(60), SkipBound: true,
		FaultScript: "faults: [{at: granted, do: crash-coordinator}]",
	})
	if partsRead, _, _ := reads.Pending(); partsRead == 0 || r.Faults.DuringGrants["crash-coordinator"] != 1 {
		t.Errorf("%d parts were read; faults %+v", partsRead, r.Faults)
	}
}

func TestTheTimersAllowForDistance(t *testing.T) {
	t.Parallel()
	for _, far := range []fleet.Role{fleet.Agent, fleet.Coordinator, "run"} {
		t.Run(string(far), func(t *testing.T) {
			t.Parallel()
			s := stock.Server(t, "JETSTREAM")
			proxy := stock.NewProxy(t, s, 320*time.Millisecond)
			config := Config{Network: fixture.Load(t, "grid:2x2"), MaxMoves: new(1), Algorithm: "rsne", Broker: &Broker{URL: s.ClientURL()}, SkipBound: true, Timeout: 2 * time.Minute}
			switch far {
			case fleet.Agent:
				config.Agents = 2
				serve(t, far, "near", s.ClientURL())
				serve(t, far, "far", proxy.URL)
			case fleet.Coordinator:
				config.Coordinators = 1
				serve(t, far, "far", proxy.URL)
			default:
				config.Broker.URL = proxy.URL
			}
			if r := mustRun(t, config); r.Moves != 1 || len(r.Faults.Injected)+len(r.Recoveries) > 0 || !hasNote(r, "the timeouts are longer") {
				t.Errorf("%d moves, faults %v, recoveries %v, notes %q", r.Moves, r.Faults.Injected, r.Recoveries, r.Notes)
			}
		})
	}
}
