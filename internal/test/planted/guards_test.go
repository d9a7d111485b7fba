package planted

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spillway-te/spillway/internal/test/fixture"
)

const (
	routerGrants = "agent/internal/token/grant.go"
	trace        = "coordinator/trace.go"
	chain        = "coordinator/chain.go"
	grants       = "coordinator/grant.go"
	ledger       = "coordinator/ledger.go"
	reconcile    = "coordinator/reconcile.go"
	term         = "coordinator/term.go"
)

var anyTopology = bug{routerGrants, " || grant.Topology != c.node.Topology.Digest || c.router.Epoch() != c.surveyedEpoch", ""}

var rejoinedVersion = bug{"agent/internal/order/order.go", "o.node.Incarnation == 1 || ", "true || "}

// guards pairs each guard with a transcript, as package/name, and with the bug that removes the guard.
var guards = map[string]struct {
	transcript string
	removal    bug
}{
	"a grant stays in doubt":             {"coordinator/doubt", reissuedLease},
	"doubt locks the destination":        {"coordinator/doubt-destination", bug{trace, "record.open > 0 && record.lockedIn != d.round || ", ""}},
	"a passed entry holds still":         {"coordinator/passed-entry", bug{trace, "record.passed.Has(o.router) || ", ""}},
	"no move passes a moving entry":      {"coordinator/moving-entry", bug{trace, "if t.movers.Has(router) {", "if t.movers.Has(router) && false {"}},
	"doubt holds up no other":            {"coordinator/doubt-destination", bug{"coordinator/round.go", " && g.state != expired", ""}},
	"doubt keeps the ledger entry":       {"coordinator/doubt-ledger", bug{ledger, "if g.domain == d {", "if g.domain == d && g.state != expired {"}},
	"the record follows the grants":      {"coordinator/stale-view-loop", bug{grants, "record.links[g.Router] = ", "_ = "}},
	"a move may not close a loop":        {"coordinator/stale-view-loop", bug{trace, "delivers && wouldDeliver && ", "!wouldDeliver || delivers && "}},
	"a move must name the right links":   {"coordinator/stale-view-links", bug{trace, " && slices.Equal(t.Heads(route.Gain), o.move.Gain)", ""}},
	"a tree has a version":               {"coordinator/late-bid", bug{trace, " || o.round < record.version", ""}},
	"a router remembers what it applied": {"agent/repeated-grant", bug{routerGrants, "}\n\t\tc.decided[grant.Destination] = release", "}"}},
	"an older grant is past deciding":    {"agent/repeated-grant", bug{routerGrants, "grant > last.GetGrant()", "grant != last.GetGrant()"}},
	"a router remembers what it refused": {"agent/late-grant", bug{routerGrants, "c.decided[revoke.Destination] = release", ""}},
	"a failure voids a grant":            {"agent/link-failure", anyTopology},
	"a restart voids a grant":            {"agent/router-restart", anyTopology},
	"a restart voids old versions":       {"agent/old-version", rejoinedVersion},
	"an announcement ends with its adjacency": {"agent/lapsed-announcement", bug{
		"agent/internal/order/exchange.go", "o.exchanges[port] = exchange{}", "o.exchanges[port] = exchange{heard: o.exchanges[port].heard}",
	}},
	"a grant is stored first": {"coordinator/stored-before-sent", bug{
		chain, "c.chain.renewAt:\n", "c.chain.renewAt:\nc.term.sendRecorded(now, c.term.lastGrant, out)\n",
	}},
	"a refused write does not count": {"coordinator/compare-and-set", bug{chain, "case !reply.Ok:", "case !reply.Ok && written == nil:"}},
	"a standby writes first": {"coordinator/standby-writes-first", bug{
		chain, "c.chain.claim = stored\n", "c.term = newTerm(c, stored)\n",
	}},
	"a grant needs the fencing number": {"agent/fencing-number", bug{routerGrants, "grant.Fence != c.fence || ", ""}},
	"the fencing number never falls": {"agent/fencing-number", bug{
		routerGrants, "return false\n\t}\n\tif fence > c.fence {", "}\nif fence != c.fence {",
	}},
	"the claim is repeated to all": {"coordinator/repeated-claim", bug{
		term, "for router := range t.reporters {\n\t\tout.Send(", "for router := range t.reporters {\nif t.reporters[router].incarnation > 0 {\ncontinue\n}\nout.Send(",
	}},
	"a coordinator knows its own write": {"coordinator/write-applied", bug{chain, "moved && !ours && ", "moved && (!ours || c.term != nil) && "}},
	"a read does not count as a write": {"coordinator/write-lost", bug{
		chain, "case c.term != nil:\n", "case c.term != nil:\nc.term.sendRecorded(now, c.term.lastGrant, out)\n",
	}},
	"the ledger counts gains": {"coordinator/ledger-gains", bug{ledger, "l.highest[link] += shift.Gained(i)", "_, _ = i, link"}},
	"no link passes the peak": {"coordinator/ledger-gains", bug{ledger, "return fits && benefit", "return benefit"}},
	"the ledger counts no relief": {"coordinator/ledger-reliefs", bug{
		ledger, "shift.Apply(l.expected)\n", "shift.Apply(l.expected)\nfor _, link := range shift.Lose {\nl.highest[link] -= shift.Rate\n}\n",
	}},
	"a grant retires only when reported": {"coordinator/reroute", bug{grants, " && len(g.ways[0])+len(g.ways[1]) == 0", ""}},
	"reconciliation waits for orphans":   {"coordinator/reconcile-orphan", bug{reconcile, " || d.term.hasOrphans(d)", ""}},
	"reconciliation waits for the views": {"coordinator/reconcile-views", bug{reconcile, "(d.dissent || ", "("}},
	"open grants outlive their issuer":   {"coordinator/takeover", bug{term, "range record.Ledger {", "range record.Ledger[:0] {"}},
}

