package search

import (
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

const (
	// A batch has at most this many unserved orders, and stops taking in routes at this many stops.
	batchOrders = 150
	batchStops  = 400
	// A batch's time is quadratic in its stops. So beside routes of longBatchRoute stops it takes more orders, from all along them.
	longBatchRoute = batchStops / 2
	// largestWave is the most batches that are filled at the same time.
	largestWave = 64
)

// batcher inserts unserved orders into a solution of any size. It fills a wave of neighbourhoods that share
// no order at the same time. The waves do not depend on the number of cores.
type batcher struct {
	in       *instance.Instance
	near     [][]int32
	seed     uint64
	solution instance.Solution
	cutter   *instance.Cutter
	spare    []int
	// routeOf holds a route that visits each order, plus one.
	routeOf []int32
	waiting []bool
	// claimed marks the orders of the wave's batches.
	claimed []bool
}

// batch is a neighbourhood, as a subproblem that may use every spare vehicle.
type batch struct {
	instance.Group
	sub           *instance.Instance
	parts         []instance.Part
	start, filled instance.Solution
	// done says that the batch was filled before the team stopped.
	done bool
}

// insertUnserved puts unserved orders on nearby routes or spare vehicles, until the team is stopped. near may be nil.
func (b *builder) insertUnserved(team parallel.Team, in *instance.Instance, s instance.Solution, near [][]int32) instance.Solution {
	if len(in.NewCutter(s).Unserved()) == 0 || team.Stopped() {
		return s
	}
	st := in.Stretch(s, 0)
	if near == nil || st.Instance != in {
		near = st.NeighboursBy(team, linksFor(in))
	}
	if near == nil {
		return s
	}
	n := len(near)
	batches := batcher{
		in: st.Instance, near: near, seed: b.seed, solution: st.Solution, cutter: st.NewCutter(st.Solution), spare: st.Spare(st.Solution),
		routeOf: make([]int32, n), waiting: make([]bool, n), claimed: make([]bool, n),
	}
	return st.Join(batches.complete(team))
}

func (b *batcher) complete(team parallel.Team) instance.Solution {
	queue := b.cutter.Unserved()
	b.setWaiting(queue, true)
	for index := range b.solution {
		b.register(index)
	}
	for size := 1; len(queue) > 0 && !team.Stopped(); {
		var wave []*batch
		wave, queue = b.nextWave(queue, size)
		team.Each(len(wave), func(i int) {
			m := newMover(wave[i].sub, wave[i].start, b.seed)
			m.fill()
			wave[i].filled, wave[i].done = checked(wave[i].sub, m.export(&m.kept), wave[i].start), true
		})
		clear(b.claimed)
		kept := 0
		for _, filled := range wave {
			if b.merge(filled) {
				kept++
			} else {
				queue = append(queue, filled.Loose...)
			}
		}
		// Waves shrink while their batches compete for the last vehicles of a type.
		size = min(2*size, largestWave)
		if kept < len(wave) {
			size = max(1, kept)
		}
	}
	return b.solution.WithoutEmpty()
}

func (b *batcher) setWaiting(orders []int, waiting bool) {
	for _, order := range orders {
		b.waiting[order] = waiting
	}
}

// nextWave gathers up to size batches around the first waiting orders. Those whose batches overlap go to the back of the queue.
func (b *batcher) nextWave(queue []int, size int) (wave []*batch, rest []int) {
	for tries := 4 * size; tries > 0 && len(wave) < size && len(queue) > 0; queue = queue[1:] {
		if !b.waiting[queue[0]] {
			continue
		}
		tries--
		next := &batch{Group: b.gather(queue[0])}
		if !b.claim(next.Group) {
			b.setWaiting(next.Loose, true)
			queue = append(queue, queue[0])
			continue
		}
		next.Spare = b.spare
		next.sub, next.start, next.parts = b.cutter.Cut(next.Group)
		wave = append(wave, next)
	}
	return wave, queue
}

// claim gives a group its orders, unless the wave has one of them already.
func (b *batcher) claim(g instance.Group) bool {
	orders := b.appendVisited(slices.Clone(g.Loose), g.Routes)
	if slices.ContainsFunc(orders, func(order int) bool { return b.claimed[order] }) {
		return false
	}
	for _, order := range orders {
		b.claimed[order] = true
	}
	return true
}

func (b *batcher) appendVisited(orders, routes []int) []int {
	for _, index := range routes {
		for _, stop := range b.solution[index].Visits() {
			orders = append(orders, stop.Order)
		}
	}
	return orders
}

// gather spreads out from an order, and collects waiting orders and the routes beside them.
func (b *batcher) gather(first int) instance.Group {
	group, stops := instance.Group{}, 0
	small := len(b.in.Orders) <= batchStops
	take := func(order int) {
		if b.waiting[order] && (small || len(group.Loose) < batchOrders) {
			b.waiting[order], group.Loose = false, append(group.Loose, order)
		}
		if index := int(b.routeOf[order]) - 1; index >= 0 && stops < batchStops && !b.solution[index].TooLong() && !slices.Contains(group.Routes, index) {
			group.Routes, stops = append(group.Routes, index), stops+len(b.solution[index].Stops)
		}
	}
	take(first)
	for order := 0; small && order < len(b.in.Orders); order++ {
		take(order)
	}
	for i := 0; i < len(group.Loose) && (i == 0 || stops < batchStops); i++ {
		for _, order := range b.near[group.Loose[i]] {
			take(int(order))
		}
	}
	if stops >= longBatchRoute*len(group.Routes) {
		b.gatherAlong(&group, max(batchOrders, stops/2))
	}
	return group
}

// gatherAlong adds waiting orders from all along a group's routes, up to a number in all, unless another route is nearer to them.
func (b *batcher) gatherAlong(g *instance.Group, most int) {
	frontier := b.appendVisited(slices.Clone(g.Loose), g.Routes)
	for i := 0; i < len(frontier); i++ {
		for _, order := range b.near[frontier[i]] {
			if !b.waiting[order] || len(g.Loose) >= most {
				continue
			}
			if route := b.nearestRoute(order); route == none || slices.Contains(g.Routes, route) {
				b.waiting[order], g.Loose, frontier = false, append(g.Loose, int(order)), append(frontier, int(order))
			}
		}
	}
}

func (b *batcher) nearestRoute(order int32) int {
	for _, other := range b.near[order] {
		if b.routeOf[other] > 0 {
			return int(b.routeOf[other]) - 1
		}
	}
	return none
}

// merge takes a batch's routes into the solution. If earlier batches have used vehicles that it needs, its orders wait again.
func (b *batcher) merge(next *batch) bool {
	spare, left := slices.Clone(b.spare), next.sub.Spare(next.filled)
	for t := range spare {
		spare[t] -= next.Spare[t] - left[t]
	}
	if !next.done || slices.Min(spare) < 0 {
		b.cutter.Replace(b.solution, next.sub, next.start, next.start, next.parts)
		b.setWaiting(next.Loose, true)
		return false
	}
	b.spare = spare
	b.replace(next.Routes, instance.Lift(next.filled, next.parts))
	b.cutter.Replace(b.solution, next.sub, next.start, next.filled, next.parts)
	return true
}

// replace puts new routes in the places of old ones, so that other routes keep their indexes.
func (b *batcher) replace(old []int, routes instance.Solution) {
	for _, index := range old {
		for _, stop := range b.solution[index].Visits() {
			b.routeOf[stop.Order] = 0
		}
		b.solution[index].Stops = nil
	}
	for i, r := range routes {
		index := len(b.solution)
		if i < len(old) {
			index = old[i]
			b.solution[index] = r
		} else {
			b.solution = append(b.solution, r)
		}
		b.register(index)
	}
}

func (b *batcher) register(index int) {
	for _, stop := range b.solution[index].Visits() {
		b.routeOf[stop.Order] = int32(index + 1)
	}
}
