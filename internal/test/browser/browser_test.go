package browser

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

type tab struct {
	testing.TB
	ctx context.Context
}

// open fails the test, when it ends, if the page has put anything on the console.
func open(t testing.TB, url string) tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox, chromedp.WindowSize(1300, 1900))
	ctx, timeout := context.WithTimeout(context.Background(), 2*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	b := tab{t, ctx}
	b.do(chromedp.Navigate("about:blank"))
	messages, said := chromedp.Console(ctx), make(chan []string)
	go func() {
		var all []string
		for message, err := range messages {
			if err != nil || message.Text == "the end" {
				break
			}
			all = append(all, message.Text)
		}
		said <- all
	}()
	t.Cleanup(func() {
		defer func() { closeTab(); quit(); timeout() }()
		_, _ = chromedp.Run(ctx, chromedp.Evaluate[bool](`(console.log("the end"), true)`))
		if all := <-said; len(all) > 0 {
			t.Errorf("the console has %q", all)
		}
	})
	b.do(chromedp.Navigate(url))
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.Fatal(err)
	}
}

func (b tab) click(selector string) { b.Helper(); b.do(chromedp.Click(chromedp.CSS(selector))) }

// expect waits until an expression holds. The page's policy forbids eval, which chromedp.Poll needs.
func (b tab) expect(format string, args ...any) {
	b.Helper()
	condition := fmt.Sprintf(format, args...)
	wait := `new Promise(done => { const limit = Date.now() + 30000, $ = s => document.querySelector(s), look = () =>
		(` + condition + `) ? done(true) : Date.now() > limit ? done(false) : setTimeout(look, 20); look() })`
	if holds, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](wait, chromedp.EvalAwaitPromise)); err != nil || !holds {
		b.Fatalf("never true: %s (%v)", condition, err)
	}
}

// tile is an expression for a figure of the result and its remark, with a bar between them.
func tile(name string) string {
	return fmt.Sprintf(`[...document.querySelectorAll("#result dt")].filter(dt => dt.textContent == %q)
		.map(dt => dt.nextSibling.textContent + "|" + dt.nextSibling.nextSibling.textContent).join()`, name)
}

func needBrowser(t testing.TB) {
	t.Helper()
	if os.Getenv("SPILLWAY_BROWSER") == "" {
		t.Skip("set SPILLWAY_BROWSER=1 to test in Chromium")
	}
}

