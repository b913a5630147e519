package roadmap

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
)

// The metres between the rows and between the columns of maptest.At.
const rowMetres, columnMetres = 111.0, 87.35

func place(r *Router, row, column float64) *Place { return r.Snap(maptest.At(row, column)) }

// wantBlocks checks the length of a leg and of its line, in blocks north or south and blocks east or west.
func wantBlocks(t *testing.T, r *Router, from, to *Place, rows, columns float64) {
	t.Helper()
	want, drawn, line := rows*rowMetres+columns*columnMetres, 0.0, r.Line(from, to)
	for i, p := range line[1:] {
		drawn += 1000 * math.Hypot((p.Lat-line[i].Lat)*rowMetres, (p.Lon-line[i].Lon)*columnMetres)
	}
	if got := 1000 * r.Leg(from, to).Km(); math.Abs(got-want) > 1 || math.Abs(drawn-want) > 1 || line[0] != from.Point || line[len(line)-1] != to.Point {
		t.Errorf("%v to %v is %.1f m, and its line %.1f m, want %.1f: %v", from.Point, to.Point, got, drawn, want, line)
	}
}

// tag adds tags to the way between two junctions of a grid, and returns its id.
func tag(m *maptest.Map, a, b int64, tags ...string) int64 {
	i := slices.IndexFunc(m.Ways, func(w maptest.Way) bool { return slices.Equal(w.Nodes, []int64{a, b}) })
	m.Ways[i].Tags = append(m.Ways[i].Tags, tags...)
	return int64(i + 1)
}

func TestTwoStopsOnOneSegment(t *testing.T) {
	m := maptest.Grid(2, 2)
	tag(m, 1, 2, "oneway=yes")
	r := routerOf(t, m, Profile{})
	wantBlocks(t, r, place(r, 1, 0.2), place(r, 1, 0.7), 0, 0.5)
	wantBlocks(t, r, place(r, 1, 0.7), place(r, 1, 0.2), 0, 0.5)
	wantBlocks(t, r, place(r, 0, 0.2), place(r, 0, 0.7), 0, 0.5)
	wantBlocks(t, r, place(r, 0, 0.7), place(r, 0, 0.2), 2, 1.5)
	wantBlocks(t, r, place(r, 0, 0.7), place(r, -0.1, 0.7), 0, 0)
}

func TestAStopAtAJunctionUsesAnyOfItsRoads(t *testing.T) {
	r := routerOf(t, maptest.Grid(3, 3), Profile{})
	for _, to := range [][2]float64{{0, 1}, {2, 1}, {1, 0}, {1, 2}, {1, 1.5}, {1, 1}} {
		centre, other := place(r, 1, 1), place(r, to[0], to[1])
		wantBlocks(t, r, centre, other, math.Abs(to[0]-1), math.Abs(to[1]-1))
		wantBlocks(t, r, other, centre, math.Abs(to[0]-1), math.Abs(to[1]-1))
		if leg := r.Leg(centre, other); math.Abs(leg.Minutes()-leg.Km()/25*60) > 0.001 {
			t.Errorf("the leg to %v has a turn: %v", to, leg)
		}
	}
}

func TestARingWithOneJunction(t *testing.T) {
	m := maptest.Grid(2, 2)
	m.Ways = nil
	m.Way([]int64{1, 2, 4, 3, 1}, "highway=residential")
	r := routerOf(t, m, Profile{})
	wantBlocks(t, r, place(r, 0, 0.5), place(r, 0.5, 0), 0.5, 0.5)
	wantBlocks(t, r, place(r, 0.5, 0), place(r, 1, 0.5), 0.5, 0.5)
	wantBlocks(t, r, place(r, 0, 0), place(r, 1, 0.5), 1, 0.5)
	wantBlocks(t, r, place(r, 0.5, 1), place(r, 0, 0), 0.5, 1)
}

