package instance

import (
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

// tree is a k-d tree laid out in a slice: the middle of each range splits the rest of it.
type tree []treePoint

type treePoint struct {
	at    [3]float64
	order int32
	axis  int32
}

const leafSize = 8

// pieceSize is the most points in a subtree that one core builds.
const pieceSize = 4096

// newTree is left unfinished if the team is stopped.
func newTree(team parallel.Team, points [][3]float64) tree {
	t := make(tree, len(points))
	for i, p := range points {
		t[i] = treePoint{at: p, order: int32(i)}
	}
	pieces := []tree{t}
	for len(pieces[0]) > pieceSize {
		team.Each(len(pieces), func(i int) { pieces[i].split() })
		halves := make([]tree, 0, 2*len(pieces))
		for _, piece := range pieces {
			halves = append(halves, piece[:len(piece)/2], piece[len(piece)/2+1:])
		}
		pieces = halves
	}
	team.Each(len(pieces), func(i int) { pieces[i].build() })
	return t
}

func (t tree) build() {
	if len(t) <= leafSize {
		return
	}
	t.split()
	t[:len(t)/2].build()
	t[len(t)/2+1:].build()
}

func (t tree) split() {
	axis, middle := t.widestAxis(), len(t)/2
	t.selectNth(middle, axis)
	t[middle].axis = int32(axis)
}

// SortByPlace puts some orders in the sequence of a k-d tree, in which most follow a neighbour.
// Without coordinates it brings together those that share a matrix row.
func (in *Instance) SortByPlace(cores int, orders []int32) {
	if in.Travel.Points == nil {
		slices.SortStableFunc(orders, func(a, b int32) int { return int(in.Travel.Rows[a] - in.Travel.Rows[b]) })
		return
	}
	given, points := slices.Clone(orders), make([][3]float64, len(orders))
	for i, order := range orders {
		points[i] = in.Travel.Points[order]
	}
	for i, p := range newTree(parallel.Team{Cores: cores}, points) {
		orders[i] = given[p.order]
	}
}

func (t tree) widestAxis() int {
	widest, width := 0, 0.0
	for axis := range 3 {
		low, high := inf, -inf
		for i := range t {
			low, high = min(low, t[i].at[axis]), max(high, t[i].at[axis])
		}
		if high-low > width {
			widest, width = axis, high-low
		}
	}
	return widest
}

// selectNth moves the nth point along an axis into place, with no greater one before it.
func (t tree) selectNth(nth, axis int) {
	for low, high := 0, len(t)-1; low < high; {
		pivot, i, j := t[nth].at[axis], low, high
		for i <= j {
			for t[i].at[axis] < pivot {
				i++
			}
			for t[j].at[axis] > pivot {
				j--
			}
			if i <= j {
				t[i], t[j] = t[j], t[i]
				i, j = i+1, j-1
			}
		}
		if j < nth {
			low = i
		}
		if nth < i {
			high = j
		}
	}
}

// search offers the points of t[low:high] that may be nearest to t[from].
func (t tree) search(from, low, high int, nearest *Shortlist) {
	if high-low <= leafSize {
		for i := low; i < high; i++ {
			t.offer(from, i, nearest)
		}
		return
	}
	middle := low + (high-low)/2
	axis := t[middle].axis
	offset := t[from].at[axis] - t[middle].at[axis]
	near, far := [2]int{low, middle}, [2]int{middle + 1, high}
	// Points at one place look on their own side first, so that they do not all pick the same few.
	if offset > 0 || offset == 0 && from > middle {
		near, far = far, near
	}
	t.search(from, near[0], near[1], nearest)
	if nearest.Admits(offset * offset) {
		t.offer(from, middle, nearest)
		t.search(from, far[0], far[1], nearest)
	}
}

func (t tree) offer(from, to int, nearest *Shortlist) {
	if from != to {
		a, b := &t[from].at, &t[to].at
		dx, dy, dz := a[0]-b[0], a[1]-b[1], a[2]-b[2]
		nearest.Offer(t[to].order, dx*dx+dy*dy+dz*dz)
	}
}
