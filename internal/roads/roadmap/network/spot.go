package network

import (
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
)

// Spot is a position as a vehicle on one arc passes it.
type Spot struct {
	Arc uint32
	// passed is how many points of the arc's shape lie before the spot.
	passed uint32
	// Offset is the cost from the arc's start.
	Offset hierarchy.Cost
}

// Spots returns the ways in which a vehicle can be at a position: on either arc of its segment,
// or on any arc of its junction.
func (n *Network) Spots(at Position) []Spot {
	s := &n.Segments[at.Segment]
	if end := at.Along / s.Length; at.Along%s.Length == 0 && n.Junctions[s.Start[end]].Blocked == 0 {
		var spots []Spot
		for _, arc := range n.ArcsFrom(s.Start[end]) {
			spots = n.appendSpot(spots, arc, 0, 0)
			spots = n.appendSpot(spots, arc^1, n.Segments[arc/2].Length, uint32(len(n.Shape(arc/2))))
		}
		return spots
	}
	spots := n.appendSpot(make([]Spot, 0, 2), 2*at.Segment, at.Along, at.passed)
	return n.appendSpot(spots, 2*at.Segment+1, s.Length-at.Along, s.End-s.First-at.passed)
}

func (n *Network) appendSpot(spots []Spot, arc, along, passed uint32) []Spot {
	if !n.open(arc) {
		return spots
	}
	all := n.cost(arc)
	part := func(of uint32) uint32 { return uint32(uint64(of) * uint64(along) / uint64(all.Length())) }
	return append(spots, Spot{arc, passed, hierarchy.NewCost(part(all.Weight()), along, part(all.Time()))})
}

// Departures returns the first vertices that a vehicle reaches from the spots.
func (n *Network) Departures(spots []Spot) (seeds []hierarchy.Seed) {
	for _, spot := range spots {
		if spot.Offset.Length() == 0 {
			seeds = append(seeds, hierarchy.Seed{Vertex: spot.Arc})
			continue
		}
		n.Arcs(spot.Arc, func(to uint32, cost hierarchy.Cost) {
			seeds = append(seeds, hierarchy.Seed{Vertex: to, Cost: cost.Minus(spot.Offset)})
		})
	}
	return seeds
}

// Arrivals returns the last vertices that a vehicle passes before the spots.
func (n *Network) Arrivals(spots []Spot) (seeds []hierarchy.Seed) {
	var room [4]uint32
	for _, spot := range spots {
		for _, vertex := range n.verticesOf(room[:0], spot.Arc) {
			seeds = append(seeds, hierarchy.Seed{Vertex: vertex, Cost: spot.Offset})
		}
	}
	return seeds
}

// Direct returns the cost of driving from one spot to another without leaving the arc.
func Direct(from, to Spot) hierarchy.Cost {
	if from.Arc != to.Arc || from.Offset.Length() > to.Offset.Length() {
		return hierarchy.Unreachable
	}
	return to.Offset.Minus(from.Offset)
}

// DirectShape returns the points between two spots of one arc.
func (n *Network) DirectShape(from, to Spot) []Point {
	return n.appendArc(nil, from.Arc, from.passed, max(from.passed, to.passed))
}

// PathShape returns the points between the spots that a path of the graph starts and ends at.
func (n *Network) PathShape(from []Spot, path []uint32, to []Spot) (shape []Point) {
	if start := cheapest(from, func(s Spot) hierarchy.Cost { return n.departure(s, path[0]) }); start.Offset.Length() > 0 {
		shape = n.appendArc(shape, start.Arc, start.passed, uint32(len(n.Shape(start.Arc/2))))
	}
	for _, vertex := range path[:len(path)-1] {
		shape = n.AppendArc(shape, n.arcOf(vertex))
	}
	end := cheapest(to, func(s Spot) hierarchy.Cost { return Direct(Spot{Arc: n.arcOf(path[len(path)-1])}, s) })
	return n.appendArc(shape, end.Arc, 0, end.passed)
}

// departure returns the cost at which a spot seeds a vertex.
func (n *Network) departure(spot Spot, vertex uint32) hierarchy.Cost {
	for _, seed := range n.Departures([]Spot{spot}) {
		if seed.Vertex == vertex {
			return seed.Cost
		}
	}
	return hierarchy.Unreachable
}

func cheapest(spots []Spot, cost func(Spot) hierarchy.Cost) Spot {
	best := spots[0]
	for _, spot := range spots[1:] {
		if cost(spot).Less(cost(best)) {
			best = spot
		}
	}
	return best
}

// appendArc appends an arc's points from index first up to end, counted in the direction of travel.
func (n *Network) appendArc(points []Point, arc, first, end uint32) []Point {
	shape := n.Shape(arc / 2)
	if arc%2 == 0 {
		return append(points, shape[first:end]...)
	}
	size := uint32(len(shape))
	points = append(points, shape[size-end:size-first]...)
	slices.Reverse(points[len(points)-int(end-first):])
	return points
}

// AppendArc appends all of an arc's points.
func (n *Network) AppendArc(points []Point, arc uint32) []Point {
	return n.appendArc(points, arc, 0, uint32(len(n.Shape(arc/2))))
}
