package plantest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// TownSide is the number of junctions along each side of the towns that IntoTown is for.
const TownSide = 12

// OpenMap returns a source of roads that keeps no cache.
func OpenMap(t testing.TB, m *maptest.Map) *source.Source {
	return &source.Source{Map: Must(roadmap.Open(t.Context(), m.File(t), roadmap.Options{}))}
}

// IntoTown moves a problem's stops to random points of a maptest.Town or Grid. Those at one point stay together.
func IntoTown(p *models.Problem, seed uint64) *models.Problem {
	random, moved := rand.New(rand.NewPCG(seed, 7)), map[models.Point]models.Place{}
	for _, s := range stops.Of(p) {
		if _, seen := moved[*s.Point]; !seen {
			moved[*s.Point] = models.LatLon(maptest.At((TownSide-1)*random.Float64(), (TownSide-1)*random.Float64()))
		}
		*s.Place = moved[*s.Point]
	}
	return p
}

// WithRouterTables returns a copy of a problem in which the map's own router has filled a matrix for each vehicle type.
func WithRouterTables(t testing.TB, p *models.Problem, m *roadmap.Map) *models.Problem {
	tabulated := *p
	tabulated.Roads, tabulated.Travel, tabulated.VehicleTypes = nil, models.Travel{Profiles: map[string]models.Profile{}}, slices.Clone(p.VehicleTypes)
	tabulated.Depots, tabulated.Orders, tabulated.Shipments = slices.Clone(p.Depots), slices.Clone(p.Orders), slices.Clone(p.Shipments)
	var points []models.Point
	for _, s := range stops.Of(&tabulated) {
		if !slices.Contains(points, *s.Point) {
			points = append(points, *s.Point)
		}
		s.Location = new(slices.Index(points, *s.Point))
	}
	for i := range tabulated.VehicleTypes {
		v := &tabulated.VehicleTypes[i]
		travel := p.Travel.For(v.Profile)
		km, minutes := routerTables(t, Must(m.Router(t.Context(), source.ProfileOf(travel))), points)
		v.Profile, tabulated.Travel.Profiles[v.ID] = v.ID, models.Profile{Distances: km, Durations: minutes, Traffic: travel.Traffic}
	}
	return &tabulated
}

func routerTables(t testing.TB, router *roadmap.Router, points []models.Point) (km, minutes *models.Matrix) {
	var places []*roadmap.Place
	for _, point := range points {
		places = append(places, router.Snap(point.Y, point.X))
	}
	km, minutes = &models.Matrix{Size: len(places)}, &models.Matrix{Size: len(places)}
	for _, leg := range Must(router.Table(t.Context(), places, places, nil)) {
		km.Cells, minutes.Cells = append(km.Cells, leg.Km()), append(minutes.Cells, leg.Minutes())
	}
	return km, minutes
}
