package hierarchy

import (
	"cmp"
	"slices"
	"sync"
)

// Seed is a vertex where a search starts, with the cost of getting there or, in a backward search, of going on from there.
type Seed struct {
	Vertex uint32
	Cost   Cost
}

// Label has the costs between a place and the hubs above it, in the order of the hubs. A shortest path
// passes a hub that is in both its source's forward label and its target's backward label.
type Label []entry

type entry struct {
	key       uint64
	time, hub uint32
}

type upwardSearch struct {
	frontier
	label Label
}

var searches = sync.Pool{New: func() any { return new(upwardSearch) }}

// Ranked renumbers seeds, in place, from the graph's vertices to the hierarchy's.
func (h *Hierarchy) Ranked(seeds []Seed) []Seed {
	for i := range seeds {
		seeds[i].Vertex = h.Rank[seeds[i].Vertex]
	}
	return seeds
}

// Label searches upwards from the seeds.
func (h *Hierarchy) Label(seeds []Seed, d Direction) Label {
	s := searches.Get().(*upwardSearch)
	defer searches.Put(s)
	s.run(h, seeds, d)
	return slices.Clone(s.label)
}

func (s *upwardSearch) run(h *Hierarchy, seeds []Seed, d Direction) {
	s.reset()
	s.label = s.label[:0]
	for _, seed := range seeds {
		s.relax(seed.Vertex, seed.Cost, none)
	}
	for len(s.heap) > 0 {
		top := s.pop()
		at := *s.probe(top.vertex)
		if at.key != top.key || s.stalled(h.Above(at.vertex, 1-d), at.key) {
			continue
		}
		s.label = append(s.label, entry{at.key, at.time, at.vertex})
		edges := h.Above(at.vertex, d)
		for i := range edges {
			s.relax(edges[i].To, edges[i].Cost().Plus(Cost{at.key, at.time}), at.vertex)
		}
	}
	slices.SortFunc(s.label, func(a, b entry) int { return cmp.Compare(a.hub, b.hub) })
}

func (s *upwardSearch) relax(vertex uint32, cost Cost, parent uint32) {
	if cost.key >= maxKey {
		return
	}
	at := s.reach(vertex)
	if cost.key < at.key {
		s.push(vertex, cost.key)
	}
	if cost.Less(Cost{at.key, at.time}) {
		at.key, at.time, at.link = cost.key, cost.time, parent
	}
}

// stalled tells whether a vertex is reached more cheaply from above, and so is on no shortest path that leads up.
func (s *upwardSearch) stalled(fromAbove []Edge, key uint64) bool {
	for i := range fromAbove {
		if above := s.find(fromAbove[i].To); above != nil && above.key+fromAbove[i].Cost().key < key {
			return true
		}
	}
	return false
}

// Between returns the cost of the shortest path between a forward and a backward label.
func Between(from, to Label) Cost {
	cost, _ := meet(from, to)
	return cost
}

func meet(from, to Label) (best Cost, hub uint32) {
	best = Unreachable
	for i, j := 0, 0; i < len(from) && j < len(to); {
		a, b := &from[i], &to[j]
		switch {
		case a.hub < b.hub:
			i++
		case a.hub > b.hub:
			j++
		default:
			if cost := (Cost{a.key + b.key, a.time + b.time}); cost.Less(best) {
				best, hub = cost, a.hub
			}
			i, j = i+1, j+1
		}
	}
	return best, hub
}

// Path returns the vertices of the shortest path from one of the sources to one of the targets, or nil if there is none.
func (h *Hierarchy) Path(sources, targets []Seed) []uint32 {
	forward, backward := searches.Get().(*upwardSearch), searches.Get().(*upwardSearch)
	defer searches.Put(forward)
	defer searches.Put(backward)
	forward.run(h, sources, Forward)
	backward.run(h, targets, Backward)
	cost, hub := meet(forward.label, backward.label)
	if cost == Unreachable {
		return nil
	}
	var corners []uint32
	for v := hub; v != none; v = forward.find(v).link {
		corners = append(corners, v)
	}
	slices.Reverse(corners)
	for v := backward.find(hub).link; v != none; v = backward.find(v).link {
		corners = append(corners, v)
	}
	path := []uint32{corners[0]}
	for i, next := range corners[1:] {
		path = h.unpack(path, corners[i], next)
	}
	return path
}

// unpack appends the vertices after from on the edge that joins it with to.
func (h *Hierarchy) unpack(path []uint32, from, to uint32) []uint32 {
	edges, higher := h.Above(from, Forward), to
	leadsHigher := func(e Edge) bool { return e.To == higher }
	if !slices.ContainsFunc(edges, leadsHigher) {
		edges, higher = h.Above(to, Backward), from
	}
	via := edges[slices.IndexFunc(edges, leadsHigher)].Via
	if via == none {
		return append(path, to)
	}
	return h.unpack(h.unpack(path, from, via), via, to)
}
