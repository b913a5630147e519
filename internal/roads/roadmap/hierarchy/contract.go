package hierarchy

import (
	"context"
	"runtime/debug"
	"slices"
)

// roundShare is the share of the remaining vertices, by priority, that a round picks from.
const roundShare = 0.25

// largeGraph is the number of vertices from which memory matters more than a collection's time.
const largeGraph = 200_000

// Graph is what gets contracted.
type Graph interface {
	Vertices() int
	// Arcs visits the arcs that leave a vertex. Each weighs more than zero.
	Arcs(v uint32, visit func(to uint32, cost Cost))
}

// contraction removes vertices in rounds. Those of a round are not neighbours, so they can be worked on at once,
// and the result does not depend on the number of cores.
type contraction struct {
	vertices  []vertex
	remaining []uint32
	witnesses []*witness
	// What becomes the hierarchy: the removed vertices in order, where their edges start, and each round's edges.
	order, first []uint32
	edges        [][]Edge
}

// candidate is a vertex to remove in this round.
type candidate struct {
	vertex    uint32
	shortcuts []shortcut
}

// Contract builds the hierarchy, on all cores.
func Contract(ctx context.Context, graph Graph, progress func(done float64)) (*Hierarchy, error) {
	c := &contraction{vertices: load(graph), order: make([]uint32, 0, graph.Vertices()), first: make([]uint32, 1, 2*graph.Vertices()+1)}
	for v := range c.vertices {
		c.remaining = append(c.remaining, uint32(v))
	}
	for range cores() {
		c.witnesses = append(c.witnesses, &witness{vertices: c.vertices})
	}
	for total := len(c.remaining); len(c.remaining) > 0; {
		progress(doneAt(float64(len(c.remaining)) / float64(total)))
		if err := c.round(ctx); err != nil {
			return nil, err
		}
	}
	c.vertices, c.witnesses = nil, nil
	if len(c.order) > largeGraph {
		debug.FreeOSMemory() // Assembling copies all edges, which would else come on top of the working graph.
	}
	return c.assemble(), nil
}

// doneAt estimates the share of the work that is done. The last vertices take the longest.
func doneAt(remaining float64) float64 { return (1 - remaining) * (1 - remaining) * (1 - remaining) }

// choose marks and returns the vertices that are among the least important, and less so than all their neighbours.
func (c *contraction) choose() (chosen []uint32) {
	var sample []float32
	for i := 0; i < len(c.remaining); i += 1 + len(c.remaining)/1024 {
		sample = append(sample, c.vertices[c.remaining[i]].priority())
	}
	slices.Sort(sample)
	threshold := sample[int(roundShare*float64(len(sample)))]
	for _, v := range c.remaining {
		if c.vertices[v].priority() <= threshold && c.leads(v) {
			chosen, c.vertices[v].leaving = append(chosen, v), true
		}
	}
	return chosen
}

// leads tells whether v comes before all its neighbours. A hash breaks ties, so that many lead in an even grid.
func (c *contraction) leads(v uint32) bool {
	const scramble = 0x9e3779b1
	at := &c.vertices[v]
	before := func(u uint32) bool {
		other := c.vertices[u].priority()
		return other < at.priority() || other == at.priority() && u*scramble < v*scramble
	}
	return !slices.ContainsFunc(at.in, before) && !slices.ContainsFunc(at.out, func(a arc) bool { return before(a.to) })
}

func (c *contraction) round(ctx context.Context) error {
	err := c.forEach(ctx, len(c.remaining), func(w *witness, i int) {
		if v := c.remaining[i]; c.vertices[v].stale() {
			c.vertices[v].growth, c.vertices[v].changes = w.growth(v), 0
		}
	})
	if err != nil {
		return err
	}
	chosen := c.choose()
	candidates := make([]candidate, len(chosen))
	err = c.forEach(ctx, len(chosen), func(w *witness, i int) {
		w.simulate(chosen[i], settledToRemove)
		candidates[i] = candidate{chosen[i], slices.Clone(w.shortcuts)}
	})
	if err != nil {
		return err
	}
	return c.remove(ctx, candidates)
}

func (c *contraction) forEach(ctx context.Context, count int, work func(w *witness, i int)) error {
	return inParallel(ctx, len(c.witnesses), count, 1+count/1024, func(worker, i int) { work(c.witnesses[worker], i) })
}

func (c *contraction) remove(ctx context.Context, candidates []candidate) error {
	c.record(candidates)
	// Each worker changes only the vertices of its own stripes.
	workers := min(len(c.witnesses), 1+len(candidates)/64)
	err := inParallel(ctx, workers, workers, 1, func(_, part int) {
		owns := func(v uint32) bool { return int(v>>8)%workers == part }
		for _, candidate := range candidates {
			c.bypass(candidate, owns)
		}
	})
	for _, candidate := range candidates {
		c.vertices[candidate.vertex] = vertex{removed: true}
	}
	c.remaining = slices.DeleteFunc(c.remaining, func(v uint32) bool { return c.vertices[v].removed })
	return err
}

// record keeps the candidates' arcs, all of which join them with higher vertices.
func (c *contraction) record(candidates []candidate) {
	size := 0
	for _, candidate := range candidates {
		size += len(c.vertices[candidate.vertex].in) + len(c.vertices[candidate.vertex].out)
	}
	edges, start := make([]Edge, 0, size), c.first[len(c.first)-1]
	for _, candidate := range candidates {
		v := candidate.vertex
		at := &c.vertices[v]
		down := start + uint32(len(edges)+len(at.out))
		c.order, c.first = append(c.order, v), append(c.first, down, down+uint32(len(at.in)))
		for _, a := range at.out {
			edges = append(edges, a.edge(a.to))
		}
		for _, from := range at.in {
			edges = append(edges, c.vertices[from].arcTo(v).edge(from))
		}
	}
	c.edges = append(c.edges, edges)
}

// bypass replaces a vertex by its shortcuts, in the neighbours that the caller owns.
func (c *contraction) bypass(candidate candidate, owns func(uint32) bool) {
	v, at := candidate.vertex, &c.vertices[candidate.vertex]
	for _, from := range at.in {
		if owns(from) {
			c.vertices[from].dropOut(v)
			c.vertices[from].rise(at.level)
		}
	}
	for _, a := range at.out {
		if owns(a.to) {
			c.vertices[a.to].dropIn(v)
			c.vertices[a.to].rise(at.level)
		}
	}
	for _, s := range candidate.shortcuts {
		if owns(s.from) {
			c.vertices[s.from].addOut(s.arc)
		}
		if owns(s.to) {
			c.vertices[s.to].addIn(s.from)
		}
	}
}

func (c *contraction) assemble() *Hierarchy {
	h := &Hierarchy{First: c.first, Origin: c.order, Rank: make([]uint32, len(c.order)), Edges: slices.Concat(c.edges...)}
	for rank, v := range c.order {
		h.Rank[v] = uint32(rank)
	}
	for i := range h.Edges {
		e := &h.Edges[i]
		e.To = h.Rank[e.To]
		if e.Via != none {
			e.Via = h.Rank[e.Via]
		}
	}
	return h
}
