package web_test

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/ui/web"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

func solvedRetail(t testing.TB, orders int) (*models.Problem, *models.Plan) {
	t.Helper()
	p := generate.Retail(orders, 1)
	return p, quickPlan(t, p)
}

func quickPlan(t testing.TB, p *models.Problem) *models.Plan {
	t.Helper()
	plan, err := pipeline.Solve(t.Context(), p, pipeline.Options{Iterations: 1, Workers: 1, Skip: []string{"threshold", "recombine"}})
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestLongListsAreMadeAsTheyScroll(t *testing.T) {
	p, plan := solvedRetail(t, 2000)
	page := openReport(t, p, plan)
	rows := func() int { return len(page.texts(".timeline .vehicle")) }
	if made := rows(); made >= len(plan.Routes) {
		t.Fatalf("all %d rows were made on opening", made)
	}
	page.until("every route's row", func() bool {
		eval[int](page, `document.querySelector(".timeline .list").scrollTop = 1e6`)
		return rows() == len(plan.Routes)
	})
}

// dragMap drags the map to and fro, a move to a frame. It gives each frame's milliseconds, then
// those from letting go to the repainted map.
const dragMap = `(async () => {
	const frame = () => new Promise((resolve) => requestAnimationFrame(() => resolve(performance.now())));
	const map = document.querySelector(".viewport");
	const mouse = (type, x) => map.dispatchEvent(new MouseEvent(type, {bubbles: true, buttons: 1, clientX: 400 + x, clientY: 500}));
	const times = [];
	let before = await frame();
	mouse("mousedown", 0);
	for (let i = 1; i <= 60; i++) {
		mouse("mousemove", Math.round(150 * Math.sin(i * Math.PI / 30)));
		const now = await frame();
		times.push(now - before);
		before = now;
	}
	if (!document.querySelector(".leaflet-dragging")) throw new Error("the map is not being dragged");
	await new Promise((resolve) => setTimeout(resolve, 100)); // At rest, so that the map does not glide on.
	before = performance.now();
	mouse("mouseup", 0);
	await frame();
	return [...times, await frame() - before];
})()`

// BenchmarkLargeReport opens a report of 20,000 orders in Chromium and drags its map.
func BenchmarkLargeReport(b *testing.B) {
	p, plan := solvedRetail(b, 20_000)
	measureReport(b, render(b, p, plan))
}

// BenchmarkLargeReportOnRoads does the same for 50,000 orders on the map that KERVAN_TEST_MAP names, or else on a generated one.
func BenchmarkLargeReportOnRoads(b *testing.B) {
	path := os.Getenv("KERVAN_TEST_MAP")
	if path == "" {
		path = maptest.Country(1, 20_000).File(b)
	}
	file, err := roadmap.Open(b.Context(), path, roadmap.Options{})
	if err != nil {
		b.Fatal(err)
	}
	router, err := file.Router(b.Context(), roadmap.Profile{})
	if err != nil {
		b.Fatal(err)
	}
	roads, p := &source.Source{Map: file}, generate.OnMap(router, 50_000, 1, false)
	if _, err := roads.Fill(b.Context(), p); err != nil {
		b.Fatal(err)
	}
	plan := quickPlan(b, p)
	var html bytes.Buffer
	if err := web.Report(&html, p, plan, roads.Draw(b.Context(), p, plan)); err != nil {
		b.Fatal(err)
	}
	measureReport(b, html.Bytes())
}

func measureReport(b *testing.B, html []byte) {
	url := "file://" + writeFile(b, "plan.html", html)
	page := openTab(b, url)
	var openings, frames, repaints []float64
	for b.Loop() {
		page.do(chromedp.Navigate("about:blank"), chromedp.Navigate(url))
		openings = append(openings, eval[float64](page,
			`new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(() => resolve(performance.now()))))`))
		times := eval[[]float64](page, "%s", dragMap)
		frames, repaints = append(frames, times[:len(times)-1]...), append(repaints, times[len(times)-1])
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(html))/1e6, "MB")
	b.ReportMetric(quantile(openings, 0.5), "open-ms")
	b.ReportMetric(quantile(frames, 0.5), "frame-ms")
	b.ReportMetric(quantile(frames, 0.95), "frame-p95-ms")
	b.ReportMetric(quantile(repaints, 0.5), "repaint-ms")
}

func quantile(values []float64, share float64) float64 {
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}
