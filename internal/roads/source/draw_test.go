package source_test

import (
	"context"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/roads/geo"
	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func mapSource(t *testing.T, m *maptest.Map) *source.Source {
	t.Helper()
	file, err := roadmap.Open(t.Context(), m.File(t), roadmap.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return &source.Source{Map: file}
}

func osrmSource(t *testing.T, handler http.Handler) *source.Source {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return &source.Source{OSRM: osrm.Options{URL: server.URL}}
}

// inThrees gives the source's roads to p, and deals its orders out to routes of each vehicle type in turn.
func inThrees(t *testing.T, s *source.Source, p *models.Problem) *models.Plan {
	t.Helper()
	if _, err := s.Fill(t.Context(), p); err != nil {
		t.Fatal(err)
	}
	plan := &models.Plan{}
	for orders := range slices.Chunk(p.Orders, 3) {
		route := models.Route{VehicleType: p.VehicleTypes[len(plan.Routes)%len(p.VehicleTypes)].ID}
		for _, o := range orders {
			route.Stops = append(route.Stops, models.Stop{Order: o.ID})
		}
		plan.Routes = append(plan.Routes, route)
	}
	if err := models.Schedule(p, plan); err != nil {
		t.Fatal(err)
	}
	return plan
}

func storesInTown(t *testing.T, s *source.Source, orders int) *models.Problem {
	t.Helper()
	router, err := s.Map.Router(t.Context(), roadmap.Profile{})
	if err != nil {
		t.Fatal(err)
	}
	return generate.OnMap(router, orders, 1, false)
}

// linesOf returns each route's whole line, and how many of them are more than their stops.
func linesOf(t *testing.T, d *shape.Drawing, p *models.Problem, plan *models.Plan) (all [][]shape.Point, onRoads int) {
	t.Helper()
	lines, err := d.Lines()
	if err != nil {
		t.Fatal(err)
	}
	places := shape.PlacesOf(p)
	for i := range plan.Routes {
		path := places.Path(&plan.Routes[i])
		if all = append(all, lines.Through(i, path, 0)); !slices.Equal(all[i], path) {
			onRoads++
		}
	}
	return all, onRoads
}

func TestAShapeIsAsLongAsItsRoute(t *testing.T) {
	s := mapSource(t, maptest.Town(3, 14))
	p := storesInTown(t, s, 600)
	p.VehicleTypes[1].Profile, p.VehicleTypes[1].OpenStart, p.VehicleTypes[2].Open = models.Lorry, true, true
	plan := inThrees(t, s, p)
	drawing := s.Draw(t.Context(), p, plan)
	if drawing.Note != "" || len(drawing.Roads) == 0 {
		t.Errorf("%d main roads, and the note %q", len(drawing.Roads), drawing.Note)
	}
	globe := geo.Ruler{Metric: geo.GreatCircle, Detour: 1}
	lines, _ := linesOf(t, drawing, p, plan)
	for i, line := range lines {
		km := 0.0
		for j := 1; j < len(line); j++ {
			km += globe.Distance(globe.Embed(line[j-1][0], line[j-1][1]), globe.Embed(line[j][0], line[j][1]))
		}
		if want := plan.Routes[i].Distance; math.Abs(km-want) > 0.005+0.005*want {
			t.Errorf("route %d of a %s is drawn %.3f km long, and drives %.3f", i, plan.Routes[i].VehicleType, km, want)
		}
	}
}

func TestRoutesStayStraightOffTheirOwnRoads(t *testing.T) {
	s := mapSource(t, maptest.Grid(5, 5))
	p := storesInTown(t, s, 9)
	if d := s.Draw(t.Context(), p, inThrees(t, nil, p)); d != nil {
		t.Errorf("estimated routes are drawn as %+v", d)
	}
	plan := inThrees(t, s, p)
	for _, other := range []*source.Source{mapSource(t, maptest.Grid(5, 6)), osrmSource(t, &osrmtest.Server{})} {
		if d := other.Draw(t.Context(), p, plan); d.HasRoads() || !strings.Contains(d.Note, "does not have the map") {
			t.Errorf("another source draws %+v", d)
		}
	}
	ankara := generate.Retail(9, 1)
	plan = inThrees(t, osrmSource(t, &osrmtest.Server{}), ankara)
	if d := s.Draw(t.Context(), ankara, plan); d.HasRoads() {
		t.Errorf("a map of another region draws %+v", d)
	}
}

func TestOSRMIsAskedOnceForEachRoute(t *testing.T) {
	server, p := &osrmtest.Server{}, generate.Retail(30, 1)
	s := osrmSource(t, server)
	plan := inThrees(t, s, p)
	server.Requests.Store(0)
	lines, onRoads := linesOf(t, s.Draw(t.Context(), p, plan), p, plan)
	if corner := (shape.Point{p.Orders[0].Point.X, p.Depots[0].Point.Y}); onRoads != 10 || lines[0][1] != corner || server.Requests.Load() != 10 {
		t.Errorf("%d requests put %d routes on roads, the first along %v", server.Requests.Load(), onRoads, lines[0])
	}
	slices.Reverse(plan.Routes[4].Stops)
	again, _ := linesOf(t, s.Draw(t.Context(), p, plan), p, plan)
	if server.Requests.Load() != 11 || !slices.Equal(again[0], lines[0]) || slices.Equal(again[4], lines[4]) {
		t.Errorf("%d requests after one route changed", server.Requests.Load())
	}
}

func TestAFailureLeavesStraightLinesAndANote(t *testing.T) {
	p := generate.Retail(30, 1)
	plan := inThrees(t, osrmSource(t, &osrmtest.Server{}), p)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	island := &osrmtest.Server{Islands: []osrmtest.Position{{p.Orders[0].Point.X, p.Orders[0].Point.Y}}}
	for cause, c := range map[string]struct {
		drawing *shape.Drawing
		onRoads int
	}{
		"404":      {osrmSource(t, http.NotFoundHandler()).Draw(t.Context(), p, plan), 0},
		"NoRoute":  {osrmSource(t, island).Draw(t.Context(), p, plan), 9},
		"canceled": {osrmSource(t, &osrmtest.Server{}).Draw(cancelled, p, plan), 0},
	} {
		if _, onRoads := linesOf(t, c.drawing, p, plan); onRoads != c.onRoads || !strings.Contains(c.drawing.Note, cause) {
			t.Errorf("%s: %d routes are on roads, with the note %q", cause, onRoads, c.drawing.Note)
		}
	}
}
