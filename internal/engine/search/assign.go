package search

import (
	"cmp"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

// pricedAtOnce bounds the pairs of a route and a vehicle type that are priced before any of those routes gets its vehicle.
const pricedAtOnce = 1 << 14

// assignVehicles gives the fullest routes first the cheapest spare vehicle, or makes them a further trip of another.
// It drops those that get none, unless they are long and fit behind another, and the rest if the team is stopped.
func assignVehicles(team parallel.Team, in *instance.Instance, routes []instance.Route, loads []float64) instance.Solution {
	var fullest []int
	for i, r := range routes {
		if len(r.Stops) > 0 {
			fullest = append(fullest, i)
		}
	}
	slices.SortStableFunc(fullest, func(a, b int) int { return cmp.Compare(loads[b], loads[a]) })
	a, types := assigner{in: in, solution: instance.Solution{}, spare: in.Counts()}, len(in.Types)
	for block := range slices.Chunk(fullest, 1+pricedAtOnce/types) {
		costs := make([]float64, len(block)*types)
		priced := team.Ranges(len(costs), pricedAtOnce/64, func(from, to int) {
			for i := from; i < to; i++ {
				if a.spare[i%types] > 0 {
					costs[i] = costOf(in, instance.Route{Type: i % types, Stops: routes[block[i/types]].Stops})
				}
			}
		})
		for i := 0; priced && i < len(block) && !team.Stopped(); i++ {
			a.assign(routes[block[i]].Stops, costs[i*types:][:types])
		}
	}
	return a.solution
}

type assigner struct {
	in       *instance.Instance
	solution instance.Solution
	spare    []int
	turn     int
}

// assign finds a vehicle for some stops, given their cost on each spare type.
func (a *assigner) assign(stops []instance.Stop, costs []float64) {
	best, least := none, inf
	for t, cost := range costs {
		if a.spare[t] > 0 && cost < least {
			best, least = t, cost
		}
	}
	// While vehicles are left, the latest routes are those with time to spare. After that, all take turns.
	from := max(0, len(a.solution)-tripTries)
	if best == none {
		from = a.turn
	}
	a.turn++
	switch {
	case addTrip(a.in, a.solution, from, stops, least):
	case best != none:
		a.spare[best]--
		a.solution = append(a.solution, instance.Route{Type: best, Stops: stops})
	case len(stops) > longestDissolved:
		tackOn(a.in, a.solution, stops)
	}
}

// tripTries caps the routes, and the depots, that are tried for a further trip.
const tripTries = 24

// addTrip makes some stops the first or the last trip of one of the routes from a position on, if that costs less than limit.
func addTrip(in *instance.Instance, solution instance.Solution, from int, stops []instance.Stop, limit float64) bool {
	best, longer := none, instance.Route{}
	for try := range min(tripTries, len(solution)) {
		i := (from + try) % len(solution)
		r := solution[i]
		depots := in.Types[r.Type].Reload.Depots
		if len(depots) == 0 || len(r.Stops)+len(stops) > instance.LongestRoute {
			continue
		}
		before := costOf(in, r)
		for _, depot := range depots[:min(len(depots), tripTries)] {
			reload := []instance.Stop{instance.ReloadAt(depot)}
			for _, both := range [][]instance.Stop{slices.Concat(r.Stops, reload, stops), slices.Concat(stops, reload, r.Stops)} {
				candidate := instance.Route{Type: r.Type, Stops: both}
				if added := costOf(in, candidate) - before; added < limit {
					best, longer, limit = i, candidate, added
				}
			}
		}
	}
	if best != none {
		solution[best] = longer
	}
	return best != none
}

// tackOn adds stops to the end of a route that can take them, if one of the least full can.
func tackOn(in *instance.Instance, solution instance.Solution, stops []instance.Stop) {
	const tries = 8
	for i := len(solution) - 1; i >= max(0, len(solution)-tries); i-- {
		longer := instance.Route{Type: solution[i].Type, Stops: append(solution[i].Stops, stops...)}
		if costOf(in, longer) < inf {
			solution[i] = longer
			return
		}
	}
}
