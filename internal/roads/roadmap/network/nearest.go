package network

import (
	"cmp"
	"math"
	"slices"
)

// fanOut is how many segments, or boxes of the level below, a box of the index holds.
const fanOut = 8

// Index packs an R-tree over the segments that stops may be snapped to. A network from the cache needs it before use.
func (n *Network) Index() {
	level := slices.Repeat([]Box{emptyBox}, (len(n.Segments)+fanOut-1)/fanOut)
	for s := range n.Segments {
		if n.Segments[s].Snappable() {
			level[s/fanOut] = level[s/fanOut].union(BoxOf(n.Shape(uint32(s))))
		}
	}
	n.boxes = [][]Box{level}
	for len(level) > 1 {
		above := slices.Repeat([]Box{emptyBox}, (len(level)+fanOut-1)/fanOut)
		for i, box := range level {
			above[i/fanOut] = above[i/fanOut].union(box)
		}
		n.boxes, level = append(n.boxes, above), above
	}
}

// Bounds returns the box around the roads that stops may be snapped to.
func (n *Network) Bounds() Box { return n.boxes[len(n.boxes)-1][0] }

// Position is a point on a segment.
type Position struct {
	Point   Point
	Segment uint32
	// Along is the length from the segment's start.
	Along uint32
	// passed is how many points of the segment's shape lie before it.
	passed uint32
}

type nearest struct {
	*Network
	plane  plane
	target Point
	// The best so far lies a share of the way from point index of a segment to the next.
	segment, index uint32
	share, square  float64
}

// Nearest finds the nearest point of a road that may be stopped on and is not stranded.
func (n *Network) Nearest(p Point) Position {
	s := nearest{Network: n, plane: planeAt(p), target: p, square: math.Inf(1)}
	s.visit(len(n.boxes)-1, 0)
	shape := n.Shape(s.segment)
	at := Position{Point: between(shape[s.index], shape[s.index+1], s.share), Segment: s.segment, passed: s.index + 1}
	var before, total float64
	for i := range uint32(len(shape) - 1) {
		step := Metres(shape[i], shape[i+1])
		if i == s.index {
			before = total + s.share*step
		}
		total += step
	}
	if total > 0 {
		at.Along = uint32(math.Round(before / total * float64(n.Segments[s.segment].Length)))
	}
	return at
}

// visit searches a box's children, the nearest first.
func (s *nearest) visit(level, box int) {
	if level == 0 {
		for segment := box * fanOut; segment < min((box+1)*fanOut, len(s.Segments)); segment++ {
			s.try(uint32(segment))
		}
		return
	}
	type child struct {
		box    int
		square float64
	}
	children, below := make([]child, 0, fanOut), s.boxes[level-1]
	for i := box * fanOut; i < min((box+1)*fanOut, len(below)); i++ {
		if below[i] != emptyBox {
			x, y := s.plane.offset(s.target, below[i].Nearest(s.target))
			children = append(children, child{i, x*x + y*y})
		}
	}
	slices.SortFunc(children, func(a, b child) int { return cmp.Compare(a.square, b.square) })
	for _, c := range children {
		if c.square < s.square {
			s.visit(level-1, c.box)
		}
	}
}

func (s *nearest) try(segment uint32) {
	if !s.Segments[segment].Snappable() {
		return
	}
	shape := s.Shape(segment)
	for i := range len(shape) - 1 {
		if share, square := s.plane.project(s.target, shape[i], shape[i+1]); square < s.square {
			s.segment, s.index, s.share, s.square = segment, uint32(i), share, square
		}
	}
}

// PointAlong returns the point at a share of a segment's length.
func (n *Network) PointAlong(segment uint32, share float64) Point {
	shape := n.Shape(segment)
	left := share * float64(n.Segments[segment].Length) / 10
	for i, next := range shape[1:] {
		step := Metres(shape[i], next)
		if left < step {
			return between(shape[i], next, left/step)
		}
		left -= step
	}
	return shape[len(shape)-1]
}
