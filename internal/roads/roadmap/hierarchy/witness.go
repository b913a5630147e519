package hierarchy

// A witness search gives up after settling so many vertices, which at worst adds a shortcut that no path needs.
// A vertex is rated many times and removed once.
const settledToRate, settledToRemove = 20, 200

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

// priority weighs the arcs that v's removal would add against those that it takes away, by their number and by their hops.
// The level spreads the removals evenly, which keeps searches in the hierarchy short.
func (w *witness) priority(v uint32) float32 {
	at := &w.vertices[v]
	removedHops := w.simulate(v, settledToRate)
	addedHops := uint32(0)
	for i := range w.shortcuts {
		addedHops += w.shortcuts[i].hops
	}
	return float32(at.level)/2 + float32(len(w.shortcuts))/float32(max(1, len(at.in)+len(at.out))) + float32(addedHops)/float32(max(1, removedHops))
}

// simulate puts v's shortcuts in w.shortcuts, and returns the hops of v's own arcs.
func (w *witness) simulate(v uint32, maxSettled int) (hops uint32) {
	out := w.vertices[v].out
	w.shortcuts, w.lastArc = w.shortcuts[:0], w.lastArc[:0]
	for _, a := range out {
		hops += a.hops
		w.lastArc = append(w.lastArc, w.shortestInto(a.to, v))
	}
	for _, from := range w.vertices[v].in {
		in := w.vertices[from].arcTo(v)
		hops += in.hops
		w.search(from, v, in.key, maxSettled)
		for _, a := range out {
			if key := in.key + a.key; a.to != from && key < maxKey && w.find(a.to).key == key {
				w.shortcuts = append(w.shortcuts, shortcut{from, arc{key, a.to, v, in.time + a.time, in.hops + a.hops}})
			}
		}
	}
	return hops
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
func (w *witness) search(source, v uint32, toV uint64, maxSettled int) {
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
