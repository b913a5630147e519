package hierarchy

import (
	"math"
	"slices"
)

// arcsPerChange is how many arcs a vertex must have for each lost neighbour that does not call for a new rating.
const arcsPerChange = 6

// vertex is a vertex of the graph that is being contracted.
type vertex struct {
	out []arc
	in  []uint32
	// growth is what its removal would add to the graph, as rated before its last changes.
	growth  float32
	changes uint32
	// level is one more than that of the highest neighbour that was removed.
	level uint32
	// leaving marks the vertices of the current round.
	leaving, removed bool
}

type arc struct {
	key           uint64
	to, via, time uint32
	// hops is how many of the first graph's arcs this one stands for.
	hops uint32
}

func (a *arc) cost() Cost { return Cost{a.key, a.time} }

func (a *arc) edge(to uint32) Edge {
	return Edge{To: to, Via: a.via, Weight: uint32(a.key >> 32), Length: uint32(a.key), Time: a.time}
}

// load leaves out loops and the worse of parallel arcs, which no shortest path takes.
func load(graph Graph) []vertex {
	vertices := make([]vertex, graph.Vertices())
	var from uint32
	var scratch vertex
	add := func(to uint32, cost Cost) {
		if to != from && cost.key < maxKey {
			scratch.addOut(arc{cost.key, to, none, cost.time, 1})
			vertices[to].addIn(from)
		}
	}
	for v := range vertices {
		from, scratch.out = uint32(v), scratch.out[:0]
		graph.Arcs(from, add)
		vertices[v].out, vertices[v].changes = slices.Clone(scratch.out), math.MaxInt32
	}
	return vertices
}

// priority is lower the sooner the vertex should go. The level spreads the removals evenly, which keeps searches in the hierarchy short.
func (v *vertex) priority() float32 { return v.growth + float32(v.level)/2 }

// rise follows the removal of a neighbour of the given level.
func (v *vertex) rise(level uint32) { v.level, v.changes = max(v.level, level+1), v.changes+1 }

// stale tells whether to rate the vertex again. One with many arcs is dear to rate, and changes little with each.
func (v *vertex) stale() bool { return int(v.changes) > (len(v.in)+len(v.out))/arcsPerChange }

func (v *vertex) arcTo(head uint32) *arc {
	for i := range v.out {
		if v.out[i].to == head {
			return &v.out[i]
		}
	}
	return nil
}

func (v *vertex) addOut(a arc) {
	if old := v.arcTo(a.to); old == nil {
		v.out = append(v.out, a)
	} else if a.cost().Less(old.cost()) {
		*old = a
	}
}

func (v *vertex) addIn(tail uint32) {
	if !slices.Contains(v.in, tail) {
		v.in = append(v.in, tail)
	}
}

func (v *vertex) dropOut(head uint32) {
	last := len(v.out) - 1
	*v.arcTo(head) = v.out[last]
	v.out = v.out[:last]
}

func (v *vertex) dropIn(tail uint32) {
	last := len(v.in) - 1
	v.in[slices.Index(v.in, tail)] = v.in[last]
	v.in = v.in[:last]
}