func TestEachTranscriptFailsWithoutItsGuard(t *testing.T) {
	binaries := buildTests(t, "./agent", "./coordinator")
	for name, guard := range guards {
		t.Run(name, func(t *testing.T) {
			pkg, story, _ := strings.Cut(guard.transcript, "/")
			play := func(b bug) ([]byte, error) { return b.test(t, binaries, pkg, "^TestTranscripts$/^"+story+"$") }
			if out, err := play(bug{}); err != nil {
				t.Fatalf("%s fails even with the guard: %v\n%s", guard.transcript, err, out)
			}
			// The story must differ. A panic or a bad command would prove nothing.
			out, err := play(guard.removal)
			if err == nil || !strings.Contains(string(out), "expected:") {
				t.Fatalf("%s does not notice that the guard is gone (%v):\n%s", guard.transcript, err, out)
			}
			t.Logf("%s", out)
		})
	}
}

func TestEachRowOfTheSafetyTableNamesAProvenTranscript(t *testing.T) {
	proven := map[string]bool{}
	for _, guard := range guards {
		proven[guard.transcript] = true
	}
	page, err := os.ReadFile(filepath.Join(fixture.Root(), "docs", "protocol.md"))
	table := regexp.MustCompile(`\| Danger \|.*\n.*\n((?:\|.*\n)+)`).FindSubmatch(page)
	if err != nil || table == nil {
		t.Fatalf("found no table of dangers in docs/protocol.md (%v)", err)
	}
	link := regexp.MustCompile(`\(\.\./(\w+)/testdata/([\w-]+)\.txt\)`)
	for row := range strings.Lines(string(table[1])) {
		links := link.FindAllStringSubmatch(row, -1)
		if len(links) == 0 {
			t.Errorf("this row names no transcript: %s", row)
		}
		for _, l := range links {
			if !proven[l[1]+"/"+l[2]] {
				t.Errorf("no guard's removal is tried against %s/%s", l[1], l[2])
			}
		}
	}
}
