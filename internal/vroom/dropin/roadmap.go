package dropin

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/internal/vroom"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// mapProfiles has the names that VROOM's routing engines give to cars and lorries.
var mapProfiles = map[string]roadmap.Profile{
	"car": {}, "auto": {}, "driving": {}, "driving-car": {},
	"lorry": {Lorry: true}, "truck": {Lorry: true}, "hgv": {Lorry: true}, "driving-hgv": {Lorry: true},
}

// Map is a vroom.Router on a map file.
type Map struct{ *roadmap.Map }

func (m Map) router(ctx context.Context, name string) (*roadmap.Router, error) {
	profile, known := mapProfiles[name]
	if !known {
		return nil, vroom.Errorf(vroom.InputError, "the profile %.40q has no matrix, and a map has roads only for car and lorry", name)
	}
	router, err := m.Router(ctx, profile)
	return router, coded(err)
}

// Table is a full one, as a request's own would be, so it has the bound of OSRM's.
func (m Map) Table(ctx context.Context, profile string, points []models.Point) (km, minutes *models.Matrix, warnings []string, err error) {
	n := len(points)
	if n > osrm.MaxPlaces {
		return nil, nil, nil, vroom.Errorf(vroom.InputError, "the request has %d locations and a road table holds at most %d; "+
			"give it to kervan solve --map, or submit it as a job", n, osrm.MaxPlaces)
	}
	router, err := m.router(ctx, profile)
	if err != nil {
		return nil, nil, nil, err
	}
	places := make([]*roadmap.Place, n)
	for i, p := range points {
		places[i] = router.Snap(p.Y, p.X)
	}
	km, minutes = &models.Matrix{Size: n, Cells: make([]float64, n*n)}, &models.Matrix{Size: n, Cells: make([]float64, n*n)}
	err = router.Rows(ctx, places, places, func(i int, row []roadmap.Leg) {
		for j, leg := range row {
			km.Cells[i*n+j], minutes.Cells[i*n+j] = leg.Km(), leg.Minutes()
			if leg == roadmap.NoRoad {
				km.Cells[i*n+j], minutes.Cells[i*n+j] = math.Inf(1), math.Inf(1)
			}
		}
	})
	moved := stops.Moved(stops.At(points), func(i int) float64 { return places[i].Moved / 1000 }, "the map")
	return km, minutes, slices.Concat(moved, m.Warnings()), coded(err)
}

// Line joins the legs that Table measured.
func (m Map) Line(ctx context.Context, profile string, points []models.Point) (string, error) {
	router, err := m.router(ctx, profile)
	if err != nil {
		return "", err
	}
	var path, line [][2]float64
	for _, p := range points {
		path = append(path, [2]float64{p.X, p.Y})
	}
	if len(path) == 1 {
		path = append(path, path[0])
	}
	for _, leg := range source.Trace(router, path) {
		if leg == nil {
			return "", errors.New("no road of the map joins the stops of a route")
		}
		line = append(line[:max(0, len(line)-1)], leg...)
	}
	return polyline.Encode(line), ctx.Err()
}
