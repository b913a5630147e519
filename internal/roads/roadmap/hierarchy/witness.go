package hierarchy

// maxSettled ends a witness search. Giving up early only adds a shortcut that no path needs.
var maxSettled = 400

type shortcut struct {
	from uint32
	arc
}

// witness finds the shortcuts that a vertex's removal needs. A shortcut is left out only for a path that is strictly
// shorter. That path may then run through any vertex, even one that is removed in the same round.
type witness struct {
	frontier
	vertices []vertex
	// For each arc out of the vertex: the shortest other arc into its head, and how far the search must go to decide on it.
	lastArc, radius []uint64
	shortcuts       []shortcut
}

// simulate appends v's shortcuts to w.shortcuts, and returns how much they would add to the graph over what v takes away.
func (w *witness) simulate(v uint32) float32 {
	out := w.vertices[v].out
	first, removedHops, addedHops := len(w.shortcuts), uint32(0), uint32(0)
	w.lastArc = w.lastArc[:0]
	for _, a := range out {
		removedHops += a.hops
		w.lastArc = append(w.lastArc, w.shortestInto(a.to, v))
	}
	for _, from := range w.vertices[v].in {
		in := w.vertices[from].arcTo(v)
		removedHops += in.hops
		w.search(from, v, in.key)
		for _, a := range out {
			if key := in.key + a.key; a.to != from && key < maxKey && w.find(a.to).key == key {
				w.shortcuts = append(w.shortcuts, shortcut{from, arc{key, a.to, v, in.time + a.time, in.hops + a.hops}})
				addedHops += in.hops + a.hops
			}
		}
	}
	removed := len(out) + len(w.vertices[v].in)
	return float32(len(w.shortcuts)-first)/float32(max(1, removed)) + float32(addedHops)/float32(max(1, removedHops))
}

func (w *witness) shortestInto(head, except uint32) uint64 {
	shortest := uint64(maxKey)
	for _, from := range w.vertices[head].in {
		if from != except {
			shortest = min(shortest, w.vertices[from].arcTo(head).key)
		}
	}
	return shortest
}

// search looks for paths from source that beat those through v, which lies at toV. It leaves each of v's heads with the best key found.
func (w *witness) search(source, v uint32, toV uint64) {
	radius, limit := w.start(source, v, toV)
	for settled := 0; len(w.heap) > 0 && settled < maxSettled; {
		top := w.pop()
		if top.key >= radius {
			return
		}
		if w.probe(top.vertex).key != top.key {
			continue
		}
		settled++
		out := w.vertices[top.vertex].out
		for i := range out {
			key := top.key + out[i].key
			if key >= limit {
				continue
			}
			s := w.reach(out[i].to)
			if key >= s.key {
				continue
			}
			if s.key = key; s.link != none {
				w.radius[s.link], s.link = 0, none
				radius = w.widest()
			}
			if key < radius {
				w.push(s.vertex, key)
			}
		}
	}
}

// start marks the targets. No vertex need be settled from radius on, nor reached from limit on.
func (w *witness) start(source, v uint32, toV uint64) (radius, limit uint64) {
	w.reset()
	w.radius = w.radius[:0]
	w.reach(v).key = 0 // Keeps the search out.
	for i, a := range w.vertices[v].out {
		s, key := w.reach(a.to), toV+a.key
		s.key, s.link = key, uint32(i)
		w.radius = append(w.radius, 0)
		if a.to != source && key > w.lastArc[i] {
			w.radius[i], limit = key-w.lastArc[i], max(limit, key)
		}
	}
	w.reach(source).key = 0
	w.push(source, 0)
	return w.widest(), limit
}

func (w *witness) widest() (radius uint64) {
	for _, r := range w.radius {
		radius = max(radius, r)
	}
	return radius
}
