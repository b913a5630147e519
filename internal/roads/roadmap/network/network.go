// Package network turns a map's ways into a graph of turns.
//
// A segment is the part of a way between two junctions. Arc 2s is segment s driven along its way, and arc 2s+1 against it.
// The graph's vertices are the starts of the arcs, and its edges drive one arc and turn into the next. An arc in the midst
// of a turn restriction has further vertices, its copies, which remember how it was entered.
package network

import (
	"context"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/extract"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/profile"
)

// Point is a place in units of 1e-7 degrees.
type Point = extract.Point

// Network is the roads of one vehicle. Lengths are in decimetres, and times and weights in hundredths of a second.
// Its exported arrays are what the cache keeps, so they hold only 32-bit numbers.
type Network struct {
	Points   []Point
	Segments []Segment
	// Junctions has one more at its end, to close the last one's range in Leaving.
	Junctions []Junction
	Leaving   []uint32
	// Copies has the arc of each vertex that comes after the arcs' own, in ascending order.
	Copies []uint32
	// The turns from vertex v are Turns[FirstTurn[v]:FirstTurn[v+1]].
	FirstTurn []uint32
	Turns     []Turn

	boxes [][]Box
}

// Segment is a road from one junction to the next. Its arrays are by direction.
type Segment struct {
	// Its shape is Points[First:End].
	First, End uint32
	// Start is the junction where each arc starts.
	Start  [2]uint32
	Length uint32
	// Weight is zero where the vehicle may not go.
	Time, Weight [2]uint32
	// Island numbers the set of roads that can all be reached from each other, from 0 for the largest, or is Stranded.
	Island uint32
	// Kind holds the flags, and profile.Way's Class in the bits below them.
	Kind uint32
}

// The flags of a segment's Kind, as in profile.Way.
const (
	stoppable = 1 << (8 + iota)
	street
)

// Class is that of the segment's way.
func (s *Segment) Class() int { return int(uint8(s.Kind)) }

// Street tells whether a shop might stand on the segment.
func (s *Segment) Street() bool { return s.Kind&street != 0 }

// Snappable tells whether a stop may be snapped to the segment.
func (s *Segment) Snappable() bool { return s.Kind&stoppable != 0 && s.Island != Stranded }

// Junction is a node where ways meet or end, or that has a barrier or traffic lights.
type Junction struct {
	// First is where its arcs start in Leaving, which has closed arcs too.
	First uint32
	// Blocked is 1 at a barrier.
	Blocked uint32
}

// Turn leads to a vertex. Its cost is that of the turn alone.
type Turn struct{ To, Weight, Time uint32 }

// Build makes the network of a vehicle's roads.
func Build(ctx context.Context, roads *extract.Roads, vehicle profile.Vehicle) (*Network, error) {
	b := &builder{Network: new(Network), roads: roads, vehicle: vehicle}
	for _, step := range []func() error{b.findJunctions, b.cutSegments, b.joinSegments, b.traceRestrictions, b.addTurns, b.findIslands} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := step(); err != nil {
			return nil, err
		}
	}
	b.Index()
	return b.Network, nil
}

// Shape returns a segment's points, in the direction of its way.
func (n *Network) Shape(segment uint32) []Point {
	return n.Points[n.Segments[segment].First:n.Segments[segment].End]
}

// ArcsFrom returns the arcs that leave a junction, open or not.
func (n *Network) ArcsFrom(junction uint32) []uint32 {
	return n.Leaving[n.Junctions[junction].First:n.Junctions[junction+1].First]
}

// Head returns the junction where an arc ends.
func (n *Network) Head(arc uint32) uint32 { return n.Segments[arc/2].Start[1-arc%2] }

func (n *Network) open(arc uint32) bool { return n.Segments[arc/2].Weight[arc%2] > 0 }

func (n *Network) arcs() uint32 { return uint32(2 * len(n.Segments)) }

// arcOf returns the arc that starts at a vertex.
func (n *Network) arcOf(vertex uint32) uint32 {
	if vertex < n.arcs() {
		return vertex
	}
	return n.Copies[vertex-n.arcs()]
}

// verticesOf appends an arc's own vertex and its copies.
func (n *Network) verticesOf(vertices []uint32, arc uint32) []uint32 {
	vertices = append(vertices, arc)
	for i, _ := slices.BinarySearch(n.Copies, arc); i < len(n.Copies) && n.Copies[i] == arc; i++ {
		vertices = append(vertices, n.arcs()+uint32(i))
	}
	return vertices
}

func (n *Network) turns(vertex uint32) []Turn {
	return n.Turns[n.FirstTurn[vertex]:n.FirstTurn[vertex+1]]
}

func (n *Network) cost(arc uint32) hierarchy.Cost {
	s := &n.Segments[arc/2]
	return hierarchy.NewCost(s.Weight[arc%2], s.Length, s.Time[arc%2])
}

// Vertices counts the graph's vertices.
func (n *Network) Vertices() int { return int(n.arcs()) + len(n.Copies) }

// Arcs visits the graph's edges from a vertex.
func (n *Network) Arcs(vertex uint32, visit func(to uint32, cost hierarchy.Cost)) {
	drive := n.cost(n.arcOf(vertex))
	for _, turn := range n.turns(vertex) {
		visit(turn.To, drive.Plus(hierarchy.NewCost(turn.Weight, 0, turn.Time)))
	}
}
