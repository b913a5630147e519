// Package shape holds the lines that a plan's routes take on the roads. A road that many routes
// share is held once, so a drawing grows with the roads that are used and not with the kilometres driven.
package shape

import (
	"errors"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/polyline"
)

// Credit must be shown with whatever is drawn or measured on OpenStreetMap's roads.
const Credit = "© OpenStreetMap contributors"

// Point is a longitude and a latitude.
type Point = [2]float64

// Drawing is the shape of each route of a plan, in the form that pages and clients get.
type Drawing struct {
	// Points is an encoded polyline of all the pieces of road, one after another.
	Points string `json:"points"`
	// Routes hold numbers, encoded as a polyline's are. Each leg of the route's Path has a count of
	// runs through Points, and each run two steps: from the last run's end to its start, and on to its end.
	// A run may go backwards. A leg with no runs, or one that is left out, is straight.
	Routes []string `json:"routes"`
	// Roads are the main roads round about, the greatest first.
	Roads []Road `json:"roads,omitempty"`
	// Note says why some routes have no shape.
	Note string `json:"note,omitempty"`
}

// Road is an encoded polyline. Its Class is 0 for a motorway or trunk road, and 1 to 3 for lesser ones.
type Road struct {
	Class int    `json:"class"`
	Line  string `json:"line"`
}

// HasRoads tells whether anything in the drawing, which may be nil, comes from a road.
func (d *Drawing) HasRoads() bool { return d != nil && (d.Points != "" || len(d.Roads) > 0) }

// run is the indices of a first and a last point.
type run struct{ first, last int }

// Lines are a Drawing's routes, decoded.
type Lines struct {
	points []Point
	routes [][][]run
}

var errDamaged = errors.New("the shapes of the routes are damaged")

// Lines decodes the drawing. A nil one has only straight legs.
func (d *Drawing) Lines() (*Lines, error) {
	if d == nil {
		return &Lines{}, nil
	}
	points, err := polyline.Decode(d.Points)
	if err != nil {
		return nil, errDamaged
	}
	l := &Lines{points, make([][][]run, len(d.Routes))}
	for i, route := range d.Routes {
		if l.routes[i], err = decodeRoute(route, len(points)); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func encodeRoute(legs [][]run) string {
	var text []byte
	at := 0
	for _, runs := range legs {
		text = polyline.AppendNumber(text, int64(len(runs)))
		for _, r := range runs {
			text = polyline.AppendNumber(polyline.AppendNumber(text, int64(r.first-at)), int64(r.last-r.first))
			at = r.last
		}
	}
	return string(text)
}

func decodeRoute(text string, points int) (legs [][]run, err error) {
	numbers, err := polyline.Numbers(text)
	if err != nil {
		return nil, errDamaged
	}
	for at := 0; len(numbers) > 0; {
		count := numbers[0]
		if count < 0 || count > int64(len(numbers)-1)/2 {
			return nil, errDamaged
		}
		var runs []run
		for steps := range slices.Chunk(numbers[1:1+2*count], 2) {
			first := at + int(steps[0])
			at = first + int(steps[1])
			if min(first, at) < 0 || max(first, at) >= points {
				return nil, errDamaged
			}
			runs = append(runs, run{first, at})
		}
		legs, numbers = append(legs, runs), numbers[1+2*count:]
	}
	return legs, nil
}

// Leg returns the road that a leg of a route takes, or nil if it is straight.
func (l *Lines) Leg(route, leg int) (line []Point) {
	if route >= len(l.routes) || leg >= len(l.routes[route]) {
		return nil
	}
	for _, r := range l.routes[route][leg] {
		start := len(line)
		line = append(line, l.points[min(r.first, r.last):max(r.first, r.last)+1]...)
		if r.last < r.first {
			slices.Reverse(line[start:])
		}
	}
	return slices.Compact(line)
}

// Through returns a route's whole line, given its Path, with each leg simplified to within metres.
func (l *Lines) Through(route int, path []Point, metres float64) (line []Point) {
	for i := 1; i < len(path); i++ {
		leg := polyline.Simplify(l.Leg(route, i-1), metres)
		if leg == nil {
			leg = path[i-1 : i+1]
		}
		if len(line) > 0 && line[len(line)-1] == leg[0] {
			leg = leg[1:]
		}
		line = append(line, leg...)
	}
	// A line has two points, even if it goes nowhere.
	if len(line) == 1 {
		line = append(line, line[0])
	}
	return line
}
