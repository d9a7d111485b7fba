package browser

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/test/fixture"
	"github.com/spillway-te/spillway/topologies"
)

// ring has 120 from A to B on a link of 100, of which C's 50 can go another way.
func ring() (*topologies.Network, []topologies.Demand) {
	return fixture.Sketch("A-B C-A C-D D-E E-B"), []topologies.Demand{{Source: 0, Target: 1, Rate: 70}, {Source: 2, Target: 1, Rate: 50}}
}

func TestThePageLeadsWithTheResult(t *testing.T) {
	network, demands := ring()
	r, b := report(t, emulation.Config{Network: network, Traffic: &topologies.Traffic{Demands: demands}, NoDetours: true})
	b.expect("%s", tile("Peak before")+`.startsWith("1.2000|on shortest paths")`)
	b.expect(tile("Peak after")+` == %q`, "0.7000|41.7% lower")
	b.expect(tile("Lower bound")+`.startsWith("%.4f|")`, r.Utilization.LowerBound)
	b.expect("%s", tile("Moves")+`.startsWith("1|")`)
	b.expect(`parseInt(`+tile("Control messages")+`) == %d`, r.Messages.Control.Count)
	b.expect("%s", tile("Verdict")+`.startsWith("Passed|6 promises kept; converged") && $("#faults").parentNode.hidden`)
	b.expect(`$("#router tbody tr").textContent == "A → B0.7000"`)
	b.click("#first")
	b.expect(`$("#router tbody tr").textContent == "A → B1.2000"`)
	b.click("#forth")
	b.expect(`$("#now").textContent.endsWith("C sends traffic for B to D, in place of A")`)
}

func TestFaultsAreListedAndDetoursMarked(t *testing.T) {
	r, b := report(t, emulation.Config{Network: fixture.Load(t, "abilene"), Seed: 1, FaultScript: "faults: [{at: converged, do: link-down, link: [Denver, Kansas City]}]"})
	b.expect(`$("#faults").textContent.includes("The link Denver – Kansas City failsReconverged in %.3f s")`, *r.Recoveries[0].Reconverged)
	b.expect(tile("Peak before")+` == "%.4f|shortest paths at the end; 1.2000 at first"`, r.Utilization.ShortestPath)
	b.click("#faults button")
	b.expect(`$("#now").textContent.endsWith("fails") && document.querySelectorAll("#map .down").length == 2`)
	b.click("#first")
	b.expect(`$("#peak .detour") && ($("#now mark") || $("#forth").click())`)
	b.expect(`/Detour .* to get out of a local minimum$/.test($("#now").textContent)`)
}

func TestAnLSPRunLeadsWithBlockingAndOpensOnItsReservations(t *testing.T) {
	// The second request finds no room, and the others have ended before the run does.
	lsps := &topologies.LSPs{Requests: []topologies.Request{
		{Time: 0, Source: 0, Target: 2, Bandwidth: 60, Duration: 1}, {Time: 0.1, Source: 0, Target: 2, Bandwidth: 50, Duration: 1}, {Time: 0.2, Source: 1, Target: 2, Bandwidth: 15, Duration: 1},
	}}
	_, b := report(t, emulation.Config{Network: fixture.Sketch("A-B B-C"), LSPs: lsps})
	b.expect(`$("#result dt")?.textContent == "Requests blocked" && `+tile("Requests blocked")+` == %q`, "33.3%|1 of 3 requests")
	b.expect(tile("Bandwidth blocked")+`.startsWith(%q)`, "40.0%|50 of 125")
	b.expect(`$("#subject").textContent == "2 LSPs up" && $("#router tbody").textContent == "160A → B → C315B → C"`)
	b.expect(`$("#now").textContent.includes("peak 0.7500") && $("#map .heat4") && $("#peak .blocked") && $("#map .route").points.length == 2`)
	b.click("#last")
	b.expect(`$("#subject").textContent == "0 LSPs up" && !$("#map .heat4")`)
}

func TestASeriesIsPlottedOnItsOwnClock(t *testing.T) {
	network, demands := ring()
	traffic := &topologies.Traffic{Demands: demands}
	for _, hour := range []float64{0, 1, 12} {
		traffic.Steps = append(traffic.Steps, topologies.Step{Time: 3600 * hour, Demands: demands})
	}
	_, b := report(t, emulation.Config{Network: network, Traffic: traffic, NoDetours: true})
	b.expect("%s", tile("Mean peak after")+`.startsWith("0.7000|") && $("#peak").textContent.endsWith("024681012time in the series (h)")`)
	b.expect(`(([a, b, c]) => Math.abs((b - a) / (c - a) - 1 / 12) < 0.001)([...$("#peak .peak").getAttribute("d").matchAll(/L([0-9.]+)/g)].map(x => x[1]))`)
}

func TestAClickOnALiveLinkFailsItAndAKeyMendsIt(t *testing.T) {
	needBrowser(t)
	network, demands := ring()
	urls, results := make(chan string), make(chan emulation.Result, 1)
	go func() {
		r, _ := emulation.Run(t.Context(), emulation.Config{Network: network, Traffic: &topologies.Traffic{Demands: demands}, Transport: "sim", Watch: func(url string) { urls <- url }})
		results <- r
	}()
	b := open(t, <-urls)
	b.expect(`$("#peak .bound") && $("#map .switch").textContent == "Fail A – B"`)
	b.click("#map .switch")
	b.expect(`document.querySelectorAll("#map .down").length == 2 && $("#map .switch").textContent == "Mend A – B"`)
	b.do(chromedp.KeyEvent(kb.ArrowRight))
	b.expect(`document.activeElement.textContent == "Fail A – C"`)
	b.do(chromedp.KeyEvent(kb.ArrowLeft), chromedp.KeyEvent(kb.Enter))
	b.expect(`!$("#map .down") && $("#faults").textContent.includes("The link A – B is mended")`)
	b.click("#finish")
	if r := <-results; fmt.Sprint(r.Faults.Injected) != "map[link-down:1 link-up:1]" {
		t.Errorf("faults %v", r.Faults.Injected)
	}
}
