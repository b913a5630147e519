package source_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/plantest"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// underpass is a straight street of 1 km under a bridge of 3 m, a way round of 2 km, and beyond them 1 km of lane for up to 3.5 t.
func underpass() *maptest.Map {
	m := new(maptest.Map)
	node := func(row, column float64) int64 { return m.Node(maptest.At(row, column)) }
	south, north := node(0, 0), node(9, 0)
	m.Way([]int64{south, north}, "highway=residential", "maxheight=3")
	m.Way([]int64{south, node(0, 5.7), node(9, 5.7), north}, "highway=residential")
	m.Way([]int64{north, node(18, 0)}, "highway=residential", "maxweight=3.5")
	return m
}

// northbound has a depot at the south end of the underpass, and an order at each of some rows.
func northbound(rows ...float64) *models.Problem {
	p := &models.Problem{
		Depots:       []models.Depot{{ID: "hub", Place: models.LatLon(maptest.At(0, 0))}},
		VehicleTypes: []models.VehicleType{{ID: "van", Capacity: []float64{10}}},
	}
	for _, row := range rows {
		p.Orders = append(p.Orders, models.Order{ID: fmt.Sprint("row-", row), Place: models.LatLon(maptest.At(row, 0)), Demand: []float64{1}})
	}
	return p
}

