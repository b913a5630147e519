package roadmap

import (
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/network"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/profile"
)

// Main roads are simplified to between these shares of the diagonal of their bounds.
const finestDetail, coarsestDetail = 1.0 / 8000, 1.0 / 500

// Bounds is a box, in degrees.
type Bounds struct{ South, West, North, East float64 }

// Bounds returns the box around the roads that stops may be snapped to.
func (r *Router) Bounds() Bounds {
	low, high := pointOf(r.net.Bounds().Min), pointOf(r.net.Bounds().Max)
	return Bounds{low.Lat, low.Lon, high.Lat, high.Lon}
}

// Road is a line to draw.
type Road struct {
	// Class is 0 for a motorway or trunk road, and 1 to 3 for a primary, secondary or tertiary one.
	Class int
	Line  []Point
}

// MainRoads returns the main roads that reach into bounds, the greatest first. To keep within maxPoints
// it simplifies them further, then leaves out the lesser classes, and last of all the shorter roads.
func (r *Router) MainRoads(bounds Bounds, maxPoints int) []Road {
	box := network.Box{Min: network.At(bounds.South, bounds.West), Max: network.At(bounds.North, bounds.East)}
	diagonal := max(1, network.Metres(box.Min, box.Max))
	roads := r.joinMainRoads(box)
	for detail := finestDetail; ; detail *= 2 {
		for i := range roads {
			roads[i].Line = simplify(roads[i].Line, detail*diagonal)
		}
		if fitting(roads, maxPoints) == len(roads) || detail >= coarsestDetail {
			break
		}
	}
	count := fitting(roads, maxPoints)
	if count < len(roads) && roads[count].Class != roads[0].Class {
		count = slices.IndexFunc(roads, func(road Road) bool { return road.Class == roads[count].Class })
	}
	return roads[:count]
}

// fitting counts the first roads that have at most maxPoints between them.
func fitting(roads []Road, maxPoints int) int {
	for i, road := range roads {
		if maxPoints -= len(road.Line); maxPoints < 0 {
			return i
		}
	}
	return len(roads)
}

// joinMainRoads strings segments of one class into lines, sorted by class and then longest first.
func (r *Router) joinMainRoads(box network.Box) (roads []Road) {
	wanted := make([]bool, len(r.net.Segments))
	for s := range wanted {
		wanted[s] = r.net.Segments[s].Class() < profile.Minor && box.Meets(network.BoxOf(r.net.Shape(uint32(s))))
	}
	for s := range wanted {
		if !wanted[s] {
			continue
		}
		wanted[s] = false
		arc := uint32(2 * s)
		shape := r.extend(nil, arc^1, wanted)
		slices.Reverse(shape)
		road := Road{Class: r.net.Segments[s].Class()}
		for _, p := range slices.Compact(r.extend(r.net.AppendArc(shape, arc), arc, wanted)) {
			road.Line = append(road.Line, pointOf(p))
		}
		if len(road.Line) > 1 {
			roads = append(roads, road)
		}
	}
	slices.SortStableFunc(roads, func(a, b Road) int {
		if a.Class != b.Class {
			return a.Class - b.Class
		}
		return len(b.Line) - len(a.Line)
	})
	return roads
}

// extend appends the wanted segments of an arc's class that follow it, and marks them as taken.
func (r *Router) extend(shape []network.Point, arc uint32, wanted []bool) []network.Point {
	class := r.net.Segments[arc/2].Class()
	for {
		onward := r.net.ArcsFrom(r.net.Head(arc))
		i := slices.IndexFunc(onward, func(next uint32) bool { return wanted[next/2] && r.net.Segments[next/2].Class() == class })
		if i < 0 {
			return shape
		}
		arc = onward[i]
		wanted[arc/2], shape = false, r.net.AppendArc(shape, arc)
	}
}

func simplify(line []Point, metres float64) []Point {
	pairs := make([][2]float64, len(line))
	for i, p := range line {
		pairs[i] = [2]float64{p.Lon, p.Lat}
	}
	line = line[:0]
	for _, pair := range polyline.Simplify(pairs, metres) {
		line = append(line, Point{Lat: pair[1], Lon: pair[0]})
	}
	return line
}