// The drive is along the bottom row of a grid of 2 × 4, or around its middle block.
func TestWhatTurnsARouteAside(t *testing.T) {
	first, middle, last := int64(1), int64(2), int64(3)
	for name, c := range map[string]struct {
		change  func(m *maptest.Map)
		profile Profile
		passes  bool
	}{
		"nothing":             {change: func(*maptest.Map) {}, passes: true},
		"one-way":             {change: func(m *maptest.Map) { tag(m, 2, 3, "oneway=-1") }},
		"local traffic":       {change: func(m *maptest.Map) { tag(m, 2, 3, "access=destination") }},
		"slow":                {change: func(m *maptest.Map) { tag(m, 2, 3, "maxspeed=3") }},
		"low for a van":       {change: func(m *maptest.Map) { tag(m, 2, 3, "maxheight=2.5") }, profile: Profile{Height: 2.6}},
		"high for a lorry":    {change: func(m *maptest.Map) { tag(m, 2, 3, "maxheight=3.5") }, profile: Profile{Lorry: true, Height: 3.4}, passes: true},
		"weak for a lorry":    {change: func(m *maptest.Map) { tag(m, 2, 3, "maxweight=7.5") }, profile: Profile{Lorry: true}},
		"narrow for a van":    {change: func(m *maptest.Map) { tag(m, 2, 3, "maxwidth=2") }, profile: Profile{Width: 2.1}},
		"no straight on":      {change: func(m *maptest.Map) { m.Restrict(first, 2, middle, "restriction=no_straight_on") }},
		"only left":           {change: func(m *maptest.Map) { m.Restrict(first, 2, tag(m, 2, 6), "restriction=only_left_turn") }},
		"excepted":            {change: func(m *maptest.Map) { m.Restrict(first, 2, middle, "restriction=no_entry", "except=motorcar") }, passes: true},
		"only to a lost way":  {change: func(m *maptest.Map) { m.Restrict(first, 2, 99, "restriction=only_left_turn") }, passes: true},
		"via a way":           {change: func(m *maptest.Map) { m.RestrictVia(first, []int64{middle}, last, "restriction=no_straight_on") }},
		"via, from elsewhere": {change: func(m *maptest.Map) { m.RestrictVia(tag(m, 2, 6), []int64{middle}, last, "restriction=no_left_turn") }, passes: true},
		"a bollard": {change: func(m *maptest.Map) {
			lat, lon := maptest.At(0, 1.5)
			m.Ways[middle-1].Nodes = []int64{2, m.Node(lat, lon, "barrier=bollard"), 3}
		}},
		"a node beyond the extract": {change: func(m *maptest.Map) { m.Ways[middle-1].Nodes = []int64{2, 99, 3} }},
	} {
		t.Run(name, func(t *testing.T) {
			m := maptest.Grid(2, 4)
			c.change(m)
			r, rows := routerOf(t, m, c.profile), 2.0
			if c.passes {
				rows = 0
			}
			wantBlocks(t, r, place(r, 0, 0.9), place(r, 0, 2.1), rows, 1.2)
		})
	}
}

// archipelago has two large grids, and far to the north a street that joins nothing.
func archipelago() (m *maptest.Map, westQuay, eastQuay int64) {
	m = maptest.Grid(20, 45)
	m.Ways = slices.DeleteFunc(m.Ways, func(w maptest.Way) bool {
		return slices.ContainsFunc(w.Nodes, func(id int64) bool { return (id-1)%45 >= 22 && (id-1)%45 < 27 })
	})
	m.Way([]int64{m.Node(maptest.At(30, 0)), m.Node(maptest.At(30, 1))}, "highway=residential")
	return m, 22, 28
}

