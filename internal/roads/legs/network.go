// Package legs finds road legs between a set of places with no map and no full table. It keeps the
// part of a map's contraction hierarchy that drives between those places can use, which is small
// enough to store with a job and to send with a task.
package legs

import (
	"context"
	"math"
	"sync"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
)

// Site is a place on a road.
type Site struct {
	// Exits lead from it to the hierarchy, and Entries from there to it.
	Exits, Entries []hierarchy.Seed
	// Lanes has, in place of a vertex, a number for each direction of its road, with the cost from the start of that.
	Lanes []hierarchy.Seed
}

// Network gives the legs between sites, which are numbered from 0. It is safe for concurrent use.
type Network struct {
	graph hierarchy.Hierarchy
	sites []Site

	labelling sync.Once
	labels    []labels
}

// Sites returns their number.
func (n *Network) Sites() int { return len(n.sites) }

func (n *Network) vertices() int { return len(n.graph.First) / 2 }

// Leg returns the drive between two sites, or +Inf twice if there is no road. The first call labels every site, on all cores.
func (n *Network) Leg(from, to int) (km, minutes float64) {
	if from == to {
		return 0, 0
	}
	n.labelling.Do(func() { n.labelAll(n.roomForAll()) })
	a, b := n.labels[from], n.labels[to]
	if a.out == nil {
		a = n.label(from)
	}
	if b.into == nil {
		b = n.label(to)
	}
	cost := hierarchy.Between(a.out, b.into)
	if a.lanes&b.lanes != 0 {
		cost = n.orInLane(from, to, cost)
	}
	return figures(cost)
}

// Table returns every leg in row order, exactly as Leg gives it and far sooner.
func (n *Network) Table() (km, minutes []float64) { return n.table(n.room() / 3) }

// table holds three times room: a block of targets, their buckets and a block of sources. One block is usually all.
func (n *Network) table(room int64) (km, minutes []float64) {
	size := n.Sites()
	km, minutes = make([]float64, size*size), make([]float64, size*size)
	for targets := range n.blocks(room) {
		if len(targets.lanes) == size {
			n.fill(km, minutes, targets, targets)
			break
		}
		for sources := range n.blocks(room) {
			n.fill(km, minutes, sources, targets)
		}
	}
	for site := range size {
		km[site*size+site], minutes[site*size+site] = 0, 0
	}
	return km, minutes
}

func (n *Network) fill(km, minutes []float64, sources, targets block) {
	_ = hierarchy.Table(context.Background(), sources.outs, targets.intos, func(i int, row []hierarchy.Cost) { // Only its context can make it fail.
		from := sources.first + i
		first := from*n.Sites() + targets.first
		for j, cost := range row {
			if sources.lanes[i]&targets.lanes[j] != 0 {
				cost = n.orInLane(from, targets.first+j, cost)
			}
			km[first+j], minutes[first+j] = figures(cost)
		}
	})
}

// orInLane takes the best drive through the hierarchy, or one that stays in a lane if that is better.
func (n *Network) orInLane(from, to int, best hierarchy.Cost) hierarchy.Cost {
	for _, a := range n.sites[from].Lanes {
		for _, b := range n.sites[to].Lanes {
			if a.Vertex == b.Vertex && a.Cost.Length() <= b.Cost.Length() && b.Cost.Minus(a.Cost).Less(best) {
				best = b.Cost.Minus(a.Cost)
			}
		}
	}
	return best
}

func figures(cost hierarchy.Cost) (km, minutes float64) {
	if cost == hierarchy.Unreachable {
		return math.Inf(1), math.Inf(1)
	}
	return float64(cost.Length()) / 10_000, float64(cost.Time()) / 6000
}
