package hierarchy

import "slices"

// vertex is a vertex of the graph that is being contracted.
type vertex struct {
	out []arc
	in  []uint32
	// priority is lower the sooner the vertex should go: its level, plus the growth that its removal is thought to cause.
	priority float32
	// growthRate is the growth for each unit of density, when it was last simulated.
	growthRate float32
	// level is one more than that of the highest neighbour that was removed.
	level   uint32
	removed bool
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
	for v := range vertices {
		vertices[v].growthRate = Guess
		vertices[v].raise(0)
	}
	return vertices
}

// density is the most shortcuts that the vertex could need, for each of its arcs.
func (v *vertex) density() float32 {
	return float32(len(v.in)*len(v.out)) / float32(max(1, len(v.in)+len(v.out)))
}

// raise lifts the vertex to at least a level, and estimates its priority anew.
func (v *vertex) raise(level uint32) {
	v.level = max(v.level, level)
	// The conversion forbids a fused multiply-add, which only some processors have.
	v.priority = LevelW*float32(v.level) + float32(v.growthRate*v.density())
}

func (v *vertex) measured(growth float32) {
	if density := v.density(); density > 0 {
		v.growthRate = growth / density
	}
	v.raise(0)
}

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