func TestIslandsKeepTheirStops(t *testing.T) {
	m, _, _ := archipelago()
	r := routerOf(t, m, Profile{})
	west, east := place(r, 3, 3), place(r, 3, 40)
	if west.Island != 0 || east.Island != 1 || east.Moved != 0 || r.Leg(west, east) != NoRoad || r.Line(west, east) != nil {
		t.Errorf("islands %d and %d, moved %g m, leg %v", west.Island, east.Island, east.Moved, r.Leg(west, east))
	}
	wantBlocks(t, r, east, place(r, 3, 42), 0, 2)
	if stranded := place(r, 30, 0.5); math.Abs(stranded.Moved-11*rowMetres) > 1 || !stranded.OffMap {
		t.Errorf("a stop on the lone street moved %g m; off the map: %t", stranded.Moved, stranded.OffMap)
	}
}

func TestAFerryTakesItsStatedTimeAndNoStops(t *testing.T) {
	m, west, east := archipelago()
	m.Way([]int64{west, m.Node(maptest.At(0, 24)), east}, "route=ferry", "duration=00:25")
	r := routerOf(t, m, Profile{})
	if leg := r.Leg(place(r, 0, 21), place(r, 0, 27)); leg.Minutes() != 25 {
		t.Errorf("the crossing takes %g minutes", leg.Minutes())
	}
	if afloat := place(r, 0, 23); math.Abs(afloat.Moved-2*columnMetres) > 1 || afloat.OffMap {
		t.Errorf("a stop at sea moved %g m; off the map: %t", afloat.Moved, afloat.OffMap)
	}
}

func TestAOneWayTrapTakesNoStops(t *testing.T) {
	m := maptest.Grid(3, 3)
	m.Way([]int64{3, m.Node(maptest.At(0, 4))}, "highway=residential", "oneway=yes")
	m.Way([]int64{m.Node(maptest.At(2, 4)), 9}, "highway=residential", "oneway=yes")
	r := routerOf(t, m, Profile{})
	for _, row := range []float64{0, 2} {
		if p := place(r, row, 3); p.Point != place(r, row, 2).Point {
			t.Errorf("a stop in row %g was snapped to %v", row, p.Point)
		}
	}
}

func TestSnapFindsTheNearestRoad(t *testing.T) {
	r, random := routerOf(t, maptest.Grid(13, 13), Profile{}), rand.New(rand.NewPCG(1, 1))
	for range 500 {
		row, column := 12*random.Float64(), 12*random.Float64()
		want := min(math.Abs(row-math.Round(row))*rowMetres, math.Abs(column-math.Round(column))*columnMetres)
		if p := place(r, row, column); math.Abs(p.Moved-want) > 0.1 || p.OffMap {
			t.Fatalf("%g, %g moved %g m, want %g", row, column, p.Moved, want)
		}
	}
	for _, far := range []Point{{27.1, 38.4}, {-90, 180}, {1000, -1000}, {math.NaN(), math.Inf(1)}} {
		if p := r.Snap(far.Lat, far.Lon); !p.OffMap || !(p.Moved > 1e6 && p.Moved < 2.1e7) || r.Leg(p, place(r, 1, 1)) == NoRoad {
			t.Errorf("%v moved %g m; off the map: %t", far, p.Moved, p.OffMap)
		}
	}
}

