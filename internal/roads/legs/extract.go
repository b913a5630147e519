package legs

import (
	"slices"
	"sync"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
)

var directions = [...]hierarchy.Direction{hierarchy.Forward, hierarchy.Backward}

// Between returns the network of some sites, in which site i is sites[i]. Its legs are exactly n's.
func (n *Network) Between(sites []int32) *Network {
	picked := make([]Site, len(sites))
	for i, site := range sites {
		picked[i] = n.sites[site]
	}
	return Extract(&n.graph, picked)
}

// Extract keeps what a search upwards from any of the sites reaches, forwards or backwards.
func Extract(h *hierarchy.Hierarchy, sites []Site) *Network {
	e := extractors.Get().(*extractor)
	defer e.release()
	e.marks = slices.Grow(e.marks[:0], len(h.First)/2)[:len(h.First)/2]
	seeds := 0
	for _, site := range sites {
		e.climb(h, site.Exits, hierarchy.Forward)
		e.climb(h, site.Entries, hierarchy.Backward)
		seeds += len(site.Exits) + len(site.Entries)
	}
	slices.Sort(e.reached)
	for number, vertex := range e.reached {
		e.marks[vertex].number = uint32(number)
	}
	n := &Network{graph: e.graph(h), sites: make([]Site, len(sites))}
	room := make([]hierarchy.Seed, seeds)
	renumbered := func(seeds []hierarchy.Seed) (list []hierarchy.Seed) {
		list, room = room[:len(seeds):len(seeds)], room[len(seeds):]
		for i, seed := range seeds {
			list[i] = hierarchy.Seed{Vertex: e.marks[seed.Vertex].number, Cost: seed.Cost}
		}
		return list
	}
	for i, site := range sites {
		n.sites[i] = Site{renumbered(site.Exits), renumbered(site.Entries), site.Lanes}
	}
	return n
}

// extractor has a mark for every vertex of a hierarchy, and so is kept from one use to the next.
type extractor struct {
	marks          []mark
	reached, stack []uint32
}

type mark struct {
	number  uint32
	reached [len(directions)]bool
}

var extractors = sync.Pool{New: func() any { return new(extractor) }}

func (e *extractor) climb(h *hierarchy.Hierarchy, seeds []hierarchy.Seed, d hierarchy.Direction) {
	for _, seed := range seeds {
		e.reach(seed.Vertex, d)
	}
	for len(e.stack) > 0 {
		vertex := e.stack[len(e.stack)-1]
		e.stack = e.stack[:len(e.stack)-1]
		for _, edge := range h.Above(vertex, d) {
			e.reach(edge.To, d)
		}
	}
}

func (e *extractor) reach(vertex uint32, d hierarchy.Direction) {
	m := &e.marks[vertex]
	if *m == (mark{}) {
		e.reached = append(e.reached, vertex)
	}
	if !m.reached[d] {
		m.reached[d], e.stack = true, append(e.stack, vertex)
	}
}

// graph copies the edges that were climbed. It cannot unpack a shortcut.
func (e *extractor) graph(h *hierarchy.Hierarchy) hierarchy.Hierarchy {
	g := hierarchy.Hierarchy{First: make([]uint32, 1, 1+2*len(e.reached))}
	for _, vertex := range e.reached {
		for _, d := range directions {
			if e.marks[vertex].reached[d] {
				for _, edge := range h.Above(vertex, d) {
					edge.To, edge.Via = e.marks[edge.To].number, 0
					g.Edges = append(g.Edges, edge)
				}
			}
			g.First = append(g.First, uint32(len(g.Edges)))
		}
	}
	return g
}

func (e *extractor) release() {
	for _, vertex := range e.reached {
		e.marks[vertex] = mark{}
	}
	e.reached = e.reached[:0]
	extractors.Put(e)
}
