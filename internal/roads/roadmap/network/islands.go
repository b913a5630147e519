package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/extract"
)

const (
	// Stranded is the island of a road that cannot be both reached from and left for a network of any size.
	Stranded = math.MaxUint32
	// minIslandArcs tells a real island from a car park or a scrap at the map's edge.
	minIslandArcs = 1000
)

// findIslands keeps the largest strongly connected component, and every other that is large enough.
func (b *builder) findIslands() error {
	component, count := b.components()
	sizes := make([]int, count)
	for vertex, c := range component {
		// A lone vertex is on no cycle.
		if b.Segments[b.arcOf(uint32(vertex))/2].Kind&stoppable != 0 && slices.ContainsFunc(b.turns(uint32(vertex)), func(t Turn) bool { return component[t.To] == c }) {
			sizes[c]++
		}
	}
	if count == 0 || slices.Max(sizes) == 0 {
		return extract.ErrNoRoads
	}
	var kept []uint32
	least := min(minIslandArcs, slices.Max(sizes))
	for c, size := range sizes {
		if size >= least && (least == minIslandArcs || kept == nil) {
			kept = append(kept, uint32(c))
		}
	}
	slices.SortStableFunc(kept, func(c, d uint32) int { return cmp.Compare(sizes[d], sizes[c]) })
	islands := slices.Repeat([]uint32{Stranded}, count)
	for island, c := range kept {
		islands[c] = uint32(island)
	}
	for i := range b.Segments {
		b.Segments[i].Island = Stranded
	}
	for vertex, c := range component {
		s := &b.Segments[b.arcOf(uint32(vertex))/2]
		s.Island = min(s.Island, islands[c])
	}
	return nil
}

// components is Tarjan's algorithm, with a stack of its own in place of recursion.
func (n *Network) components() (component []uint32, count int) {
	const unassigned = math.MaxUint32
	type frame struct{ vertex, turn, order uint32 }
	component = slices.Repeat([]uint32{unassigned}, n.Vertices())
	low := make([]uint32, n.Vertices()) // Zero until visited.
	var calls []frame
	var open []uint32
	visited := uint32(0)
	enter := func(v uint32) {
		visited++
		low[v], open, calls = visited, append(open, v), append(calls, frame{v, n.FirstTurn[v], visited})
	}
	for root := range uint32(n.Vertices()) {
		if low[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			f := &calls[len(calls)-1]
			if f.turn < n.FirstTurn[f.vertex+1] {
				next := n.Turns[f.turn].To
				if low[next] == 0 {
					enter(next) // The same turn is looked at again on return.
					continue
				}
				if component[next] == unassigned {
					low[f.vertex] = min(low[f.vertex], low[next])
				}
				f.turn++
				continue
			}
			if low[f.vertex] == f.order {
				for component[f.vertex] == unassigned {
					component[open[len(open)-1]], open = uint32(count), open[:len(open)-1]
				}
				count++
			}
			calls = calls[:len(calls)-1]
		}
	}
	return component, count
}
