package instance

// Neighbours returns each order's k nearest other orders, nearest first. With a matrix,
// nearness is the shorter of the two directions, and orders with no road either way come last.
// Where legs are found on demand it is the straight line.
func (in *Instance) Neighbours(k int) [][]int32 {
	n := len(in.Orders)
	k = max(0, min(k, n-1))
	lists, cells := make([][]int32, n), make([]int32, n*k)
	for i := range lists {
		lists[i] = cells[i*k : (i+1)*k : (i+1)*k]
	}
	if k == 0 {
		return lists
	}
	nearest := NewShortlist(k)
	if in.Travel.Rows == nil || in.Travel.OnDemand() {
		tree := newTree(in.Travel.Points[:n])
		for at, p := range tree {
			tree.search(at, 0, n, nearest)
			nearest.Drain(lists[p.order])
		}
		return lists
	}
	for i := range n {
		for step := 1; step < n; step++ {
			j := (i + step) % n
			nearest.Offer(int32(j), min(in.Distance(i, j), in.Distance(j, i)))
		}
		nearest.Drain(lists[i])
	}
	return lists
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
