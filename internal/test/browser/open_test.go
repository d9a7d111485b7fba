package browser

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/spillway-te/spillway/emulation"
	"github.com/spillway-te/spillway/internal/test/fixture"
)

// drawn is true once the browser has painted what the page did before.
const drawn = `new Promise(done => requestAnimationFrame(() => setTimeout(done, 0, true)))`

// benchmarkPage is the file that SPILLWAY_REPORT names, or else the report of a grid.
func benchmarkPage(b *testing.B) (url string) {
	b.Helper()
	needBrowser(b)
	path := os.Getenv("SPILLWAY_REPORT")
	if path == "" {
		config := emulation.Config{Network: fixture.Load(b, "grid:10x10"), Seed: 1, Transport: "sim", SkipBound: true, Out: b.TempDir()}
		if _, err := emulation.Run(b.Context(), config); err != nil {
			b.Fatal(err)
		}
		path = filepath.Join(config.Out, "report.html")
	}
	path, err := filepath.Abs(path)
	if err != nil {
		b.Fatal(err)
	}
	return "file://" + path
}

func (b tab) paint() {
	b.Helper()
	if _, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](drawn, chromedp.EvalAwaitPromise)); err != nil {
		b.Fatal(err)
	}
}

// BenchmarkOpen lasts from asking for a report until it is painted, in a browser that has just started.
func BenchmarkOpen(b *testing.B) {
	url := benchmarkPage(b)
	for b.Loop() {
		b.StopTimer()
		page := open(b, "about:blank")
		b.StartTimer()
		page.do(chromedp.Navigate(url))
		page.expect(`$("#now").textContent`)
		page.paint()
	}
}

// BenchmarkSeek throws the slider from end to end, with a router's table on show.
func BenchmarkSeek(b *testing.B) {
	page := open(b, benchmarkPage(b))
	page.expect(`$("#now").textContent && $("#map circle").dispatchEvent(new Event("click"))`)
	page.paint()
	for b.Loop() {
		page.expect(`($("#slider").value = $("#slider").value > 0 ? 0 : $("#slider").max, $("#slider").dispatchEvent(new Event("input")))`)
		page.paint()
	}
}
