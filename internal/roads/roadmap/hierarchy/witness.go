package hierarchy

// A witness search gives up after settling so many vertices, which at worst adds a shortcut that no path needs.
// A vertex is rated many times and removed once.
const settledToRate, settledToRemove = 30, 400

type shortcut struct {
	from uint32
	arc
}

// witness finds the shortcuts that a vertex's removal needs: those for which it sees no other path that is as good.
type witness struct {
	frontier
	vertices []vertex
	// For each arc out of the vertex: the shortest other arc into its head, and how far the search must go to decide on it.
	lastArc, radius []uint64
	shortcuts       []shortcut
}

// growth weighs the arcs that v's removal would add against those that it takes away, by their number and by their hops.
func (w *witness) growth(v uint32) float32 {
	at := &w.vertices[v]
	removedHops := w.simulate(v, settledToRate)
	addedHops := uint32(0)
	for i := range w.shortcuts {
		addedHops += w.shortcuts[i].hops
	}
	return float32(len(w.shortcuts))/float32(max(1, len(at.in)+len(at.out))) + float32(addedHops)/float32(max(1, removedHops))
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
		w.search(from, v, in.cost(), maxSettled)
		for _, a := range out {
			if key := in.key + a.key; a.to != from && key < maxKey && w.find(a.to).link != none {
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

// search looks for paths from source that are as good as those through v, which lies at toV.
// It unlinks each of v's heads that has one.
func (w *witness) search(source, v uint32, toV Cost, maxSettled int) {
	radius, limit := w.start(source, v, toV)
	for settled := 0; len(w.heap) > 0 && settled < maxSettled; {
		top := w.pop()
		if top.key >= radius {
			return
		}
		at, tail := *w.probe(top.vertex), &w.vertices[top.vertex]
		if at.key != top.key {
			continue
		}
		settled++
		// Two vertices that leave together must not each be the other's witness, so a path through one has to be shorter.
		if tail.leaving {
			at.key++
		}
		for i := range tail.out {
			cost := tail.out[i].cost().Plus(Cost{at.key, at.time})
			if cost.key > limit {
				continue
			}
			s := w.reach(tail.out[i].to)
			if cost.key >= s.key && (s.link == none || (Cost{s.key, s.time}).Less(cost)) {
				continue
			}
			if s.link != none {
				w.radius[s.link], s.link = 0, none
				radius = w.widest()
			}
			s.key, s.time = cost.key, cost.time
			if cost.key < radius {
				w.push(s.vertex, cost.key)
			}
		}
	}
}

// start links each target to its arc. No vertex need be settled from radius on, nor reached beyond limit.
func (w *witness) start(source, v uint32, toV Cost) (radius, limit uint64) {
	w.reset()
	w.radius = w.radius[:0]
	w.reach(v).key = 0 // Keeps the search out.
	for i, a := range w.vertices[v].out {
		s, cost := w.reach(a.to), toV.Plus(a.cost())
		s.key, s.time, s.link = cost.key, cost.time, uint32(i)
		w.radius = append(w.radius, 0)
		if a.to != source && cost.key >= w.lastArc[i] {
			w.radius[i], limit = cost.key-w.lastArc[i]+1, max(limit, cost.key)
		}
	}
	s := w.reach(source)
	s.key, s.time, s.link = 0, 0, none
	w.push(source, 0)
	return w.widest(), limit
}

func (w *witness) widest() (radius uint64) {
	for _, r := range w.radius {
		radius = max(radius, r)
	}
	return radius
}
