package roadmap

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/network"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/profile"
)

// offMapMetres is how far outside the box around a map's roads a point may lie and still be on the map.
const offMapMetres = 500

// Router answers for one profile on one map. It is safe for concurrent use.
type Router struct {
	vehicle   profile.Vehicle
	net       *network.Network
	hierarchy *hierarchy.Hierarchy

	streetsOnce sync.Once
	streets     []street
}

// Point is a place, in degrees.
type Point struct{ Lat, Lon float64 }

func pointOf(p network.Point) Point {
	lat, lon := network.Degrees(p)
	return Point{lat, lon}
}

// Place is a stop on a road. It serves only the router that made it.
type Place struct {
	// Point is on the road, Moved metres from the one that was asked for.
	Point
	Moved float64
	// OffMap tells that the point asked for lies well outside the map's roads.
	OffMap bool
	// Island is 0 on the largest network of roads. Places on one island can all be reached from each other.
	Island int

	spots   []network.Spot
	once    sync.Once
	out, in hierarchy.Label
}

// Snap moves a point to the nearest road that the vehicle may stop on, and can both reach and leave.
func (r *Router) Snap(lat, lon float64) *Place {
	asked := network.At(lat, lon)
	at := r.net.Nearest(asked)
	return &Place{
		Point:  pointOf(at.Point),
		Moved:  network.Metres(asked, at.Point),
		OffMap: network.Metres(asked, r.net.Bounds().Nearest(asked)) > offMapMetres,
		Island: int(r.net.Segments[at.Segment].Island),
		spots:  r.net.Spots(at),
	}
}

// Hierarchy returns the router's contracted graph, which must not be changed. A leg is the least of the paths in it from
// one place's Exits to the other's Entries, and of network.Direct between their Spots.
func (r *Router) Hierarchy() *hierarchy.Hierarchy { return r.hierarchy }

// Exits returns where a drive from the place joins the hierarchy.
func (r *Router) Exits(p *Place) []hierarchy.Seed {
	return r.hierarchy.Ranked(r.net.Departures(p.spots))
}

// Entries returns where a drive to the place leaves the hierarchy.
func (r *Router) Entries(p *Place) []hierarchy.Seed {
	return r.hierarchy.Ranked(r.net.Arrivals(p.spots))
}

// Spots returns the arcs that the place is on.
func (p *Place) Spots() []network.Spot { return p.spots }

// labelled does the searching for all of a place's legs, when the first is asked for.
func (r *Router) labelled(p *Place) *Place {
	p.once.Do(func() {
		p.out, p.in = r.hierarchy.Label(r.Exits(p), hierarchy.Forward), r.hierarchy.Label(r.Entries(p), hierarchy.Backward)
	})
	return p
}

// Leg is the drive from one place to another.
type Leg struct{ Decimetres, Centiseconds uint32 }

// NoRoad is the leg between places that no road joins.
var NoRoad = Leg{math.MaxUint32, math.MaxUint32}

// Km returns the leg's length.
func (l Leg) Km() float64 { return float64(l.Decimetres) / 10_000 }

// Minutes returns the leg's time.
func (l Leg) Minutes() float64 { return float64(l.Centiseconds) / 6000 }

func legOf(cost hierarchy.Cost) Leg {
	if cost == hierarchy.Unreachable {
		return NoRoad
	}
	return Leg{cost.Length(), cost.Time()}
}

// Leg returns the best drive from a to b. The vehicle may leave and arrive in either direction that the road allows.
func (r *Router) Leg(a, b *Place) Leg {
	cost, _ := r.best(a, b)
	return legOf(cost)
}

// best returns the least cost, and the spots that it joins if the drive stays on one arc.
func (r *Router) best(a, b *Place) (cost hierarchy.Cost, direct [2]*network.Spot) {
	cost = hierarchy.Between(r.labelled(a).out, r.labelled(b).in)
	for i, from := range a.spots {
		for j, to := range b.spots {
			if along := network.Direct(from, to); along.Less(cost) {
				cost, direct = along, [2]*network.Spot{&a.spots[i], &b.spots[j]}
			}
		}
	}
	return cost, direct
}

// Table returns the legs from each place to each, row by row, in into if that has room. They are the ones that Leg gives.
func (r *Router) Table(ctx context.Context, from, to []*Place, into []Leg) ([]Leg, error) {
	into = slices.Grow(into[:0], len(from)*len(to))[:len(from)*len(to)]
	if err := r.costs(ctx, from, to, func(i int, row []hierarchy.Cost) { fillLegs(into[i*len(to):], row) }); err != nil {
		return nil, err
	}
	return into, nil
}

var rowPool = sync.Pool{New: func() any { return new([]Leg) }}

// Rows hands each row of Table to each, which is called from several goroutines and must not keep the row.
func (r *Router) Rows(ctx context.Context, from, to []*Place, each func(i int, row []Leg)) error {
	return r.costs(ctx, from, to, func(i int, row []hierarchy.Cost) {
		legs := rowPool.Get().(*[]Leg)
		defer rowPool.Put(legs)
		*legs = slices.Grow((*legs)[:0], len(row))[:len(row)]
		fillLegs(*legs, row)
		each(i, *legs)
	})
}

func fillLegs(legs []Leg, row []hierarchy.Cost) {
	for j, cost := range row {
		legs[j] = legOf(cost)
	}
}

func (r *Router) costs(ctx context.Context, from, to []*Place, each func(i int, row []hierarchy.Cost)) error {
	type target struct {
		*network.Spot
		column int
	}
	sources, targets, byArc := make([]hierarchy.Label, len(from)), make([]hierarchy.Label, len(to)), make([]target, 0, 2*len(to))
	for i, place := range from {
		sources[i] = r.labelled(place).out
	}
	for j, place := range to {
		targets[j] = r.labelled(place).in
		for k := range place.spots {
			byArc = append(byArc, target{&place.spots[k], j})
		}
	}
	slices.SortFunc(byArc, func(a, b target) int { return cmp.Compare(a.Arc, b.Arc) })
	return hierarchy.Table(ctx, sources, targets, func(i int, row []hierarchy.Cost) {
		for _, spot := range from[i].spots {
			k, _ := slices.BinarySearchFunc(byArc, spot.Arc, func(t target, arc uint32) int { return cmp.Compare(t.Arc, arc) })
			for ; k < len(byArc) && byArc[k].Arc == spot.Arc; k++ {
				if along := network.Direct(spot, *byArc[k].Spot); along.Less(row[byArc[k].column]) {
					row[byArc[k].column] = along
				}
			}
		}
		each(i, row)
	})
}

// Line returns the shape of Leg's drive, of at least two points, or nil if there is no road.
func (r *Router) Line(a, b *Place) []Point {
	var shape []network.Point
	switch cost, direct := r.best(a, b); {
	case cost == hierarchy.Unreachable:
		return nil
	case cost.Length() == 0:
	case direct[0] != nil:
		shape = r.net.DirectShape(*direct[0], *direct[1])
	default:
		path := r.hierarchy.Path(r.Exits(a), r.Entries(b))
		for i, rank := range path {
			path[i] = r.hierarchy.Origin[rank]
		}
		shape = r.net.PathShape(a.spots, path, b.spots)
	}
	line := append(make([]Point, 0, len(shape)+2), a.Point)
	for _, p := range shape {
		line = append(line, pointOf(p))
	}
	if line = slices.Compact(append(line, b.Point)); len(line) == 1 {
		return append(line, b.Point)
	}
	return line
}
