package geojson

import (
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestLinesAreSimplifiedOnlyToFit(t *testing.T) {
	// The road swings 11 m from side to side.
	var road []shape.Point
	for i := range 101 {
		road = append(road, shape.Point{27 + float64(i)/1000, 38 + float64(i%2)/10_000})
	}
	p := &models.Problem{
		Depots: []models.Depot{{Place: models.LatLon(38, 27)}}, Orders: []models.Order{{ID: "a", Place: models.LatLon(38, 27.1)}},
		VehicleTypes: []models.VehicleType{{Open: true}},
	}
	var builder shape.Builder
	routes := make([]models.Route, 300)
	for i := range routes {
		routes[i].Stops = []models.Stop{{Order: "a"}}
		builder.Add([][][]shape.Point{{road}})
	}
	lines, err := builder.Drawing().Lines()
	if err != nil {
		t.Fatal(err)
	}
	l := &featureList{places: shape.PlacesOf(p), lines: lines}
	for most, want := range map[int]float64{40_000: 1, 1000: 16, 10: 1024} {
		if got := l.detail(routes, most); got != want {
			t.Errorf("%d points allow a detail of %v m, want %v", most, got, want)
		}
	}
}
