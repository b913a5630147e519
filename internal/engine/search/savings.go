package search

import (
	"cmp"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

// After the first pass, up to endPasses more look at the endLinks nearest ends of routes.
const endPasses, endLinks = 6, 6

// Each pass joins routes only within tiles of up to tileRoutes, whose borders differ from the last pass's.
const tileRoutes = 8192

// merger runs Clarke and Wright's savings: every order starts on a route of its own, and routes
// are joined end to end in order of the distance that this saves.
type merger struct {
	in *instance.Instance
	// routes is indexed by order; endOf holds the route that an order begins or ends, or none.
	routes []instance.Route
	loads  []float64
	endOf  []int32
	joined []instance.Stop
	// weighsCost is set where a longer route can cost more than the distance that it saves.
	weighsCost bool
}

type saving struct {
	gain     float32
	from, to int32
}

// savings returns valid routes for the required orders that it finds vehicles for.
// In a hurry it returns the routes of the tiles that it has got through.
func (b *builder) savings(in *instance.Instance, near [][]int32) instance.Solution {
	preferred, n := preferredTypes(b.untilHurried(), in, near), len(in.Orders)
	if preferred == nil {
		return nil
	}
	m := merger{in: in, routes: make([]instance.Route, n), loads: make([]float64, n), endOf: slices.Repeat([]int32{none}, n)}
	m.weighsCost = in.Features().Has(instance.LateVisits | instance.Overtime | instance.Tolls)
	var served []int32
	for order, t := range preferred {
		if t != none {
			served = append(served, int32(order))
		}
	}
	tiles := m.tile(b.Cores, served)
	b.untilHurried().Each(len(tiles), func(i int) {
		for _, order := range tiles[i] {
			m.routes[order] = instance.Route{Type: preferred[order], Stops: []instance.Stop{in.Whole(int(order))}}
			m.loads[order], m.endOf[order] = in.Orders[order].Demand[0], order
		}
		m.joinAll(m.list(tiles[i], func(at int) []int32 { return near[tiles[i][at]] }))
	})
	for pass := 0; pass < endPasses && m.joinEnds(b.untilHurried()); {
		pass++
	}
	return assignVehicles(b.untilStopped(), in, m.routes, m.loads)
}

// tile deals routes out to tiles, in which they can be joined at the same time. Each tile is sorted.
func (m *merger) tile(cores int, routes []int32) [][]int32 {
	tiles := m.in.Tiles(cores, routes, tileRoutes)
	parallel.Team{Cores: cores}.Each(len(tiles), func(i int) { slices.Sort(tiles[i]) })
	return tiles
}

// joinEnds joins routes that have room by the savings between their nearest ends, and tells whether it joined any.
// In a crowded place an order's neighbours are soon all inside routes, far short of the next place.
func (m *merger) joinEnds(team parallel.Team) bool {
	var roomy []int32
	for i, r := range m.routes {
		if len(r.Stops) > 0 && m.loads[i] < 0.9*m.in.Types[r.Type].Capacity[0] {
			roomy = append(roomy, int32(i))
		}
	}
	if team.Stopped() {
		return false
	}
	tiles := m.tile(team.Cores, roomy)
	joined := make([]bool, len(tiles))
	team.Each(len(tiles), func(i int) {
		ends := m.endsOf(tiles[i])
		parts := make([]instance.Part, len(ends))
		for at, end := range ends {
			parts[at] = m.in.WholePart(int(end))
		}
		near := m.in.Sub(parts, m.in.Counts()).Neighbours(endLinks)
		for _, list := range near {
			for j, at := range list {
				list[j] = ends[at]
			}
		}
		joined[i] = m.joinAll(m.list(ends, func(at int) []int32 { return near[at] }))
	})
	return slices.Contains(joined, true)
}

// endsOf returns the orders that begin or end some routes, sorted.
func (m *merger) endsOf(routes []int32) (ends []int32) {
	for _, route := range routes {
		stops := m.routes[route].Stops
		ends = append(ends, int32(stops[0].Order), int32(stops[len(stops)-1].Order))
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

// list returns the savings between the sorted ends of one tile's routes, greatest first. near gives the neighbours of each.
func (m *merger) list(ends []int32, near func(at int) []int32) (all []saving) {
	in, trips := m.in, make([]float64, len(ends))
	for at, order := range ends {
		v := &in.Types[m.routes[order].Type]
		trips[at] = (in.Distance(v.Start, int(order)) + in.Distance(int(order), v.End)) / 2
	}
	for at, a := range ends {
		for _, b := range near(at) {
			// A pair that both orders list is taken once.
			other, found := slices.BinarySearch(ends, b)
			if !found || b < a && slices.Contains(near(other), a) {
				continue
			}
			if between := min(in.Distance(int(a), int(b)), in.Distance(int(b), int(a))); between < inf {
				all = append(all, saving{float32(trips[at] + trips[other] - between), a, b})
			}
		}
	}
	slices.SortFunc(all, func(a, b saving) int { return cmp.Compare(b.gain, a.gain) })
	return all
}

// joinAll takes one tile's savings in turn, on a copy of the merger with scratch space of its own.
func (m merger) joinAll(savings []saving) (joined bool) {
	for _, s := range savings {
		joined = m.join(s.from, s.to) || joined
	}
	return joined
}

// join links the routes that end at two orders, in whichever direction is valid and cheaper.
func (m *merger) join(a, b int32) bool {
	first, second := m.endOf[a], m.endOf[b]
	if first == none || second == none || first == second {
		return false
	}
	if m.loads[first] < m.loads[second] {
		first, second, a, b = second, first, b, a
	}
	t := m.routes[first].Type
	front, back := m.routes[first].Stops, m.routes[second].Stops
	// A join costs the length of both routes, so the cap keeps the whole linear.
	if m.loads[first]+m.loads[second] > m.in.Types[t].Capacity[0]+instance.Slack || len(front)+len(back) > instance.LongestRoute {
		return false
	}
	m.joined = append(append(m.joined[:0], front...), back...)
	if front[0].Order == int(a) {
		slices.Reverse(m.joined[:len(front)])
	}
	if back[0].Order != int(b) {
		slices.Reverse(m.joined[len(front):])
	}
	cost := m.orient(t)
	if cost == inf || m.weighsCost && cost > costOf(m.in, m.routes[first])+costOf(m.in, m.routes[second]) {
		return false
	}
	m.routes[first].Stops, m.routes[second].Stops = append(front[:0], m.joined...), nil
	m.loads[first] += m.loads[second]
	m.endOf[a], m.endOf[b] = none, none
	m.endOf[m.joined[0].Order], m.endOf[m.joined[len(m.joined)-1].Order] = first, first
	return true
}

// orient turns the joined stops round if that is better, and returns their cost.
func (m *merger) orient(t int) float64 {
	joined := instance.Route{Type: t, Stops: m.joined}
	cost := costOf(m.in, joined)
	if cost < inf && m.in.Travel.Rows == nil && !m.weighsCost {
		return cost
	}
	slices.Reverse(m.joined)
	if turned := costOf(m.in, joined); turned < cost {
		return turned
	}
	slices.Reverse(m.joined)
	return cost
}

// costOf returns a route's cost, or +Inf if it breaks a rule.
func costOf(in *instance.Instance, r instance.Route) float64 {
	if cost, valid := in.RouteCost(r); valid {
		return cost
	}
	return inf
}
