package emulation

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/audit"
	"github.com/spillway-te/spillway/internal/audit/eventlog"
	"github.com/spillway-te/spillway/internal/audit/rundir"
	"github.com/spillway-te/spillway/internal/page/story"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

func readPage(t *testing.T, dir string) (page []byte, news story.News) {
	t.Helper()
	page, err := os.ReadFile(filepath.Join(dir, "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := bytes.Cut(page, []byte(`type="application/gzip">`))
	text, _, _ = bytes.Cut(text, []byte("<"))
	inflater, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(text)))
	if err != nil {
		t.Fatal(err)
	}
	packed, err := io.ReadAll(inflater)
	line, log, _ := bytes.Cut(packed, []byte("\n"))
	var data struct {
		News struct{ Frames, Grants map[string]json.RawMessage }
	}
	if err := errors.Join(err, json.Unmarshal(line, &data)); err != nil {
		t.Fatal(err)
	}
	return page, story.News{Frames: rowsOf[story.Frame](t, data.News.Frames), Grants: rowsOf[story.Grant](t, data.News.Grants), Log: log}
}

func rowsOf[T any](t *testing.T, columns map[string]json.RawMessage) (list []T) {
	t.Helper()
	var rows []map[string]json.RawMessage
	for name, column := range columns {
		for i, cell := range cellsOf(t, column) {
			if i == len(rows) {
				rows = append(rows, map[string]json.RawMessage{})
			}
			rows[i][name] = cell
		}
	}
	text, err := json.Marshal(rows)
	if err := errors.Join(err, json.Unmarshal(text, &list)); err != nil {
		t.Fatal(err)
	}
	return list
}

// cellsOf reads a column, which is a list or else runs of equal values.
func cellsOf(t *testing.T, column json.RawMessage) (cells []json.RawMessage) {
	t.Helper()
	if json.Unmarshal(column, &cells) == nil {
		return cells
	}
	var runs struct {
		Values []json.RawMessage
		Counts []int
	}
	if err := json.Unmarshal(column, &runs); err != nil {
		t.Fatal(err)
	}
	for i, count := range runs.Counts {
		cells = append(cells, slices.Repeat(runs.Values[i:i+1], count)...)
	}
	return cells
}

// utilizationsOf reads the log of links as the page does, and returns each link's utilization at each frame.
func utilizationsOf(network *topologies.Network, news story.News) (byFrame [][]float64) {
	out := make([][]int64, len(network.Routers))
	for id, link := range network.Links {
		out[link.From] = append(out[link.From], int64(id))
	}
	log, units := bytes.NewBuffer(news.Log), make([]int64, len(network.Links))
	for _, frame := range news.Frames {
		changes := bytes.NewReader(log.Next(frame.Links))
		next := func() int64 { value, _ := binary.ReadVarint(changes); return value }
		for link, step := int64(0), int64(0); changes.Len() > 0; units[link] += step {
			if place := next(); place == 0 {
				link, step = next(), next()
			} else {
				link, step = out[network.Links[link].To][place-1], step+next()
			}
		}
		var shown []float64
		for _, count := range units {
			shown = append(shown, float64(count)/math.Pow10(frame.Digits))
		}
		byFrame = append(byFrame, shown)
	}
	return byFrame
}

// The recorder looks only downstream of a move, so this compares every link after each.
func TestThePageHasEveryLinkAtEveryMove(t *testing.T) {
	for name, config := range map[string]Config{
		"faults": {Chaos: "all", Seed: 2},
		"loops":  {Token: "none", Chaos: "all", Seed: 3},
		"splits": {Network: fixture.Load(t, "grid:4x4"), Paths: 4, Seed: 1, FaultScript: script("{at: converged, do: crash, router: 5, for: 5s}")},
		"faint":  {Load: 1e-4, Seed: 1},
	} {
		config.Transport, config.SkipBound, config.Out = transportSim, true, t.TempDir()
		var r Result
		_, runErr := Run(t.Context(), config)
		stored, err := rundir.Open(config.Out, &r)
		if err := errors.Join(runErr, err); err != nil {
			t.Fatal(err)
		}
		_, news := readPage(t, config.Out)
		shown, at, moves := utilizationsOf(stored.Network, news), 0, 0
		_, err = replay(stored, r, func(e *eventlog.Event, auditor *audit.Auditor) {
			if auditor.Moves() == moves {
				return
			}
			for moves++; news.Frames[at].Moves < moves; {
				at++
			}
			if isShift := e.FromWeights != nil || e.ToWeights != nil; isShift != strings.Contains(news.Frames[at].Text, " shifts ") {
				t.Fatalf("%s: move %d reads %q", name, moves, news.Frames[at].Text)
			}
			for link, got := range shown[at] {
				want := auditor.Utilization(link)
				if carries := auditor.Carries(link); carries != (got >= 0) || carries && math.Abs(got-want) > 1e-6*r.Utilization.Initial {
					t.Fatalf("%s: after move %d link %d is at %v on the page, and %v in the audit", name, moves, link, got, want)
				}
			}
		})
		if err != nil || moves == 0 {
			t.Errorf("%s: %d moves, %v", name, moves, err)
		}
	}
}

