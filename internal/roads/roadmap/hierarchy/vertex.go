package hierarchy

import "slices"

// vertex is a vertex of the graph that is being contracted.
type vertex struct {
	out []arc
	in  []uint32
	// priority is lower the sooner the vertex should go. It holds while rated is set.
	priority float32
	// level is one more than that of the highest neighbour that was removed.
	level          uint32
	rated, removed bool
}

type arc struct {
	key           uint64
	to, via, time uint32
	// hops is how many of the first graph's arcs this one stands for.
	hops uint32
}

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
		vertices[v].out = slices.Clone(scratch.out)
	}
	return vertices
}

// rise follows the removal of a neighbour of the given level.
func (v *vertex) rise(level uint32) { v.level, v.rated = max(v.level, level+1), false }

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
	} else if (Cost{a.key, a.time}).Less(Cost{old.key, old.time}) {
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
