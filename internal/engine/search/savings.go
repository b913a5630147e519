package search

import (
	"cmp"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

// After the first pass, up to endPasses more look at the endLinks nearest ends of routes.
const endPasses, endLinks = 6, 6

// The savings of savingsChunk orders are listed and sorted as one piece of work, and joinsPerLook are taken between looks at the clock.
const savingsChunk, joinsPerLook = 4096, 1024

// merger runs Clarke and Wright's savings: every order starts on a route of its own, and routes
// are joined end to end in order of the distance that this saves.
type merger struct {
	in   *instance.Instance
	team parallel.Team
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
// In a hurry it returns only those that are half full by then.
func (b *builder) savings(in *instance.Instance, near [][]int32) instance.Solution {
	team, n := b.untilHurried(), len(in.Orders)
	preferred := preferredTypes(team, in, near)
	if preferred == nil {
		return nil
	}
	m := &merger{in: in, team: team, routes: make([]instance.Route, n), loads: make([]float64, n), endOf: make([]int32, n)}
	m.weighsCost = in.Features().Has(instance.LateVisits | instance.Overtime | instance.Tolls)
	for order, t := range preferred {
		m.endOf[order] = none
		if t != none {
			m.routes[order] = instance.Route{Type: t, Stops: []instance.Stop{in.Whole(order)}}
			m.loads[order], m.endOf[order] = in.Orders[order].Demand[0], int32(order)
		}
	}
	m.joinAll(near)
	if team.Stopped() {
		m.dropHalfEmpty()
	}
	for pass := 0; pass < endPasses && !team.Stopped() && m.joinEnds(); {
		pass++
	}
	return assignVehicles(b.untilStopped(), in, m.routes, m.loads)
}

func (m *merger) dropHalfEmpty() {
	for i, r := range m.routes {
		if m.loads[i] <= m.in.Types[r.Type].Capacity[0]/2 {
			m.routes[i].Stops = nil
		}
	}
}

// joinEnds joins routes that have room by the savings between their nearest ends, and tells whether it joined any.
// In a crowded place an order's neighbours are soon all inside routes, far short of the next place.
func (m *merger) joinEnds() (joined bool) {
	var ends []instance.Part
	for order, route := range m.endOf {
		if route != none && m.loads[route] < 0.9*m.in.Types[m.routes[route].Type].Capacity[0] {
			ends = append(ends, m.in.WholePart(order))
		}
	}
	near := make([][]int32, len(m.endOf))
	for i, list := range m.in.Sub(ends, m.in.Counts()).NeighboursBy(m.team, endLinks) {
		for j, end := range list {
			list[j] = int32(ends[end].Order)
		}
		near[ends[i].Order] = list
	}
	return m.joinAll(near)
}

// joinAll takes the savings between neighbours, greatest first. This is the one step that a single core must do.
func (m *merger) joinAll(near [][]int32) (joined bool) {
	for i, s := range m.list(near) {
		if i%joinsPerLook == 0 && m.team.Stopped() {
			break
		}
		joined = m.join(s.from, s.to) || joined
	}
	return joined
}

// list returns the savings between neighbours, greatest first. It is short of some if the team is stopped.
func (m *merger) list(near [][]int32) []saving {
	in, trips := m.in, make([]float64, len(near))
	m.team.Ranges(len(near), savingsChunk, func(from, to int) {
		for order := from; order < to; order++ {
			if v := &in.Types[m.routes[order].Type]; len(near[order]) > 0 {
				trips[order] = (in.Distance(v.Start, order) + in.Distance(order, v.End)) / 2
			}
		}
	})
	lists := make([][]saving, 1+len(near)/savingsChunk)
	m.team.Ranges(len(near), savingsChunk, func(from, to int) {
		var own []saving
		for a := from; a < to; a++ {
			own = m.appendSavings(own, a, near, trips)
		}
		slices.SortFunc(own, func(a, b saving) int { return cmp.Compare(b.gain, a.gain) })
		lists[from/savingsChunk] = own
	})
	for len(lists) > 1 {
		half := (len(lists) + 1) / 2
		m.team.Each(len(lists)-half, func(i int) { lists[i], lists[half+i] = interleave(lists[i], lists[half+i]), nil })
		lists = lists[:half]
	}
	return lists[0]
}

func (m *merger) appendSavings(list []saving, a int, near [][]int32, trips []float64) []saving {
	for _, b := range near[a] {
		// A pair that both orders list is taken once.
		if m.endOf[a] == none || m.endOf[b] == none || int(b) < a && slices.Contains(near[b], int32(a)) {
			continue
		}
		between := m.in.Distance(a, int(b))
		if m.in.Travel.Rows != nil {
			between = min(between, m.in.Distance(int(b), a))
		}
		if between < inf {
			list = append(list, saving{float32(trips[a] + trips[b] - between), int32(a), b})
		}
	}
	return list
}

// interleave merges two sorted lists.
func interleave(a, b []saving) []saving {
	both := make([]saving, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if b[0].gain > a[0].gain {
			both, b = append(both, b[0]), b[1:]
		} else {
			both, a = append(both, a[0]), a[1:]
		}
	}
	return append(append(both, a...), b...)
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
