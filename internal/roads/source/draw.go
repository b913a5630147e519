package source

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/kervan-vrp/kervan/internal/roads/geo"
	"github.com/kervan-vrp/kervan/internal/roads/legs"
	"github.com/kervan-vrp/kervan/internal/roads/osrm"
	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	// routesAtOnce bounds the memory for lines that have yet to share their roads.
	routesAtOnce = 128
	// mainRoadPoints take some 100 kB of a report.
	mainRoadPoints = 30_000
	// leastMargin, in degrees, gives even a plan of one street some roads around it.
	leastMargin = 0.02
)

// NotDrawn begins the note on a failure to get shapes.
const NotDrawn = "routes that could not be drawn along the roads are straight lines, with their figures unchanged"

// tracer returns the road from each point of a path to the next, with nil where there is none.
type tracer func(ctx context.Context, path []shape.Point) ([][]shape.Point, error)

// Draw returns the shapes of a plan's routes, or nil if the source has nothing to do with the problem.
// It never fails: what cannot be drawn stays straight, and the drawing's Note says why.
func (s *Source) Draw(ctx context.Context, p *models.Problem, plan *models.Plan) *shape.Drawing {
	if s == nil || !HasRoads(p) {
		return nil
	}
	d := &drawer{places: shape.PlacesOf(p)}
	// One kind's roads are held at a time. Those that Fill used last are the likeliest to be in memory.
	for _, f := range slices.Backward(fleetsOf(p, p.VehicleTypes)) {
		if !d.addFleet(ctx, s, p, plan, f) {
			break
		}
	}
	roads := d.mainRoads(p)
	drawing := d.builder.Drawing()
	inPlanOrder := make([]string, len(plan.Routes))
	for i, route := range drawing.Routes {
		inPlanOrder[d.order[i]] = route
	}
	drawing.Routes = inPlanOrder
	if drawing.Roads = roads; d.fault != nil {
		drawing.Note = fmt.Sprintf("%s: %v", NotDrawn, d.fault)
	}
	return drawing
}

// HasRoads tells whether a problem lies on the globe, and some of its vehicles travel on more than straight lines.
func HasRoads(p *models.Problem) bool {
	depot := p.Depots[0].Point
	return depot != nil && depot.Geographic &&
		slices.ContainsFunc(p.VehicleTypes, func(t models.VehicleType) bool { return isMeasured(p, t.Profile) })
}

func isMeasured(p *models.Problem, profile string) bool {
	travel := p.Travel.For(profile)
	return travel.Distances != nil || travel.Durations != nil || p.RoadsOf(profile) != nil
}

type drawer struct {
	places *shape.Places
	// tracers are those of one fleet, with nil for a profile whose routes stay straight.
	tracers map[string]tracer
	// router is any of the map's, for its main roads.
	router  *roadmap.Router
	builder shape.Builder
	// order has the place in the plan of each route that the builder is given.
	order []int

	mu    sync.Mutex
	fault error
}

func (d *drawer) fail(err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.fault == nil || errors.Is(d.fault, osrm.ErrNoRoute) {
		d.fault = err
	}
}

// addFleet draws the routes of one kind of vehicle, and tells whether it is worth going on.
func (d *drawer) addFleet(ctx context.Context, s *Source, p *models.Problem, plan *models.Plan, f *fleet) bool {
	var routes []models.Route
	for i := range plan.Routes {
		if t := d.places.Type(&plan.Routes[i]); t != nil && slices.Contains(f.profiles, t.Profile) {
			routes, d.order = append(routes, plan.Routes[i]), append(d.order, i)
		}
	}
	if routes == nil && d.router != nil {
		return true
	}
	d.tracers = map[string]tracer{}
	for _, profile := range f.profiles {
		d.tracers[profile] = d.choose(ctx, s, p, profile)
	}
	for some := range slices.Chunk(routes, routesAtOnce) {
		if !d.add(ctx, some) {
			return false
		}
	}
	return true
}

