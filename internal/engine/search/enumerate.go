package search

import (
	"math/bits"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

// Where roads are missing, some orders can be served only in a chain of which no part is a valid route, so no
// insertion builds it. But few roads also mean few routes, and for a handful of orders they can all be tried.

const (
	mostEnumerated = 8
	// mostStranded bounds the orders among which chains are sought, and enumerationEffort the stops that are tried in all.
	mostStranded, enumerationEffort = 256, 600_000
)

// enumerator tries every route through a few orders.
type enumerator struct {
	team   parallel.Team
	effort int
	walker instance.Walker

	// in is whole, or else its parts.
	whole, in *instance.Instance
	parts     []instance.Part
	route     instance.Route
	// cheapest holds the best route so far, on the type in hand, for each set of orders.
	cheapest []loading
}

// loading is some routes and their cost. It has none if that is +Inf.
type loading struct {
	routes instance.Solution
	cost   float64
}

// withChains betters a solution by enumeration: all of a tiny problem with missing roads,
// or else each few unserved orders that are reached only through each other.
func withChains(team parallel.Team, in *instance.Instance, s instance.Solution) instance.Solution {
	if in.Travel.Rows == nil || team.Stopped() || in.Features().Has(instance.Locks) {
		return s
	}
	e := &enumerator{team: team, effort: enumerationEffort}
	if len(in.Orders) <= mostEnumerated {
		if !lacksRoads(in) {
			return s
		}
		return e.withSteppingStones(in, better(in, e.solve(in, nil), s))
	}
	for _, parts := range chains(in, s) {
		if len(parts) > 1 && len(parts) <= mostEnumerated {
			s = append(s, instance.Lift(e.solve(in.Sub(parts, in.Spare(s)), nil), parts)...)
		}
	}
	return s
}

// withSteppingStones lets routes pass through an order that may be split, by bringing one unit of it apart from the rest.
func (e *enumerator) withSteppingStones(in *instance.Instance, s instance.Solution) instance.Solution {
	var parts []instance.Part
	for order := range in.Orders {
		o, part := &in.Orders[order], in.WholePart(order)
		if o.MaxVisits > 1 && len(parts)+len(in.Orders)-order < mostEnumerated {
			part.Quantity -= o.Least()
			parts = append(parts, instance.Part{Order: order, Quantity: o.Least(), MaxVisits: 1})
		}
		parts = append(parts, part)
	}
	if len(parts) == len(in.Orders) {
		return s
	}
	return better(in, e.solve(in, parts), s)
}

func lacksRoads(in *instance.Instance) bool {
	for t := range in.Types {
		for leg := range in.Nodes() * in.Nodes() {
			if in.TravelOf(t).Distance(leg/in.Nodes(), leg%in.Nodes()) == inf {
				return true
			}
		}
	}
	return false
}

// chains groups the orders that have no visit and lack a road to or from the depot, by the roads among them.
func chains(in *instance.Instance, s instance.Solution) (groups [][]instance.Part) {
	_, visits := in.Delivered(s)
	var stranded []int
	for order := 0; order < len(in.Orders) && len(stranded) < mostStranded; order++ {
		if visits[order] == 0 && in.Orders[order].Kind == instance.Delivery && isStranded(in, order) {
			stranded = append(stranded, order)
		}
	}
	for len(stranded) > 0 {
		group := []instance.Part{in.WholePart(stranded[0])}
		stranded = stranded[1:]
		for i := 0; i < len(group); i++ {
			var apart []int
			for _, order := range stranded {
				if min(in.Distance(group[i].Order, order), in.Distance(order, group[i].Order)) < inf {
					group = append(group, in.WholePart(order))
				} else {
					apart = append(apart, order)
				}
			}
			stranded = apart
		}
		groups = append(groups, group)
	}
	return groups
}

func isStranded(in *instance.Instance, order int) bool {
	for t, v := range in.Types {
		if travel := in.TravelOf(t); travel.Distance(v.Start, order)+travel.Distance(order, v.End) < inf {
			return false
		}
	}
	return true
}

// solve returns the best solution that the routes tried can make. If there are parts, it brings those and not whole orders.
func (e *enumerator) solve(whole *instance.Instance, parts []instance.Part) (best instance.Solution) {
	in := whole
	e.whole, e.parts = whole, parts
	if parts != nil {
		in = whole.Sub(parts, whole.Counts())
	}
	nothing := func() []loading { return slices.Repeat([]loading{{cost: inf}}, 1<<len(in.Orders)) }
	plans := nothing()
	plans[0].cost = 0
	for t := 0; t < len(in.Types) && e.effort > 0; t++ {
		if in.Types[t].Count == 0 {
			continue
		}
		e.in, e.route, e.cheapest = in, instance.Route{Type: t}, nothing()
		e.extend(0, in.Types[t].Start, 0)
		for range min(in.Types[t].Count, len(in.Orders)) {
			e.addVehicle(plans)
		}
	}
	for _, plan := range plans {
		if plan.cost < inf {
			best = better(whole, plan.routes, best)
		}
	}
	return best
}

// addVehicle lets the plan for each set of orders use one more vehicle of the type in hand.
func (e *enumerator) addVehicle(plans []loading) {
	for set := len(plans) - 1; set > 0; set-- {
		for own := set; own > 0; own = (own - 1) & set {
			if rest := plans[set^own]; rest.cost+e.cheapest[own].cost < plans[set].cost {
				plans[set] = loading{slices.Concat(rest.routes, e.cheapest[own].routes), rest.cost + e.cheapest[own].cost}
			}
		}
	}
	e.effort -= len(plans)
}

// extend tries each stop that a road leads to from the route's last node. load is what its last trip delivers in the first dimension.
func (e *enumerator) extend(visited uint, at int, load float64) {
	v, travel := &e.in.Types[e.route.Type], e.in.TravelOf(e.route.Type)
	for order := 0; order < len(e.in.Orders) && e.effort > 0; order++ {
		o, set, grown := &e.in.Orders[order], visited|1<<order, load
		if o.Kind == instance.Delivery {
			grown += o.Demand[0]
		}
		if set == visited || o.Kind == instance.DropOff && visited&(1<<(order-1)) == 0 ||
			grown > v.Capacity[0]+instance.Slack || !v.Serves[o.SkillSet] || travel.Distance(at, order) == inf {
			continue
		}
		e.route.Stops = append(e.route.Stops, e.in.Whole(order))
		e.price(set)
		e.extend(set, order, grown)
		e.reload(set, order)
		e.route.Stops = e.route.Stops[:len(e.route.Stops)-1]
	}
}

func (e *enumerator) reload(visited uint, at int) {
	reload, trips := &e.in.Types[e.route.Type].Reload, 1+len(e.route.Stops)-bits.OnesCount(visited)
	for _, depot := range reload.Depots {
		if node := e.in.ReloadDepots[depot]; trips < reload.MaxTrips && e.in.TravelOf(e.route.Type).Distance(at, node) < inf {
			e.route.Stops = append(e.route.Stops, instance.ReloadAt(depot))
			e.extend(visited, node, 0)
			e.route.Stops = e.route.Stops[:len(e.route.Stops)-1]
		}
	}
}

func (e *enumerator) price(visited uint) {
	e.effort--
	if e.effort%64 == 0 && e.team.Stopped() {
		e.effort = 0
	}
	route := e.route
	if e.parts != nil {
		route = e.lifted()
	}
	if cost := e.walker.Price(e.whole, route); cost < e.cheapest[visited].cost && (e.parts == nil || !repeatsOrder(e.whole, route)) {
		e.cheapest[visited] = loading{instance.Solution{route}.Clone(), cost}
	}
}

func repeatsOrder(in *instance.Instance, r instance.Route) bool {
	_, err := in.NewRouteJudge().Cost(r)
	return err != nil
}

// lifted returns the route in whole's orders, with two parts in a row as one visit.
func (e *enumerator) lifted() instance.Route {
	r := instance.Route{Type: e.route.Type}
	for _, stop := range instance.Lift(instance.Solution{e.route}, e.parts)[0].Stops {
		if last := len(r.Stops) - 1; last >= 0 && !stop.IsReload() && r.Stops[last].Order == stop.Order {
			r.Stops[last].Quantity += stop.Quantity
		} else {
			r.Stops = append(r.Stops, stop)
		}
	}
	return r
}
