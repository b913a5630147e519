package generate

import (
	"reflect"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func routerOn(t *testing.T, m *maptest.Map) *roadmap.Router {
	t.Helper()
	file, err := roadmap.Open(t.Context(), m.File(t), roadmap.Options{})
	if err != nil {
		t.Fatal(err)
	}
	router, err := file.Router(t.Context(), roadmap.Profile{})
	if err != nil {
		t.Fatal(err)
	}
	return router
}

// slowRoad takes ten hours from end to end, so that most of it is out of any depot's reach.
func slowRoad() *maptest.Map {
	m := &maptest.Map{}
	last := m.Node(38, 27)
	for i := range 90 {
		next := m.Node(38+0.01*float64(i+1), 27)
		m.Way([]int64{last, next}, "highway=residential", "maxspeed=10")
		last = next
	}
	return m
}

func TestStoresAreOnRoadsAndCanAllBeServed(t *testing.T) {
	for name, m := range map[string]*maptest.Map{"town": maptest.Town(1, 12), "slow road": slowRoad(), "one block": maptest.Grid(1, 2)} {
		router := routerOn(t, m)
		for _, returns := range []bool{false, true} {
			p := OnMap(router, 200, 7, returns)
			if p.Visits() < 200 || !reflect.DeepEqual(p, OnMap(router, 200, 7, returns)) || reflect.DeepEqual(p.Orders, OnMap(router, 200, 8, returns).Orders) {
				t.Errorf("%s: the seed does not decide the %d visits", name, p.Visits())
			}
			var places []*roadmap.Place
			for _, s := range stops.Of(p) {
				place := router.Snap(s.Point.Y, s.Point.X)
				if places = append(places, place); place.Moved > 0.5 {
					t.Errorf("%s: %s is %v m from a road", name, s, place.Moved)
				}
			}
			p.Travel.Durations = &models.Matrix{Size: len(places)}
			for _, from := range places {
				for _, to := range places {
					p.Travel.Durations.Cells = append(p.Travel.Durations.Cells, router.Leg(from, to).Minutes())
				}
			}
			serveEachAlone(t, p)
		}
	}
}