func TestAMoveAddsLittleToThePage(t *testing.T) {
	const mostBytesPerMove = 75
	config := Config{Network: fixture.Load(t, "grid:7x7"), Seed: 1}
	r, stored, _ := simulate(t, config)
	page, _ := readPage(t, stored.Path(""))
	config.Algorithm = "none"
	_, stored, _ = simulate(t, config)
	bare, _ := readPage(t, stored.Path(""))
	perMove := (len(page) - len(bare)) / max(r.Moves, 1)
	if t.Logf("%d moves of %d bytes each", r.Moves, perMove); r.Moves < 100 || perMove > mostBytesPerMove {
		t.Errorf("want 100 moves or more, of at most %d bytes each", mostBytesPerMove)
	}
}

func TestThePageReplaysToTheResult(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	for _, chaos := range []string{"", "topology", "all"} {
		config := Config{Chaos: chaos, Seed: 2, Transport: transportSim, Out: t.TempDir()}
		r := mustRun(t, config)
		page, news := readPage(t, config.Out)
		shown, overrides := utilizationsOf(network, news)[len(news.Frames)-1], map[[2]int32]bool{}
		for _, frame := range news.Frames {
			for _, o := range frame.Overrides {
				if delete(overrides, [2]int32(o[:2])); o[2] >= 0 {
					overrides[[2]int32(o[:2])] = true
				}
			}
		}
		for id, link := range network.Links {
			if want := r.Loads[id] / link.Capacity; math.Abs(shown[id]-want) > 1e-6 {
				t.Errorf("chaos %q: link %d ends at %v on the page, and %v in the result", chaos, id, shown[id], want)
			}
		}
		last := news.Frames[len(news.Frames)-1]
		if len(overrides) != r.Overrides || last.Moves != r.Moves || len(news.Grants) != r.Grants.Issued || math.Abs(last.Shortest-r.Utilization.Initial) > 1e-6 {
			t.Errorf("chaos %q: %d overrides and %d grants, ending with %+v; want %d and %d", chaos, len(overrides), len(news.Grants), last, r.Overrides, r.Grants.Issued)
		}
		if _, err := Report(config.Out); err != nil {
			t.Fatal(err)
		}
		if again, _ := readPage(t, config.Out); !bytes.Equal(page, again) {
			t.Errorf("chaos %q: the page drawn from the directory differs from the run's", chaos)
		}
	}
}

func TestThePagesShortestPathsFollowAFailure(t *testing.T) {
	config := Config{Algorithm: "none", Seed: 1, Transport: transportSim, Out: t.TempDir(), FaultScript: "faults: [{at: converged, do: crash, router: 5}]"}
	r := mustRun(t, config)
	_, news := readPage(t, config.Out)
	if got := news.Frames[len(news.Frames)-1].Shortest; math.Abs(got-r.Utilization.Final) > 1e-6 || got == news.Frames[0].Shortest || r.Overrides != 0 {
		t.Errorf("the page has %v; routers on shortest paths have %+v", got, r.Utilization)
	}
}

func TestRoutersAndCoordinatorsReceiveAllControlMessages(t *testing.T) {
	m := mustRun(t, Config{Seed: 1, Transport: transportSim}).Messages
	routers := int64(0)
	for _, volume := range m.ByRouter {
		routers += volume.Count
	}
	// Only acknowledgements go to both, and with no faults only to routers.
	coordinators := int64(0)
	for _, kind := range []string{"report", "state", "bid", "pass", "release", "heartbeat"} {
		coordinators += m.ByType[kind].Count
	}
	if routers+coordinators != m.Control.Count {
		t.Errorf("%d + %d is not %d", routers, coordinators, m.Control.Count)
	}
}