func report(t *testing.T, config emulation.Config) (emulation.Result, tab) {
	t.Helper()
	needBrowser(t)
	config.Out, config.Transport = t.TempDir(), "sim"
	result, err := emulation.Run(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	return result, open(t, "file://"+filepath.Join(config.Out, "report.html"))
}

func TestTheReportReplaysARunWithHostileNames(t *testing.T) {
	network := fixture.Load(t, "abilene")
	network.Name = `</title><img src=x>`
	for i := range network.Routers {
		network.Routers[i].Name = fmt.Sprint([]string{"</script><script>alert(1)</script>é𝔸", "=1+1", "<!--<img src=x>"}[i%3], i)
	}
	r, b := report(t, emulation.Config{Network: network, Seed: 1})
	b.expect(`document.querySelectorAll("#map circle").length == %d && document.querySelectorAll("#map line").length == %d`, r.Routers, r.Links)
	b.expect(`$("#now").textContent.includes("peak %.4f") && !$("#map .heat5") && $("#peak .bound")`, r.Utilization.Final)
	b.expect(`document.querySelectorAll("#grants rect").length == %d && $("#messages .bar")`, r.Grants.Issued)

	overrides := 0
	for router := range r.Routers {
		b.click(fmt.Sprintf("#map circle:nth-child(%d)", router+1))
		b.expect(`$("#choice").value == %d`, router)
		rows, _ := chromedp.Run(b.ctx, chromedp.Evaluate[int](`document.querySelectorAll("#overrides tbody tr").length`))
		overrides += rows
	}
	if overrides != r.Overrides {
		t.Errorf("the routers show %d overrides, not %d", overrides, r.Overrides)
	}

	b.do(chromedp.SendKeys(chromedp.CSS("#slider"), kb.Home))
	b.expect(`$("#now").textContent.includes("peak 1.2000 · 0 moves") && $("#map .heat5") && !$("#overrides table")`)
	b.click("#grants rect:last-of-type")
	b.expect(`$("#now").textContent.includes("sends traffic") && $("#diagram").textContent.includes("retires: applied")`)
	b.click("#play")
	b.expect(`$("#now").textContent.includes("The run ends")`)
	b.expect(`document.scripts.length == 2 && document.images.length == 0 && $("#map text").textContent == %q`, network.Routers[0].Name)
}

func TestTheSliderLeadsBackAndForthToTheResultsLoads(t *testing.T) {
	// A load of 1000 takes a link's units past 32 bits.
	for _, load := range []float64{1.2, 1000} {
		network := fixture.Load(t, "nsfnet")
		r, b := report(t, emulation.Config{Network: network, Load: load, Seed: 1, FaultScript: "faults: [{at: converged, do: crash, router: 5, for: 5s}]"})
		var want []float64
		for id, link := range network.Links {
			want = append(want, r.Loads[id]/link.Capacity)
		}
		list, _ := json.Marshal(want)
		const shown = `[...document.querySelectorAll("#map line")].map(half =>
			(half.dispatchEvent(new Event("pointerenter")), Number(half.textContent.split(": ")[1])))`
		b.expect(`$("#now").textContent.includes("The run ends")`)
		b.do(chromedp.SendKeys(chromedp.CSS("#slider"), kb.Home))
		b.expect(`Math.max(...`+shown+`) == %v`, load)
		b.do(chromedp.SendKeys(chromedp.CSS("#slider"), kb.End))
		b.expect(shown+`.every((value, link) => Math.abs(value - %s[link]) < 0.000051)`, list)
	}
}

func TestALongListOfRoutersWaitsToBeAskedFor(t *testing.T) {
	r, b := report(t, emulation.Config{Network: fixture.Load(t, "grid:8x13"), Algorithm: "none", SkipBound: true})
	const rows = `document.querySelectorAll("#messages figure:last-child .bar").length == %d`
	b.expect(`$("#messages").textContent.includes("The busiest 100 of 104") && `+rows, 100)
	b.expect(`($("#messages button").click(), true)`)
	b.expect(`!$("#messages button") && `+rows, r.Routers)
}

func TestARouterShowsItsShares(t *testing.T) {
	// A has three ways to E, of which that by C is twice as wide.
	network := fixture.Sketch("A-B A-C A-D B-E C-E D-E")
	for i, link := range network.Links {
		if link.From == 2 || link.To == 2 {
			network.Links[i].Capacity *= 2
		}
	}
	traffic := &topologies.Traffic{Demands: []topologies.Demand{{Source: 0, Target: 4, Rate: 240}}}
	_, b := report(t, emulation.Config{Network: network, Traffic: traffic, Paths: 4, FaultScript: "faults: [{at: converged, do: link-down, link: [A, D]}]"})
	const row = `[...document.querySelectorAll("#%s tbody :is(td:first-child, span)")].map(cell => cell.textContent).join() == %q`
	b.click("#map circle")
	b.expect(`$("#summary").textContent.includes("up to 4 next hops")`)
	b.expect(row, "overrides", "E,66.7% to C,33.3% to B,50% to B,50% to C")
	b.expect(row, "splits", "D,50% to B,50% to C")

	b.do(chromedp.SendKeys(chromedp.CSS("#slider"), kb.Home))
	b.expect(`!$("#overrides table") && `+row, "splits", "E,33.3% to B,33.3% to C,33.3% to D")
	b.do(chromedp.SendKeys(chromedp.CSS("#slider"), kb.ArrowRight))
	b.expect(`/1 move · A shifts [0-9.]+%% of its traffic for E from [BD] to C$/.test($("#now").textContent) && $("#overrides table") && !$("#splits table")`)
}

const namesNoCoordinator = `!/coordinator|\brounds?\b|\blease/i.test(document.body.innerText)`

func TestTheDiagramFollowsAProbe(t *testing.T) {
	// F's own traffic for G crowds A's, which has a long way round.
	network := fixture.Sketch("A-B A-C C-D D-E B-F F-G E-G")
	const source, crowder, target = 0, 5, 6
	traffic := &topologies.Traffic{Demands: []topologies.Demand{{Source: source, Target: target, Rate: 50}, {Source: crowder, Target: target, Rate: 60}}}
	r, b := report(t, emulation.Config{Network: network, Traffic: traffic, Token: "path", Delay: "5ms", NoDetours: true})
	b.expect(tile("Moves")+`.startsWith("1|from %d probe") && `+namesNoCoordinator, r.Grants.Probes)
	const texts = `[...document.querySelectorAll("#diagram text")].map(text => text.textContent)`
	b.expect(texts+`.filter(text => !/ s$/.test(text)).join("|") == %q`, "F|old path, hop 2|B|old path, hop 1|A|prober|C|new path, hop 1|E|new path, hop 3|"+
		"locks its entry|probe|probe|probe|probe|locked; loads|locked; loads|locked; loads|locked; loads|holds the grant|changes its entry|"+
		"lower rate; unlock|lower rate; unlock|higher rate; unlock|higher rate; unlock")
	// The grant comes one round trip to E after the probe.
	b.expect(`(times => Math.abs(times[2] - times[0] - 0.030) < 0.003)(` + texts + `.filter(text => / s$/.test(text)).map(parseFloat))`)
}

func TestTheGrantsAfterAFaultHaveTheirOwnTimeline(t *testing.T) {
	config := emulation.Config{Network: fixture.Load(t, "abilene"), Seed: 1}
	before, _ := report(t, config)
	config.FaultScript = "faults: [{at: converged, do: link-down, link: [Sunnyvale, Los Angeles]}]"
	r, b := report(t, config)
	b.expect(`$("#grants").textContent.includes("grants %d to %d of")`, before.Grants.Issued+1, r.Grants.Issued)
}

func TestTheReportOpensOnALoop(t *testing.T) {
	r, b := report(t, emulation.Config{Token: "none", Chaos: "all", Seed: 3})
	if r.Loops.Violations == 0 {
		t.Fatal("this seed makes no loop any more; choose another")
	}
	b.expect("%s", tile("Verdict")+`.startsWith("Broken|promise") && $("#verdict button")`)
	b.click("#verdict button")
	b.expect(`$("#map .loop")`)
}

func TestAWatchedRunTakesFaultsFromItsPage(t *testing.T) {
	needBrowser(t)
	for name, config := range map[string]emulation.Config{
		"nats": {Transport: "nats"}, "splits": {Transport: "sim", Paths: 4}, "path token": {Transport: "sim", Token: "path"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			urls, results := make(chan string), make(chan emulation.Result, 1)
			config.Network, config.Watch = fixture.Load(t, "abilene"), func(url string) { urls <- url }
			go func() {
				r, _ := emulation.Run(t.Context(), config)
				results <- r
			}()
			b := open(t, <-urls)
			b.expect(`$("#speed").value = 5000`)
			b.expect(`$("#messages .bar") && $("#peak .bound") && $("#finish")`)
			b.expect(`$("#diagram text") && `+namesNoCoordinator+` == %t`, config.Token == "path")
			b.click("#map circle")
			b.click("#router td button")
			b.expect(`document.querySelectorAll("#map .down").length == 2 && /sends traffic|shifts|adjust/.test($("#now").textContent)`)
			b.click("#router > div > button:nth-child(1)")
			b.click("#router > div > button:nth-child(2)")
			b.expect(`/fails.*pauses for 5 s.*multiplied by 2 for 10 s/.test($("#faults").textContent) && $("#peak .fault")`)
			b.click("#finish")
			b.expect("%s", tile("Verdict")+`.includes("converged") && !$("#map .switch") && $("#messages .bar") && !$("#router button")`)
			if r := <-results; len(r.Violations) > 0 || fmt.Sprint(r.Faults.Injected) != "map[link-down:1 pause:1 surge:1]" {
				t.Errorf("faults %v, violations %v", r.Faults.Injected, r.Violations)
			}
		})
	}
}
