package cp

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/kervan-vrp/kervan/internal/instance"
)

const (
	// nearRoutes is how many of its nearest routes each route is grouped with.
	nearRoutes = 6
)

// groups improves an incumbent by solving the subproblems that a few near routes make with the spare vehicles.
type groups struct {
	best *instance.Incumbent
	// tried holds the ticks that each subproblem was last given, or Endless once it is proved.
	tried map[string]instance.Ticks
}

func newGroups(best *instance.Incumbent) *groups {
	return &groups{best, map[string]instance.Ticks{}}
}

// improve gives each group a turn until none gains, and tells whether longer turns could not gain either.
func (g *groups) improve(turn instance.Ticks, meter *instance.Meter) (exhausted bool) {
	for gained := true; gained && meter.Running(); {
		gained, exhausted = false, true
		for _, members := range g.list(meter) {
			var proved bool
			if gained, proved = g.solve(members, turn, meter); gained || !meter.Running() {
				break
			}
			exhausted = exhausted && proved
		}
	}
	return exhausted
}

// list returns the groups, the small and close ones first. None is the whole solution.
func (g *groups) list(meter *instance.Meter) [][]int {
	type group struct {
		members []int
		spread  float64
	}
	routes := g.best.Solution
	var found []group
	gaps, others := make([]float64, len(routes)), make([]int, len(routes))
	for a := 0; a < len(routes) && meter.Spend(instance.Ticks(20*g.best.Score.Visits*len(routes[a].Stops))); a++ {
		for b := range routes {
			gaps[b], others[b] = g.gap(routes[a], routes[b]), b
		}
		gaps[a] = -1
		slices.SortStableFunc(others, func(b, c int) int { return cmp.Compare(gaps[b], gaps[c]) })
		near := others[1:min(len(others), 1+nearRoutes)]
		found = append(found, group{[]int{a}, 0})
		for i, b := range near {
			found = append(found, group{[]int{a, b}, gaps[b]})
			for _, c := range near[:i] {
				found = append(found, group{[]int{a, b, c}, gaps[b] + gaps[c]})
			}
		}
	}
	slices.SortStableFunc(found, func(a, b group) int {
		return cmp.Or(len(a.members)-len(b.members), cmp.Compare(a.spread, b.spread))
	})
	var list [][]int
	for _, f := range found {
		if len(f.members) < len(routes) || len(g.best.Instance.Orders) > maxOrders || Refuses(g.best.Instance) != "" {
			list = append(list, slices.Sorted(slices.Values(f.members)))
		}
	}
	return list
}

// gap is the mean distance from one route's stops to the nearest of another's.
func (g *groups) gap(from, to instance.Route) (mean float64) {
	for _, a := range from.Stops {
		nearest := inf
		for _, b := range to.Stops {
			nearest = min(nearest, g.best.Instance.Distance(a.Order, b.Order))
		}
		mean += nearest / float64(len(from.Stops))
	}
	return mean
}

func (g *groups) solve(members []int, turn instance.Ticks, meter *instance.Meter) (gained, proved bool) {
	var inside, outside instance.Solution
	for i, r := range g.best.Solution {
		if slices.Contains(members, i) {
			inside = append(inside, r)
		} else {
			outside = append(outside, r)
		}
	}
	spare := g.best.Instance.Spare(outside)
	key := fmt.Sprint(inside, spare)
	if meter.Spend(5000); g.tried[key] >= turn {
		return false, g.tried[key] == instance.Endless
	}
	g.tried[key] = instance.Endless
	parts, start := g.cut(inside, outside)
	sub := g.best.Instance.Sub(parts, spare)
	best, err := instance.NewIncumbent(sub, start)
	if err != nil || len(parts) > maxOrders {
		return false, true
	}
	if Refuses(sub) != "" && !keepWhole(sub, start) {
		return false, true
	}
	if newSearch(best, meter).run(meter.Slice(turn)); !best.Settled() {
		g.tried[key] = turn
	}
	return g.best.Offer(append(outside, instance.Lift(best.Solution, parts)...)), best.Settled()
}

// cut returns what some routes carry, and the routes in the numbers of those parts.
func (g *groups) cut(inside, outside instance.Solution) (parts []instance.Part, start instance.Solution) {
	in := g.best.Instance
	quantity, _ := in.Delivered(inside)
	_, visitsOutside := in.Delivered(outside)
	index, start := map[int]int{}, inside.Clone()
	for _, r := range start {
		for i, stop := range r.Stops {
			if _, known := index[stop.Order]; !known {
				index[stop.Order] = len(parts)
				parts = append(parts, instance.Part{
					Order: stop.Order, Quantity: quantity[stop.Order], MaxVisits: in.Orders[stop.Order].MaxVisits - visitsOutside[stop.Order],
				})
			}
			r.Stops[i].Order = index[stop.Order]
		}
	}
	return parts, start
}

// keepWhole forbids splits in a subproblem, and tells whether its start has none.
func keepWhole(sub *instance.Instance, start instance.Solution) bool {
	for i := range sub.Orders {
		sub.Orders[i].MaxVisits = 1
	}
	_, err := sub.Evaluate(start)
	return err == nil
}