// choose leaves a profile straight if its figures are, or if they come from other roads than the source's.
func (d *drawer) choose(ctx context.Context, s *Source, p *models.Problem, profile string) tracer {
	switch roads := p.RoadsOf(profile); {
	case !isMeasured(p, profile):
	case roads != nil && (s.Map == nil || (*legs.Roads)(roads).Map() != s.Map.Checksum()):
		d.fail(errors.New("the service does not have the map that the plan was made on"))
	case s.Map != nil:
		router, err := s.Map.Router(ctx, ProfileOf(p.Travel.For(profile)))
		if err != nil {
			d.fail(err)
			return nil
		}
		d.router = router
		return func(ctx context.Context, path []shape.Point) ([][]shape.Point, error) {
			return Trace(router, path), ctx.Err()
		}
	case s.OSRM.Address(profile) != "":
		return func(ctx context.Context, path []shape.Point) ([][]shape.Point, error) {
			return s.recent.trace(ctx, s.OSRM.Address(profile), path)
		}
	}
	return nil
}

// Trace returns a map's road from each point of a path to the next, with nil where there is none.
func Trace(router *roadmap.Router, path []shape.Point) (lines [][]shape.Point) {
	var from *roadmap.Place
	for _, point := range path {
		to := router.Snap(point[1], point[0])
		if from != nil {
			lines = append(lines, pointsOf(router.Line(from, to)))
		}
		from = to
	}
	return lines
}

func pointsOf(line []roadmap.Point) []shape.Point {
	points := slices.Grow([]shape.Point(nil), len(line))
	for _, p := range line {
		points = append(points, shape.Point{p.Lon, p.Lat})
	}
	return points
}

// add draws some routes, and tells whether it is worth going on.
func (d *drawer) add(ctx context.Context, routes []models.Route) bool {
	lines := make([][][]shape.Point, len(routes))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(osrm.ParallelRequests)
	for i := range routes {
		group.Go(func() (err error) {
			if lines[i], err = d.trace(ctx, &routes[i]); errors.Is(err, osrm.ErrNoRoute) {
				d.fail(err)
				return nil
			}
			return err
		})
	}
	err := group.Wait()
	if err != nil {
		d.fail(err)
	}
	d.builder.Add(lines)
	return err == nil
}

func (d *drawer) trace(ctx context.Context, route *models.Route) ([][]shape.Point, error) {
	t, path := d.places.Type(route), d.places.Path(route)
	if t == nil || d.tracers[t.Profile] == nil || len(route.Stops) == 0 || len(path) < 2 || ctx.Err() != nil {
		return nil, ctx.Err()
	}
	lines, err := d.tracers[t.Profile](ctx, path)
	for i, leg := range lines {
		if leg != nil && isElsewhere(path[i], path[i+1], leg) {
			lines[i] = nil
		}
	}
	return lines, err
}

// isElsewhere tells that both ends of a leg lie farther from its road than from each other, as when the map is of another region.
func isElsewhere(from, to shape.Point, leg []shape.Point) bool {
	globe := geo.Ruler{Metric: geo.GreatCircle, Detour: 1}
	km := func(a, b shape.Point) float64 {
		return globe.Distance(globe.Embed(a[0], a[1]), globe.Embed(b[0], b[1]))
	}
	return min(km(from, leg[0]), km(to, leg[len(leg)-1])) > max(stops.FarKm, km(from, to))
}

// mainRoads reach well beyond the plan, since a window rarely has its proportions.
func (d *drawer) mainRoads(p *models.Problem) (roads []shape.Road) {
	if d.router == nil {
		return nil
	}
	var places []shape.Point
	for _, s := range stops.Of(p) {
		if s.Point != nil {
			places = append(places, shape.Point{s.Point.X, s.Point.Y})
		}
	}
	low, high := d.builder.Box(places)
	margin := max(leastMargin, max(high[0]-low[0], high[1]-low[1])/2)
	// A stop far off the map must not make its roads coarse.
	whole := d.router.Bounds()
	bounds := roadmap.Bounds{
		South: max(low[1]-margin, whole.South), West: max(low[0]-margin, whole.West),
		North: min(high[1]+margin, whole.North), East: min(high[0]+margin, whole.East),
	}
	if bounds.South > bounds.North || bounds.West > bounds.East {
		return nil
	}
	for _, road := range d.router.MainRoads(bounds, mainRoadPoints) {
		roads = append(roads, shape.Road{Class: road.Class, Line: polyline.Encode(pointsOf(road.Line))})
	}
	return roads
}
