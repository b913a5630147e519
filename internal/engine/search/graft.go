package search

import (
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

const (
	// largestGraft is the most orders that a graft is grown to.
	largestGraft = 300
	// choiceNoise varies the grafts that grow from one route. It is added to a route's mismatch for each of its stops.
	choiceNoise = 0.2
)

// donor is another plan for the same orders.
type donor struct {
	routes []instance.Route
	costs  []float64
	// routeOf gives each node's route, or none.
	routeOf []int32
}

// newDonor passes over routes that are not valid, have no vehicle, or share an order with an earlier one.
func newDonor(in *instance.Instance, routes []instance.Route) donor {
	d, judge := donor{routeOf: slices.Repeat([]int32{none}, in.Nodes()+1)}, in.NewRouteJudge()
	taken := func(stop instance.Stop) bool { return !stop.IsReload() && d.routeOf[stop.Order] != none }
	for _, r := range routes {
		cost, err := judge.Cost(r)
		if err != nil || len(r.Stops) == 0 || r.Stops[0].IsReload() || in.Types[r.Type].Count == 0 || slices.ContainsFunc(r.Stops, taken) {
			continue
		}
		for _, stop := range r.Visits() {
			d.routeOf[stop.Order] = int32(len(d.routes))
		}
		d.routes, d.costs = append(d.routes, r), append(d.costs, cost)
	}
	return d
}

// grafter replaces some routes with a donor's, as in the selective route exchange of Nagata and Kobayashi (2010).
type grafter struct {
	*mover
	// chosen lists the donor's routes that make the graft, and taken counts the orders that they take from each route.
	chosen []int32
	taken  []int32
	// seam lists the orders around which the graft and the other routes do not fit yet.
	seam []int32
	extent
}

// extent describes a graft of count routes and size stops. mismatch is the number of orders that it leaves over, or takes from routes that stay.
type extent struct {
	count          int
	size, mismatch int32
}

// choose grows a graft from a random route of the donor. Each step adds the route that brings it closest to holding whole routes of the solution.
// It returns false if the first route is one that the solution has.
func (g *grafter) choose(d *donor) bool {
	first := int32(g.random.below(len(d.routes)))
	if g.has(d.routes[first], d.costs[first]) {
		return false
	}
	g.chosen, g.taken, g.extent = g.chosen[:0], slices.Grow(g.taken[:0], len(g.routes))[:len(g.routes)], extent{}
	clear(g.taken)
	most, best := int32(largestGraft*g.random.fraction()), extent{mismatch: int32(g.orders) + 1}
	for next := first; next != none; next = g.bestNext(d) {
		g.chosen = append(g.chosen, next)
		g.extent = extent{len(g.chosen), g.size + int32(len(d.routes[next].Stops)), g.mismatch + g.take(d.routes[next], 1)}
		// The graft stops where it fits best in the second half of its growth, or as soon as it fits exactly.
		if g.mismatch == 0 || 2*g.size >= most && g.mismatch <= best.mismatch || 2*best.size < most {
			best = g.extent
		}
		if g.mismatch == 0 || g.size >= most {
			break
		}
	}
	g.chosen, g.extent = g.chosen[:best.count], best
	return true
}

// has tells whether the solution has a route with the same vehicle and orders that costs no more.
func (g *grafter) has(r instance.Route, cost float64) bool {
	slot := g.visits[r.Stops[0].Order].route
	if own := &g.routes[slot]; slot == unrouted || int(own.size) != len(r.Stops) || int(own.vehicle) != r.Type {
		return false
	}
	for _, stop := range r.Visits() {
		if g.visits[stop.Order].route != slot {
			return false
		}
	}
	return g.routes[slot].cost <= cost+g.tolerance
}

// take counts a donor's route in or, with a sign of -1, out. It returns the change in the mismatch.
func (g *grafter) take(r instance.Route, sign int32) (change int32) {
	for _, stop := range r.Visits() {
		if slot := g.visits[stop.Order].route; slot != unrouted {
			before, size := g.taken[slot], g.routes[slot].size
			g.taken[slot] += sign
			change += min(g.taken[slot], size-g.taken[slot]) - min(before, size-before)
		}
	}
	return change
}

// bestNext returns the donor's route that adds least to the mismatch, of those that share orders with a route that is taken in part.
func (g *grafter) bestNext(d *donor) int32 {
	best, least, seen := int32(none), inf, append(g.insert.scratch[:0], g.chosen...)
	for slot, taken := range g.taken {
		r := &g.routes[slot]
		for id := r.head; taken > 0 && taken < r.size && id != r.tail; id = g.visits[id].next {
			if node := g.visits[id].node; d.routeOf[node] != none && !slices.Contains(seen, d.routeOf[node]) {
				next := d.routeOf[node]
				seen = append(seen, next)
				change := float64(g.take(d.routes[next], 1))/float64(len(d.routes[next].Stops)) + choiceNoise*g.random.fraction()
				g.take(d.routes[next], -1)
				if change < least {
					best, least = next, change
				}
			}
		}
	}
	g.insert.scratch = seen
	return best
}

// graft lays the chosen routes, takes apart those that they replace, and inserts the orders that are left over.
func (g *grafter) graft(d *donor) bool {
	g.seam = g.seam[:0]
	for _, index := range g.chosen {
		for _, stop := range d.routes[index].Visits() {
			if id := int32(stop.Order); g.visits[id].route != unrouted {
				g.cut(id, 1)
			} else {
				g.postpone(g.jobOf(id))
			}
		}
	}
	g.makeRoom(d)
	for _, index := range g.chosen {
		g.lay(d.routes[index])
	}
	for _, gap := range g.gaps {
		if v := &g.visits[gap]; v.route != unrouted && !slices.Contains(g.chosen, d.routeOf[v.node]) && g.isOrder(v.node) {
			g.seam = append(g.seam, v.node)
		}
	}
	g.sort.sortPending(g.sort.drawSorting())
	holes := len(g.seam)
	for _, order := range g.pending {
		if g.visits[order].route == unrouted {
			g.seam = append(g.seam, order)
		}
	}
	g.insert.wide, g.insert.hasty, g.insert.allowsBroken = true, false, false
	return g.recreate(g.seam[holes:], inf) && g.conclude(inf) && slices.Min(g.spare) >= 0
}

// key identifies the chosen graft from a donor.
func (g *grafter) key(donor int) (key uint64) {
	for _, index := range g.chosen {
		mixer := random(uint64(donor)<<32 | uint64(index))
		key += mixer.next()
	}
	return key
}

// makeRoom takes apart the routes that have lost most to the graft, so that the plan keeps about its number of routes and has the graft's vehicles spare.
func (g *grafter) makeRoom(d *donor) {
	excess := len(g.chosen)
	for _, slot := range g.touched {
		if g.routes[slot].vehicle == none {
			excess--
		}
	}
	// Now and then every route that has lost half goes, so that the number of routes can change.
	byShare := g.mixedFleet && g.random.chance(0.5) || g.random.chance(0.2)
	for {
		slot, left := g.emptiest(none)
		if slot == none || byShare && left >= 0.5 || !byShare && excess <= 0 {
			break
		}
		g.clearRoute(slot)
		excess--
	}
	for _, index := range g.chosen {
		t := int32(d.routes[index].Type)
		if slot, _ := g.emptiest(t); g.spare[t] <= 0 && slot != none {
			g.clearRoute(slot)
		}
		g.spare[t]--
	}
	for _, index := range g.chosen {
		g.spare[d.routes[index].Type]++
	}
}

// emptiest returns the touched route, of a type or of any, that has the least share of its stops left.
func (g *grafter) emptiest(t int32) (slot int32, left float64) {
	slot, left = none, inf
	for _, other := range g.touched {
		r := &g.routes[other]
		if share := float64(r.size) / float64(g.kept.routes[other].size); r.size > 0 && (t == none || r.vehicle == t) && share < left {
			slot, left = other, share
		}
	}
	return slot, left
}

// clearRoute removes all that is left of a route.
func (s *solution) clearRoute(slot int32) {
	r := &s.routes[slot]
	s.cut(s.visits[r.head].next, int(r.size))
}
