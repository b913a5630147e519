package shape

import (
	"cmp"
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/polyline"
)

// Detail is how many metres a shape may stray from its road, beyond the polyline's own rounding.
const Detail = 1.0

// cell is a point to a polyline's five decimals.
type cell [2]int32

func cellOf(p Point) cell { return cell{int32(math.Round(p[0] * 1e5)), int32(math.Round(p[1] * 1e5))} }

func (c cell) point() Point { return Point{float64(c[0]) / 1e5, float64(c[1]) / 1e5} }

// Builder makes a Drawing. The zero value is ready.
type Builder struct {
	cells []cell
	// segments gives, for two cells that follow each other, the index of the first.
	segments map[[2]cell]int32
	routes   [][][]run
}

// Add takes the next routes, each as the lines of its legs. A nil line is a straight leg.
func (b *Builder) Add(routes [][][]Point) {
	if b.segments == nil {
		b.segments = map[[2]cell]int32{}
	}
	type leg struct {
		line []Point
		runs *[]run
	}
	var legs []leg
	for _, lines := range routes {
		runs := make([][]run, len(lines))
		b.routes = append(b.routes, runs)
		for i, line := range lines {
			legs = append(legs, leg{line, &runs[i]})
		}
	}
	// Short legs would lay a road in bits, and every long leg would then need a run for each.
	slices.SortStableFunc(legs, func(a, b leg) int { return cmp.Compare(len(b.line), len(a.line)) })
	for _, l := range legs {
		*l.runs = b.lay(l.line)
	}
}

// lay returns the runs that make up a line, and adds the segments that no earlier line had.
func (b *Builder) lay(line []Point) (runs []run) {
	cells := make([]cell, len(line))
	for i, p := range line {
		cells[i] = cellOf(p)
	}
	if cells = slices.Compact(cells); len(cells) == 1 {
		b.cells = append(b.cells, cells[0])
		return []run{{len(b.cells) - 1, len(b.cells) - 1}}
	}
	for i := 1; i < len(cells); i++ {
		if len(runs) > 0 && b.extend(&runs[len(runs)-1], cells[i]) {
			continue
		}
		next := b.segment(cells[i-1], cells[i])
		if len(runs) == 0 || next.first != runs[len(runs)-1].last || !b.extend(&runs[len(runs)-1], cells[i]) {
			runs = append(runs, next)
		}
	}
	return runs
}

// extend takes a run one point further, if that is the cell.
func (b *Builder) extend(r *run, to cell) bool {
	next := r.last + cmp.Compare(r.last, r.first)
	if next < 0 || next == len(b.cells) || b.cells[next] != to {
		return false
	}
	r.last = next
	return true
}

// segment finds two cells side by side, in either order, or else adds them.
func (b *Builder) segment(from, to cell) run {
	if i, known := b.segments[[2]cell{from, to}]; known {
		return run{int(i), int(i) + 1}
	}
	if i, known := b.segments[[2]cell{to, from}]; known {
		return run{int(i) + 1, int(i)}
	}
	if len(b.cells) == 0 || b.cells[len(b.cells)-1] != from {
		b.cells = append(b.cells, from)
	}
	first := len(b.cells) - 1
	b.cells, b.segments[[2]cell{from, to}] = append(b.cells, to), int32(first)
	return run{first, first + 1}
}

// Drawing simplifies the roads between the points at which runs start or end. It uses the Builder up.
func (b *Builder) Drawing() *Drawing {
	pinned := make([]bool, len(b.cells))
	b.eachRun(func(r *run) { pinned[r.first], pinned[r.last] = true, true })
	var points, pending []Point
	movedTo := make([]int32, len(b.cells))
	for i, c := range b.cells {
		if pending = append(pending, c.point()); pinned[i] {
			points = append(points[:max(0, len(points)-1)], polyline.Simplify(pending, Detail)...)
			pending, movedTo[i] = append(pending[:0], c.point()), int32(len(points)-1)
		}
	}
	b.eachRun(func(r *run) { *r = run{int(movedTo[r.first]), int(movedTo[r.last])} })
	d := &Drawing{Points: polyline.Encode(points), Routes: make([]string, len(b.routes))}
	for i, legs := range b.routes {
		d.Routes[i] = encodeRoute(legs)
	}
	return d
}

func (b *Builder) eachRun(visit func(*run)) {
	for _, legs := range b.routes {
		for _, runs := range legs {
			for i := range runs {
				visit(&runs[i])
			}
		}
	}
}

// Box returns the south-west and north-east corners of all that has been added, and of some more points.
func (b *Builder) Box(more []Point) (low, high Point) {
	low, high = Point{180, 90}, Point{-180, -90}
	hold := func(p Point) {
		low, high = Point{min(low[0], p[0]), min(low[1], p[1])}, Point{max(high[0], p[0]), max(high[1], p[1])}
	}
	for _, c := range b.cells {
		hold(c.point())
	}
	for _, p := range more {
		hold(p)
	}
	return low, high
}
