package instance

import "github.com/kervan-vrp/kervan/internal/engine/parallel"

// neighbourChunk is the number of orders, or of matrix rows, whose neighbours make one piece of work.
const neighbourChunk = 512

// Neighbours returns each order's k nearest other orders, nearest first. With a matrix,
// nearness is the shorter of the two directions, and orders with no road either way come last.
// Where legs are found on demand it is the straight line.
func (in *Instance) Neighbours(k int) [][]int32 { return in.NeighboursBy(parallel.Team{}, k) }

// NeighboursBy is Neighbours on several cores. It returns nil if the team is stopped.
func (in *Instance) NeighboursBy(team parallel.Team, k int) [][]int32 {
	n := len(in.Orders)
	k = max(0, min(k, n-1))
	lists, cells := make([][]int32, n), make([]int32, n*k)
	for i := range lists {
		lists[i] = cells[i*k : (i+1)*k : (i+1)*k]
	}
	find := in.neighboursInMatrix
	if in.Travel.Rows == nil || in.Travel.OnDemand() {
		find = in.neighboursInSpace
	}
	if k > 0 && !find(team, lists) {
		return nil
	}
	return lists
}

func (in *Instance) neighboursInSpace(team parallel.Team, lists [][]int32) (finished bool) {
	tree := newTree(team, in.Travel.Points[:len(lists)])
	return team.Ranges(len(tree), neighbourChunk, func(from, to int) {
		nearest := NewShortlist(len(lists[0]))
		for at := from; at < to; at++ {
			tree.search(at, 0, len(tree), nearest)
			nearest.Drain(lists[tree[at].order])
		}
	})
}

// neighboursInMatrix takes time that is quadratic in the places, however many orders share them.
func (in *Instance) neighboursInMatrix(team parallel.Team, lists [][]int32) (finished bool) {
	places := in.places()
	return team.Ranges(len(places), neighbourChunk, func(from, to int) {
		nearest, others := NewShortlist(len(lists[0])), make([]int32, len(lists[0]))
		for i := from; i < to; i++ {
			for step, a := 1, int(places[i][0]); step < len(places); step++ {
				j := (i + step) % len(places)
				b := int(places[j][0])
				nearest.Offer(int32(j), min(in.Distance(a, b), in.Distance(b, a)))
			}
			around := nearest.Drain(others)
			for at, order := range places[i] {
				list := lists[order]
				list = list[copy(list, places[i][at+1:]):]
				list = list[copy(list, places[i][:at]):]
				for _, j := range around {
					list = list[copy(list, places[j]):]
				}
			}
		}
	})
}

// places lists the orders at each matrix row that has any.
func (in *Instance) places() (places [][]int32) {
	placeOf := map[int32]int{}
	for order, row := range in.Travel.Rows[:len(in.Orders)] {
		if _, seen := placeOf[row]; !seen {
			placeOf[row], places = len(places), append(places, nil)
		}
		places[placeOf[row]] = append(places[placeOf[row]], int32(order))
	}
	return places
}

// Shortlist keeps the few items with the least keys. Among equal keys the first offered wins.
type Shortlist struct {
	items []int32
	keys  []float64
}

// NewShortlist returns a list with room for k items, at least one.
func NewShortlist(k int) *Shortlist {
	return &Shortlist{make([]int32, 0, k), make([]float64, 0, k)}
}

// Admits tells whether an item with this key would be kept.
func (l *Shortlist) Admits(key float64) bool {
	return len(l.keys) < cap(l.keys) || key < l.keys[len(l.keys)-1]
}

// Offer keeps an item if it is among the best so far.
func (l *Shortlist) Offer(item int32, key float64) {
	if l.Admits(key) {
		l.insert(item, key)
	}
}

func (l *Shortlist) insert(item int32, key float64) {
	size := min(len(l.keys)+1, cap(l.keys))
	items, keys := l.items[:size], l.keys[:size]
	at := size - 1
	for ; at > 0 && keys[at-1] > key; at-- {
		items[at], keys[at] = items[at-1], keys[at-1]
	}
	items[at], keys[at] = item, key
	l.items, l.keys = items, keys
}

// Drain empties the list into dst, best first, and returns the part of dst that it filled.
func (l *Shortlist) Drain(dst []int32) []int32 {
	count := copy(dst, l.items)
	l.items, l.keys = l.items[:0], l.keys[:0]
	return dst[:count]
}
