package web_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/kervan-vrp/kervan/coordinator"
	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/ui/web"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// blockByBlock draws every leg east or west first, and then north or south.
func blockByBlock(p *models.Problem, plan *models.Plan) *shape.Drawing {
	places, routes := shape.PlacesOf(p), make([][][]shape.Point, len(plan.Routes))
	for i := range routes {
		path := places.Path(&plan.Routes[i])
		for j := 1; j < len(path); j++ {
			routes[i] = append(routes[i], []shape.Point{path[j-1], {path[j][0], path[j-1][1]}, path[j]})
		}
	}
	var builder shape.Builder
	builder.Add(routes)
	return builder.Drawing()
}

func openDrawn(t *testing.T, p *models.Problem, plan *models.Plan, drawing *shape.Drawing) *tab {
	t.Helper()
	var html bytes.Buffer
	if err := web.Report(&html, p, plan, drawing); err != nil {
		t.Fatal(err)
	}
	url := "file://" + writeFile(t, "plan.html", html.Bytes())
	page := openTab(t, url)
	page.do(chromedp.Navigate(url))
	return page
}

func TestRoutesFollowTheirShapesAboveTheMainRoads(t *testing.T) {
	p, plan := tuesday(t, models.LatLon, models.Travel{})
	// A lone stop far to the south-east, so that the corner of its leg is nowhere near a straight line.
	p.Orders[4].Place = models.LatLon(38.33, 27.41)
	schedule(t, p, plan)
	drawing := blockByBlock(p, plan)
	drawing.Roads = []shape.Road{{Class: 1, Line: polyline.Encode([]shape.Point{{27, 38.35}, {27.4, 38.36}})}}
	drawing.Note = "some routes are straight"
	page := openDrawn(t, p, plan, drawing)
	page.wantOnMap(".key.road", 1)
	page.sees(".leaflet-control-attribution", shape.Credit)
	page.sees(".footnote", shape.Credit)
	page.sees(".plan", "Some routes are straight")

	konak, stop := page.pixelsOf(".key.split")[0], page.pixelsOf(".routes .swatch")[2]
	// The road to Kemalpaşa comes from the north, past the latitude of Konak, the split order.
	page.do(chromedp.MouseClickXY(stop[0], konak[1]))
	page.wantTexts(".timeline .vehicle", "Route 3")
}

func TestAStraightReportCreditsNoMap(t *testing.T) {
	page := openTuesday(t)
	page.wantCount(".key.road", 0)
	if eval[bool](page, `document.body.innerText.includes("OpenStreetMap")`) {
		t.Error("the page credits OpenStreetMap")
	}
}

// lineLengths gives the length of each route's line, and of all the lines that the map paints. A slanting segment spoils its sum.
func (page *tab) lineLengths() []float64 {
	page.Helper()
	// The page's script is a module, so its classes are declared afresh.
	classes := eval[string](page, `document.querySelector("script[type=module]").textContent.replace(/main\(\);\s*$/, "")`)
	return eval[[]float64](page, "{%s\n%s}", classes, measureLines)
}

const measureLines = `{
	const plan = new Plan(JSON.parse(document.querySelector("#plan-data").textContent));
	const geometry = new Geometry(plan.data);
	const lines = new RouteLines(plan, geometry);
	const degrees = (a, b) => Math.abs(a.lat - b.lat) + Math.abs(a.lng - b.lng);
	const length = (strokes) => sum(strokes.flatMap(({ pieces }) => pieces), (points) => sum([...points.keys()].slice(1), (i) => {
		const [a, b] = [geometry.latLng(points[i - 1]), geometry.latLng(points[i])];
		return Math.min(Math.abs(a.lat - b.lat), Math.abs(a.lng - b.lng)) < 3e-5 ? degrees(a, b) : -1000;
	}));
	[...plan.routes.map((route) => length(lines.of(route))), length([...lines.depotLegs, ...lines.betweenVisits])]
}`

func TestThePageDecodesEveryKindOfRoute(t *testing.T) {
	p, plan := tuesday(t, models.LatLon, models.Travel{})
	p.VehicleTypes[0].Reload, p.VehicleTypes[1].OpenStart = &models.Reload{}, true
	reload := models.Stop{Type: models.ReloadStop, Depot: "dc"}
	plan.Routes[0].Stops = slices.Insert(plan.Routes[0].Stops, 1, reload, reload)
	plan.Routes[2].Stops = append(plan.Routes[2].Stops, models.Stop{Order: "Urla"}, reload, models.Stop{Order: "Buca"})
	places, once := shape.PlacesOf(p), 0.0
	var want []float64
	for i := range plan.Routes {
		path, degrees := places.Path(&plan.Routes[i]), 0.0
		for j := 1; j < len(path); j++ {
			degrees += math.Abs(path[j][0]-path[j-1][0]) + math.Abs(path[j][1]-path[j-1][1])
		}
		want, once = append(want, degrees), once+degrees
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
	if got := openDrawn(t, p, plan, blockByBlock(p, plan)).lineLengths(); !slices.EqualFunc(got, append(want, once), near) {
		t.Errorf("the lines are %v long, want %v and %v in all", got, want, once)
	}

	plan.Routes = slices.Repeat(plan.Routes, 20)
	got := openDrawn(t, p, plan, blockByBlock(p, plan)).lineLengths()
	if painted := got[60]; !slices.EqualFunc(got[:60], slices.Repeat(want, 20), near) || painted > once+1e-6 || painted < 0.9*once {
		t.Errorf("of many routes the lines are %v long, want %v each and about %v in all", got, want, once)
	}
}

func TestTheDashboardAndItsEditorDrawOnTheServicesMap(t *testing.T) {
	var m maptest.Map
	corner := m.Node(38.41, 27.1)
	m.Way([]int64{m.Node(38.4, 27.1), corner, m.Node(38.41, 27.11)}, "highway=residential")
	m.Way([]int64{corner, m.Node(38.41, 27.09)}, "highway=primary")
	p := &models.Problem{
		Depots:       []models.Depot{{ID: "dc", Place: models.LatLon(38.4, 27.1)}},
		VehicleTypes: []models.VehicleType{{ID: "van", Capacity: []float64{10}}},
		Orders: []models.Order{
			{ID: "ash", Place: models.LatLon(38.41, 27.11), Demand: []float64{1}}, {ID: "birch", Place: models.LatLon(38.41, 27.105), Demand: []float64{1}},
		},
	}
	page := openServiceWith(t, coordinator.Config{Map: m.File(t)})
	page.upload(problemFile(t, "day.json", p), "300ms")
	page.sees("#job-facts", "done")
	page.sees(".footnote", "those of the map’s roads")
	page.wantOnMap(".key.road", 1)

	page.click("#edit")
	page.sees("#verdict", "No broken rule")
	page.drag("birch", page.mark(".lane", "New route")+" .chips")
	page.sees(".summary", "7.1 km")
	page.wantOnMap(".key.road", 1)
	page.sees(".leaflet-control-attribution", shape.Credit)
}