func fill(t *testing.T, roads *source.Source, p *models.Problem) (warnings string) {
	t.Helper()
	list, err := roads.Fill(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(list, "\n")
}

func TestAProfilePicksTheRoads(t *testing.T) {
	roads := plantest.OpenMap(t, underpass())
	type vehicle = models.RoadVehicle
	for _, c := range []struct {
		profile     string
		own, travel vehicle
		km          int
	}{
		{"", vehicle{}, vehicle{}, 2},
		{"car", vehicle{}, vehicle{}, 2},
		{"lorry", vehicle{}, vehicle{}, 4},
		{"lorry", vehicle{Height: 2.9}, vehicle{}, 2},
		{"tall", vehicle{Height: 3.1}, vehicle{}, 4},
		{"heavy", vehicle{Weight: 7.5}, vehicle{}, 4},
		{"heavy", vehicle{Weight: 7.5, DrivesAs: models.Car}, vehicle{}, 2},
		{"", vehicle{}, vehicle{DrivesAs: models.Lorry}, 4},
		{"car", vehicle{}, vehicle{DrivesAs: models.Lorry}, 2},
		{"wide", vehicle{Width: 2.2}, vehicle{Height: 3.1}, 4},
	} {
		p := northbound(9)
		p.VehicleTypes[0].Profile, p.Travel.RoadVehicle = c.profile, c.travel
		if c.own != (vehicle{}) {
			p.Travel.Profiles = map[string]models.Profile{c.profile: {RoadVehicle: c.own}}
		}
		fill(t, roads, p)
		plan := plantest.Solve(t, p, pipeline.Options{Iterations: 100})
		if km := plan.Routes[0].Distance; int(km+0.5) != c.km || plan.Status != models.Optimal || plan.Notes != nil {
			t.Errorf("%+v gave %v km, %s, with the notes %q", c, km, plan.Status, plan.Notes)
		}
	}
}

func TestStopsThatAreMovedFarAreInThePlansNotes(t *testing.T) {
	p := northbound(9, 17, 60)
	p.VehicleTypes = append(p.VehicleTypes, models.VehicleType{ID: "rigid", Capacity: []float64{10}, Profile: models.Lorry})
	warnings := fill(t, plantest.OpenMap(t, underpass()), p)
	plan := plantest.Solve(t, p, pipeline.Options{Iterations: 100})
	for _, want := range []string{
		`off the map, and so planned as if at its nearest road: order "row-60"`,
		`order "row-60" is 4.7 km from the nearest road`,
		`that profile "lorry" may use, whose travel is measured from that road: order "row-17"`,
	} {
		if !plantest.HasNote(plan, want) || !strings.Contains(warnings, want) {
			t.Errorf("the notes %q or the warnings lack %s", plan.Notes, want)
		}
	}
	if len(plan.Notes) != 3 || plantest.HasNote(plan, "row-9") {
		t.Errorf("the notes are %q", plan.Notes)
	}
}

func TestASizeThatNothingHeedsIsInThePlansNotes(t *testing.T) {
	p := northbound(9)
	p.Travel.Height = 4
	if plan := plantest.Solve(t, p, pipeline.Options{Iterations: 100}); !plantest.HasNote(plan, `vehicle type "van" does not travel on one`) {
		t.Errorf("the notes are %q", plan.Notes)
	}
}

func TestAProfileKeepsItsOwnMatrix(t *testing.T) {
	roads, p := plantest.OpenMap(t, underpass()), northbound(9)
	p.Travel.Profiles = map[string]models.Profile{
		"drone": {Distances: &models.Matrix{Size: 2, Cells: []float64{0, 0.25, 0.25, 0}}}, "slow": {Speed: 10},
	}
	p.VehicleTypes[0].Profile = "slow"
	p.VehicleTypes = append(p.VehicleTypes, models.VehicleType{ID: "drone", Capacity: []float64{1}, Profile: "drone"})
	warnings := fill(t, roads, p)
	if plan := plantest.Solve(t, p, pipeline.Options{Iterations: 1000}); plan.Cost.Total != 0.5 || p.RoadsOf("slow") == nil || roads.Applies(p) {
		t.Errorf("the plan is %+v", plan)
	}
	if !strings.Contains(warnings, `profile "slow" takes the map's distances and times`) {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestWhatAMapCannotServeIsRefused(t *testing.T) {
	roads, flat, varied := plantest.OpenMap(t, underpass()), northbound(9), northbound(9)
	flat.Depots[0].Place, flat.Orders[0].Place = models.XY(0, 0), models.XY(1, 1)
	varied.Travel.Profiles = map[string]models.Profile{}
	for i := range models.MaxRoadVehicles {
		name := fmt.Sprint(i)
		varied.Travel.Profiles[name] = models.Profile{RoadVehicle: models.RoadVehicle{Weight: float64(i + 1)}}
		varied.VehicleTypes = append(varied.VehicleTypes, models.VehicleType{ID: name, Capacity: []float64{1}, Profile: name})
	}
	for want, p := range map[string]*models.Problem{`depot "hub" has no lat and lon`: flat, "17 kinds of vehicle, and the limit is 16": varied} {
		if _, err := roads.Fill(t.Context(), p); !source.BadInput(err) || !strings.Contains(err.Error(), want) || p.Roads != nil {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRoadsFollowTheirPlacesAndServeNoOthers(t *testing.T) {
	p := northbound(9, 12)
	fill(t, plantest.OpenMap(t, underpass()), p)
	cost := plantest.Solve(t, p, pipeline.Options{Iterations: 100}).Cost
	slices.Reverse(p.Orders)
	if again := plantest.Solve(t, p, pipeline.Options{Iterations: 100}).Cost; again != cost {
		t.Errorf("the plan costs %v, and %v before the orders changed places", again, cost)
	}
	p.Orders[0].Place = models.LatLon(maptest.At(3, 0))
	if err := p.Validate(); err == nil || !strings.Contains(err.Error(), "its roads were found for other places") {
		t.Errorf("a new place gave %v", err)
	}
}

// twoIslands has two grids that no road joins, the second from row 100.
func twoIslands() *maptest.Map {
	const side = 20
	m := maptest.Grid(side, side)
	for _, node := range slices.Clone(m.Nodes) {
		m.Node(node.Lat+0.1, node.Lon)
	}
	for _, way := range slices.Clone(m.Ways) {
		m.Way([]int64{way.Nodes[0] + side*side, way.Nodes[1] + side*side}, way.Tags...)
	}
	return m
}

func TestRestsAreBoundedIslandByIsland(t *testing.T) {
	roads, p := plantest.OpenMap(t, twoIslands()), northbound(9, 119)
	p.VehicleTypes[0].Rest = &models.Rest{After: 270, Duration: 45}
	fill(t, roads, p)
	if plan := plantest.Solve(t, p, pipeline.Options{Iterations: 100}); len(plan.Unassigned) != 1 || plan.Unassigned[0].Reason != "unreachable" {
		t.Errorf("the plan leaves out %+v", plan.Unassigned)
	}
	p = northbound(0, 119)
	p.Depots = append(p.Depots, models.Depot{ID: "overseas", Place: models.LatLon(maptest.At(100, 0))})
	p.VehicleTypes[0].Start, p.VehicleTypes[0].Rest = "overseas", &models.Rest{After: 1, Duration: 45}
	p.VehicleTypes[0].SpeedFactor = 0.01
	p.Orders[1].Place = models.LatLon(maptest.At(119, 19))
	fill(t, roads, p)
	if err := p.Validate(); err == nil || !strings.Contains(err.Error(), "rests, and the limit is") {
		t.Errorf("endless rests on the second island gave %v", err)
	}
}
