package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/extract"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/profile"
)

const (
	// MaxSegments bounds the memory that preparing takes.
	MaxSegments = 12_000_000
	// maxRoadsAtJunction bounds the turns, which grow with its square.
	maxRoadsAtJunction = 100
)

type builder struct {
	*Network
	roads   *extract.Roads
	vehicle profile.Vehicle

	isJunction []bool
	// pieces tells where each segment came from.
	pieces []piece
	// nodes has each junction's node.
	nodes     []uint32
	forbidden *forbidden
}

// piece is the nodes of a way from index first to last.
type piece struct {
	way, first, last uint32
	// place sorts neighbours together, which the index needs and memory caches like.
	place uint64
}

func (b *builder) nodesOf(p piece) []uint32 { return b.roads.Ways[p.way].Nodes[p.first : p.last+1] }

// eachRun visits the stretches of a way whose nodes are all in the file.
func (b *builder) eachRun(nodes []uint32, visit func(first, last int)) {
	first := 0
	for i := range len(nodes) + 1 {
		if i == len(nodes) || b.roads.Points[nodes[i]] == extract.Missing {
			if i-first > 1 {
				visit(first, i-1)
			}
			first = i + 1
		}
	}
}

func (b *builder) findJunctions() error {
	b.isJunction = make([]bool, len(b.roads.Points))
	seen := make([]bool, len(b.roads.Points))
	for i := range b.roads.Ways {
		way := &b.roads.Ways[i]
		way.Nodes = slices.Compact(way.Nodes)
		b.eachRun(way.Nodes, func(first, last int) {
			for _, node := range way.Nodes[first : last+1] {
				b.isJunction[node], seen[node] = seen[node], true
			}
			b.isJunction[way.Nodes[first]], b.isJunction[way.Nodes[last]] = true, true
		})
	}
	for node := range b.roads.Obstacles {
		b.isJunction[node] = true
	}
	return nil
}

func (b *builder) cutSegments() error {
	points := 0
	for w, way := range b.roads.Ways {
		b.eachRun(way.Nodes, func(first, last int) {
			for i := first + 1; i <= last && len(b.pieces) <= MaxSegments; i++ {
				if b.isJunction[way.Nodes[i]] {
					b.pieces = append(b.pieces, piece{uint32(w), uint32(first), uint32(i), zOrder(b.roads.Points[way.Nodes[first]])})
					points, first = points+i-first+1, i
				}
			}
		})
	}
	if len(b.pieces) > MaxSegments {
		return fmt.Errorf("it has over %d million stretches of road between junctions; cut out the region that you need with `osmium extract`", MaxSegments/1_000_000)
	}
	slices.SortFunc(b.pieces, func(p, q piece) int {
		if p.place != q.place {
			return cmp.Compare(p.place, q.place)
		}
		return cmp.Or(cmp.Compare(p.way, q.way), cmp.Compare(p.first, q.first))
	})
	b.Points, b.Segments = make([]Point, 0, points), make([]Segment, len(b.pieces))
	crossings := map[uint32]float64{}
	for i, p := range b.pieces {
		b.Segments[i] = b.segment(p, crossings)
	}
	return nil
}

// segment measures a piece. crossings remembers the length of each way that states its own time.
func (b *builder) segment(p piece, crossings map[uint32]float64) Segment {
	way, metres := b.roads.Ways[p.way], b.metres(b.nodesOf(p))
	s := Segment{First: uint32(len(b.Points)), Length: whole(10 * metres), Kind: uint32(way.Class)}
	for _, node := range b.nodesOf(p) {
		b.Points = append(b.Points, b.roads.Points[node])
	}
	s.End = uint32(len(b.Points))
	if way.Stoppable {
		s.Kind |= stoppable
	}
	if way.Street {
		s.Kind |= street
	}
	if _, known := crossings[p.way]; way.Seconds > 0 && !known {
		b.eachRun(way.Nodes, func(first, last int) { crossings[p.way] += b.metres(way.Nodes[first : last+1]) })
	}
	for d, speed := range way.Speed {
		if speed == 0 {
			continue
		}
		seconds := metres / speed * 3.6
		if way.Seconds > 0 {
			seconds = way.Seconds * metres / max(crossings[p.way], 0.1)
		}
		s.Time[d], s.Weight[d] = whole(100*seconds), whole(100*seconds*way.Aversion)
	}
	return s
}

// whole rounds a part of a segment's cost, which must be above zero.
func whole(x float64) uint32 { return uint32(min(max(1, math.Round(x)), hierarchy.MaxWeight)) }

func (b *builder) metres(nodes []uint32) (sum float64) {
	for i, node := range nodes[1:] {
		sum += Metres(b.roads.Points[nodes[i]], b.roads.Points[node])
	}
	return sum
}

// joinSegments numbers the junctions and lists the arcs that leave each.
func (b *builder) joinSegments() error {
	numbers := make([]uint32, len(b.roads.Points)) // One more than the junction, or zero.
	var degrees []uint32
	for i, p := range b.pieces {
		nodes := b.nodesOf(p)
		for d, node := range [2]uint32{nodes[0], nodes[len(nodes)-1]} {
			if numbers[node] == 0 {
				b.nodes, degrees = append(b.nodes, node), append(degrees, 0)
				numbers[node] = uint32(len(b.nodes))
			}
			b.Segments[i].Start[d] = numbers[node] - 1
			degrees[numbers[node]-1]++
		}
	}
	b.Junctions, b.Leaving = make([]Junction, len(b.nodes)+1), make([]uint32, b.arcs())
	for j, node := range b.nodes {
		if degrees[j] > maxRoadsAtJunction {
			lat, lon := Degrees(b.roads.Points[node])
			return fmt.Errorf("%d roads meet at %.7f, %.7f, and the limit is %d", degrees[j], lat, lon, maxRoadsAtJunction)
		}
		if b.roads.Obstacles[node].Blocked {
			b.Junctions[j].Blocked = 1
		}
		b.Junctions[j+1].First = b.Junctions[j].First + degrees[j]
	}
	for arc := range b.arcs() {
		j := b.Head(arc ^ 1)
		b.Leaving[b.Junctions[j+1].First-degrees[j]] = arc
		degrees[j]--
	}
	return nil
}
