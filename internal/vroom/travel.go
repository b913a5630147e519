package vroom

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/internal/roads/geo"
	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Router is a routing engine.
type Router interface {
	// Table returns kilometres and minutes between the points, with +Inf for no road, and any warnings.
	Table(ctx context.Context, profile string, points []models.Point) (km, minutes *models.Matrix, warnings []string, err error)
	// Line returns the road through the points as an encoded polyline.
	Line(ctx context.Context, profile string, points []models.Point) (string, error)
}

// Measure completes the travel that the request does not give. It must come before Translate or ChooseETA.
// With no router, legs are straight-line estimates. Geometry says that the answer is to have routes drawn.
func (r *Request) Measure(ctx context.Context, router Router, geometry bool) error {
	if geometry && slices.ContainsFunc(r.locations(), func(l *location) bool { return l.point == nil }) {
		return r.badInput("", "the routes cannot be drawn, as not every location has its coordinates")
	}
	r.reportsDistances = r.reportsDistances || geometry
	for _, profile := range r.profiles() {
		m := r.matrices[profile]
		paidByKm := slices.ContainsFunc(r.vehicles, func(v vehicle) bool { return v.profile == profile && v.perKm > 0 })
		if m.durations != nil && (m.distances != nil || !geometry && !paidByKm) {
			continue
		}
		points, err := r.points(profile)
		if err != nil {
			return err
		}
		if router == nil {
			r.estimate(m)
		} else if err := r.ask(ctx, router, profile, points); err != nil {
			return err
		}
	}
	return nil
}

func (r *Request) badInput(place, format string, args ...any) error {
	return &models.InputError{File: r.name, Faults: []models.Fault{{Place: place, Message: fmt.Sprintf(format, args...)}}}
}

// points returns the places on the globe, for a profile that lacks a matrix.
func (r *Request) points(profile string) ([]models.Point, error) {
	points := make([]models.Point, len(r.places))
	for i, l := range r.places {
		if l.point == nil {
			lacking := "durations"
			if r.matrices[profile].durations != nil {
				lacking = "distances"
			}
			return nil, r.badInput("matrices", "the profile %.40q needs %s, and the index %d has no coordinates to measure them by", profile, lacking, *l.index)
		}
		if !l.isOnTheGlobe() {
			return nil, r.badInput("", "the location %v is not a longitude and a latitude", *l.point)
		}
		points[i] = onTheGlobe(l.point)
	}
	return points, nil
}

func (l *location) isOnTheGlobe() bool {
	return math.Abs(l.point[0]) <= 180 && math.Abs(l.point[1]) <= 90
}

func onTheGlobe(point *[2]float64) models.Point { return *models.LatLon(point[1], point[0]).Point }

func (r *Request) ask(ctx context.Context, router Router, profile string, points []models.Point) error {
	km, minutes, warnings, err := router.Table(ctx, profile, points)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		r.warn("%s", warning)
	}
	if worst := mostCutOff(minutes); worst >= 0 {
		return Errorf(RoutingError, "no road of the profile %.40q joins the location %v to all the others", profile, *r.places[worst].point)
	}
	rounded := func(m *models.Matrix, unit float64) *table {
		// The hair keeps a half that has been through other units from being rounded down.
		return tabulate(m.Size, func(from, to int) int64 { return int64(m.At(from, to)*unit + 0.5 + 1e-3) })
	}
	m := r.matrices[profile]
	if m.durations == nil {
		m.durations = rounded(minutes, 60)
	}
	m.distances = rounded(km, 1000)
	return nil
}

// mostCutOff returns the row with the most missing roads to or from it, or -1 if none is missing.
func mostCutOff(m *models.Matrix) int {
	missing := make([]int, m.Size)
	for i, cell := range m.Cells {
		if math.IsInf(cell, 1) {
			missing[i/m.Size]++
			missing[i%m.Size]++
		}
	}
	if most := slices.Max(missing); most > 0 {
		return slices.Index(missing, most)
	}
	return -1
}

// estimate tabulates only beside other matrices, since a request of coordinates alone may be too large for one.
func (r *Request) estimate(m *matrices) {
	r.warn("%s", words.StraightLineNote)
	if !r.isIndexed() {
		return
	}
	m.distances = tabulate(len(r.places), func(from, to int) int64 { return r.straightLeg(from, to).metres })
	if m.durations == nil {
		m.durations = tabulate(len(r.places), func(from, to int) int64 { return r.straightLeg(from, to).seconds })
	}
}

// leg is a drive as a profile's matrices give it.
type leg struct{ seconds, metres, cost int64 }

var straightLines = geo.Ruler{}.WithDefaults(true, false)

// straightLeg rounds down, so that a route which keeps its limits by the solver's estimates keeps them by these.
func (r *Request) straightLeg(from, to int) leg {
	a, b := r.places[from].point, r.places[to].point
	km := straightLines.Distance(straightLines.Embed(a[0], a[1]), straightLines.Embed(b[0], b[1]))
	return leg{seconds: int64(straightLines.Minutes(km) * 60), metres: int64(km * 1000)}
}

func (r *Request) leg(m *matrices, from, to int) leg {
	if m.durations == nil {
		return r.straightLeg(from, to)
	}
	g := leg{seconds: m.durations.at(from, to)}
	if m.distances != nil {
		g.metres = m.distances.at(from, to)
	}
	if m.costs != nil {
		g.cost = m.costs.at(from, to)
	}
	return g
}

// Draw gives each route of an answer its geometry: the router's roads or, with no router, straight lines.
// If the router fails, the routes are kept, and the rest of them get straight lines and a warning.
func (r *Request) Draw(ctx context.Context, a *Answer, router Router) error {
	for i := range a.Routes {
		route := &a.Routes[i]
		var points []models.Point
		var line [][2]float64
		for _, s := range route.Steps {
			if s.Location != nil {
				points, line = append(points, onTheGlobe(s.Location)), append(line, *s.Location)
			}
		}
		route.Geometry = polyline.Encode(line)
		if router == nil {
			continue
		}
		road, err := router.Line(ctx, route.profile, points)
		if err == nil {
			route.Geometry = road
			continue
		}
		// The service sends only the first few warnings.
		r.Warnings = slices.Insert(r.Warnings, 0, fmt.Sprintf("the geometry of vehicle %d and of those after it is straight lines: %v", route.Vehicle, err))
		router = nil
	}
	return ctx.Err()
}
