// Package legs finds road legs between a set of places with no map and no full table. It keeps the
// part of a map's contraction hierarchy that drives between those places can use, which is small
// enough to store with a job and to send with a task.
package legs

import (
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
)

// mostHubs bounds a network's labels to 2 GB. A label that does not fit is found again for each leg.
const mostHubs = 1 << 27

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

// labels are a site's, or zero if there was no room for them.
type labels struct {
	out, into hierarchy.Label
	// lanes has a bit for each of its lanes, which spares most pairs a look at their lists.
	lanes uint64
}

// Sites returns their number.
func (n *Network) Sites() int { return len(n.sites) }

func (n *Network) vertices() int { return len(n.graph.First) / 2 }

// Leg returns the drive between two sites, or +Inf twice if there is no road. The first call labels every site, on all cores.
func (n *Network) Leg(from, to int) (km, minutes float64) {
	if from == to {
		return 0, 0
	}
	n.labelling.Do(func() { n.labelAll(mostHubs) })
	a, b := n.labels[from], n.labels[to]
	if a.out == nil || b.into == nil {
		a, b = n.label(from), n.label(to)
	}
	cost := hierarchy.Between(a.out, b.into)
	if a.lanes&b.lanes != 0 {
		cost = n.orInLane(from, to, cost)
	}
	return figures(cost)
}

// Table returns every leg in row order, exactly as Leg gives it and far sooner.
func (n *Network) Table() (km, minutes []float64) {
	size := n.Sites()
	outs, intos, lanes := make([]hierarchy.Label, size), make([]hierarchy.Label, size), make([]uint64, size)
	for site := range size {
		l := n.label(site)
		outs[site], intos[site], lanes[site] = l.out, l.into, l.lanes
	}
	km, minutes = make([]float64, size*size), make([]float64, size*size)
	_ = hierarchy.Table(context.Background(), outs, intos, func(from int, row []hierarchy.Cost) { // Only its context can make it fail.
		for to, cost := range row {
			if lanes[from]&lanes[to] != 0 {
				cost = n.orInLane(from, to, cost)
			}
			km[from*size+to], minutes[from*size+to] = figures(cost)
		}
		km[from*size+from], minutes[from*size+from] = 0, 0
	})
	return km, minutes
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

func (n *Network) label(site int) labels {
	s := &n.sites[site]
	l := labels{out: n.graph.Label(s.Exits, hierarchy.Forward), into: n.graph.Label(s.Entries, hierarchy.Backward)}
	for _, lane := range s.Lanes {
		l.lanes |= 1 << (lane.Vertex % 64)
	}
	return l
}

func (n *Network) labelAll(room int64) {
	n.labels = make([]labels, n.Sites())
	var taken, hubs atomic.Int64
	var group sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			for site := int(taken.Add(1) - 1); site < n.Sites() && hubs.Load() < room; site = int(taken.Add(1) - 1) {
				n.labels[site] = n.label(site)
				hubs.Add(int64(len(n.labels[site].out) + len(n.labels[site].into)))
			}
		})
	}
	group.Wait()
}
