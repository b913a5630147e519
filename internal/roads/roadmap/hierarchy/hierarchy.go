// Package hierarchy finds shortest paths with a contraction hierarchy
// (Geisberger, Sanders, Schultes and Delling, 2008), and tables of them with buckets (Knopp et al., 2007).
package hierarchy

import (
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
)

// Cost orders paths by weight, then length, then time. As the order is total and the parts are whole numbers,
// the least cost between two vertices is the same however it is found.
type Cost struct {
	// key has the weight in its upper half and the length in its lower.
	key  uint64
	time uint32
}

// MaxWeight is the weight from which a path counts as none. It keeps sums from overflowing.
const MaxWeight = 1 << 30

const maxKey = MaxWeight << 32

// Unreachable is the cost of no path, and more than any other.
var Unreachable = Cost{key: math.MaxUint64}

// NewCost returns a cost from its parts.
func NewCost(weight, length, time uint32) Cost {
	return Cost{uint64(weight)<<32 | uint64(length), time}
}

// Weight is what paths are chosen by.
func (c Cost) Weight() uint32 { return uint32(c.key >> 32) }

// Length is the first tie-break.
func (c Cost) Length() uint32 { return uint32(c.key) }

// Time is the second tie-break.
func (c Cost) Time() uint32 { return c.time }

// Plus adds part by part.
func (c Cost) Plus(d Cost) Cost { return Cost{c.key + d.key, c.time + d.time} }

// Minus takes away a cost that is no greater in any part.
func (c Cost) Minus(d Cost) Cost { return Cost{c.key - d.key, c.time - d.time} }

// Less tells whether c is the better cost.
func (c Cost) Less(d Cost) bool { return c.key < d.key || c.key == d.key && c.time < d.time }

// none is the Via of an edge that is no shortcut, and the parent of a search's first vertices.
const none = math.MaxUint32

// Edge joins a vertex with a higher one, To. A shortcut stands for two edges that meet at the lower vertex Via.
type Edge struct{ To, Via, Weight, Length, Time uint32 }

// Cost returns the edge's cost.
func (e *Edge) Cost() Cost { return NewCost(e.Weight, e.Length, e.Time) }

// Direction tells a search from a source from one towards a target.
type Direction uint32

// The directions.
const (
	Forward Direction = iota
	Backward
)

// Hierarchy is a contracted graph, whose vertices are numbered by rank: every edge's To is a higher number.
// It is safe for concurrent use.
type Hierarchy struct {
	// Rank has the number here of each vertex of the graph, and Origin the reverse. Searches need neither.
	Rank, Origin []uint32
	// The edges that lead up from vertex v start at First[2v], and those that come down to it at First[2v+1].
	First []uint32
	Edges []Edge
}

// Above returns the edges that lead up from a vertex or, Backward, that come down to it.
func (h *Hierarchy) Above(v uint32, d Direction) []Edge {
	at := 2*v + uint32(d)
	return h.Edges[h.First[at]:h.First[at+1]]
}

// inParallel calls work for each index below count, on up to workers goroutines that take batch indexes at a time.
func inParallel(ctx context.Context, workers, count, batch int, work func(worker, i int)) error {
	var next atomic.Int64
	run := func(worker int) {
		for ctx.Err() == nil {
			start := int(next.Add(int64(batch))) - batch
			if start >= count {
				return
			}
			for i := start; i < min(count, start+batch); i++ {
				work(worker, i)
			}
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < workers && worker*batch < count; worker++ {
		group.Go(func() { run(worker) })
	}
	run(0)
	group.Wait()
	return ctx.Err()
}

func cores() int { return runtime.GOMAXPROCS(0) }