func TestOnlyThePageActsOnAWatchedRun(t *testing.T) {
	urls, results := make(chan string), make(chan Result)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	go func() {
		r, err := Run(ctx, Config{Transport: transportSim, Seed: 1, Watch: func(url string) { urls <- url }})
		if err != nil {
			t.Error(err)
		}
		results <- r
	}()
	url := <-urls
	origin := strings.Join(strings.Split(url, "/")[:3], "/")
	const fail = `{"do": "link-down", "link": 0}`
	for _, c := range []struct {
		url, host, origin, body string
		want                    int
	}{
		{origin + "/guess/act", "", origin, fail, http.StatusForbidden},
		{url + "act", "", "http://other.example", fail, http.StatusForbidden},
		{url + "act", "", "", fail, http.StatusForbidden},
		{url + "act", "rebound.example", origin, fail, http.StatusForbidden},
		{url + "act", "", origin, `{"do": "link-down", "link": 42}`, http.StatusBadRequest},
		{url + "act", "", origin, `{"do": "crash"}`, http.StatusBadRequest},
		{url + "act", "", origin, `{"do":`, http.StatusBadRequest},
		{url + "act", "", origin, fail, http.StatusOK},
	} {
		request, _ := http.NewRequestWithContext(ctx, http.MethodPost, c.url, strings.NewReader(c.body))
		request.Host, request.Close = c.host, true
		request.Header.Set("Origin", c.origin)
		reply, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		text, _ := io.ReadAll(reply.Body)
		if _ = reply.Body.Close(); reply.StatusCode != c.want {
			t.Errorf("%+v: %d %s", c, reply.StatusCode, text)
		}
	}
	interrupt()
	r := <-results
	if len(r.Faults.Injected) != 1 || r.Faults.Injected["link-down"] != 1 {
		t.Fatalf("injected %v", r.Faults.Injected)
	}
	if again := mustRun(t, Config{Transport: transportSim, Seed: 1, FaultScript: r.Faults.Script}); again.Faults.Injected["link-down"] != 1 {
		t.Errorf("the script does not repeat the fault:\n%s", r.Faults.Script)
	}
}

func TestThePagesShortestPathsAreThoseOfEachStep(t *testing.T) {
	network := fixture.Load(t, "nsfnet")
	traffic, err := topologies.LoadTraffic("dynamic:30", network, 1)
	if err != nil {
		t.Fatal(err)
	}
	config := Config{Network: network, Traffic: traffic, Load: 1, Algorithm: "none", Transport: transportSim, Out: t.TempDir()}
	mustRun(t, config)
	_, news := readPage(t, config.Out)
	for _, frame := range news.Frames {
		if math.Abs(frame.Shortest-frame.Peak) > 1e-6 {
			t.Errorf("%s: the page has %v; routers on shortest paths have %v", frame.Text, frame.Shortest, frame.Peak)
		}
	}
}

func TestThePageReplaysToTheSplitEntries(t *testing.T) {
	network := fixture.Load(t, "grid:4x4")
	for _, faults := range []string{"", script("{at: converged, do: link-down, link: [5, 6]}"), script("{at: converged, do: crash, router: 5, for: 5s}")} {
		r, stored, _ := simulate(t, Config{Network: network, Paths: 4, Seed: 1, FaultScript: faults})
		_, news := readPage(t, stored.Path(""))
		entries, shown, overrides := map[int32]eventlog.Weights{}, map[[2]string]eventlog.Weights{}, map[[2]int32]bool{}
		for _, frame := range news.Frames {
			for _, listed := range frame.Entries {
				entries[listed[0]] = eventlog.Weights{}
				for hop := range slices.Chunk(listed[1:], 2) {
					entries[listed[0]][network.Routers[hop[0]].Name] = int(hop[1])
				}
			}
			for _, s := range frame.Splits {
				for _, destination := range network.Routers[s[1]:][:s[2]] {
					at := [2]string{network.Routers[s[0]].Name, destination.Name}
					if shown[at] = entries[s[3]]; s[3] < 0 {
						delete(shown, at)
					}
				}
			}
			for _, o := range frame.Overrides {
				if overrides[[2]int32(o[:2])] = true; o[2] < 0 {
					delete(overrides, [2]int32(o[:2]))
				}
			}
		}
		for _, split := range stored.Routes.Splits {
			if got := shown[[2]string{split.Router, split.Destination}]; !maps.Equal(got, split.Weights) {
				t.Errorf("faults %q: the page has %v for %v", faults, got, split)
			}
		}
		first := news.Frames[0]
		if len(shown) != r.Splits || len(overrides) != r.Overrides || math.Abs(first.Shortest-r.Utilization.Initial) > 1e-6 {
			t.Errorf("faults %q: %d splits and %d overrides from a peak of %v; want %d, %d and %v", faults, len(shown), len(overrides), first.Shortest, r.Splits, r.Overrides, r.Utilization.Initial)
		}
		if len(first.Splits) >= len(stored.Routes.FirstSplits) {
			t.Errorf("the page lists each of the %d equal-cost splits apart", len(first.Splits))
		}
	}
}