func TestTablesAndLegsAgreeUnderConcurrentUse(t *testing.T) {
	town := maptest.Town(5, 15)
	r := routerOf(t, town, Profile{})
	places := randomPlaces(r, 1, 200)
	for _, node := range town.Nodes[:100] {
		places = append(places, r.Snap(node.Lat, node.Lon))
	}
	var group sync.WaitGroup
	for _, to := range [][]*Place{places, places[200:210], places[7:8], nil} {
		group.Go(func() {
			err := r.Rows(t.Context(), places, to, func(i int, row []Leg) {
				for j, leg := range row {
					if alone := r.Leg(places[i], to[j]); leg != alone || leg == NoRoad {
						t.Errorf("%d to %d is %v in a table and %v alone", i, j, leg, alone)
					}
				}
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if allocations := testing.AllocsPerRun(10, func() { r.Leg(places[0], places[1]) }); allocations > 0 {
		t.Errorf("a leg allocates %g times", allocations)
	}
}

func TestRandomPointsLieOnConnectedStreets(t *testing.T) {
	m, _, _ := archipelago()
	m.Way([]int64{1, m.Node(maptest.At(-50, 0)), 2}, "highway=motorway")
	r := routerOf(t, m, Profile{})
	for _, p := range randomPlaces(r, 1, 300) {
		if p.Moved > 0.05 || p.Island != 0 || p.Lat < 38.4 {
			t.Fatalf("%v moved %g m, to island %d", p.Point, p.Moved, p.Island)
		}
	}
}

func TestMainRoadsAreJoinedSimplifiedAndBounded(t *testing.T) {
	m := maptest.Grid(10, 10)
	for i := range int64(9) {
		m.Ways[tag(m, 21+i, 22+i)-1].Tags = []string{"highway=primary"}
		m.Ways[tag(m, 5+10*i, 15+10*i)-1].Tags = []string{"highway=tertiary"}
	}
	r := routerOf(t, m, Profile{})
	roads := r.MainRoads(r.Bounds(), 100)
	if len(roads) != 2 || roads[0].Class != 1 || roads[1].Class != 3 ||
		!slices.Equal(roads[0].Line, []Point{place(r, 2, 0).Point, place(r, 2, 9).Point}) || len(roads[1].Line) != 2 {
		t.Errorf("got %v", roads)
	}
	if few := r.MainRoads(r.Bounds(), 3); len(few) != 1 || few[0].Class != 1 {
		t.Errorf("within 3 points: %v", few)
	}
	if north := r.MainRoads(Bounds{38.4055, 27, 39, 28}, 100); len(north) != 1 || north[0].Class != 3 {
		t.Errorf("in the north: %v", north)
	}
}

func TestPreparingReportsProgressAndStopsWithItsContext(t *testing.T) {
	path := maptest.Town(1, 10).File(t)
	for _, stopAt := range []string{"reading the map", "preparing the map", ""} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		done := map[string]float64{}
		m, err := Open(ctx, path, Options{Progress: func(step string, share float64) {
			if share < done[step] {
				t.Errorf("%s went back from %g to %g", step, done[step], share)
			}
			if done[step] = share; step == stopAt {
				cancel()
			}
		}})
		if err != nil {
			t.Fatal(err)
		}
		_, err = m.Router(ctx, Profile{})
		if stopAt != "" && (!errors.Is(err, context.Canceled) || errors.Is(err, ErrUnusable)) ||
			stopAt == "" && (err != nil || done["reading the map"] != 1 || done["preparing the map"] != 1) {
			t.Errorf("stopping at %q: %v, after %v", stopAt, err, done)
		}
	}
}

func TestAMapRemembersItsLatestRouters(t *testing.T) {
	m, err := Open(t.Context(), maptest.Grid(2, 2).File(t), Options{})
	if err != nil {
		t.Fatal(err)
	}
	car, _ := m.Router(t.Context(), Profile{})
	for weight := range 2 * maxRouters {
		_, _ = m.Router(t.Context(), Profile{Weight: float64(3 + weight)})
		if again, _ := m.Router(t.Context(), Profile{Height: 2}); again != car || len(m.routers) > maxRouters {
			t.Fatalf("with %d routers, the car's was prepared again: %t", len(m.routers), again != car)
		}
	}
	if small, large := len(m.routers), latest(m.routers, 1); small != maxRouters || len(large) != fewRouters || large[fewRouters-1] != car {
		t.Errorf("%d small routers are kept, and %d large ones", small, len(large))
	}
	for _, bad := range []Profile{{Height: -1}, {Width: math.NaN()}, {Weight: math.Inf(1)}} {
		if _, err := m.Router(t.Context(), bad); err == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}
