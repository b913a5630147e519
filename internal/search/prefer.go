package search

import (
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/instance"
)

// preferredTypes picks for each required order the vehicle type that would carry it most cheaply
// on a full route, or none if no type can serve it alone. Scarce types are rationed by a price.
func preferredTypes(in *instance.Instance, near [][]int32) []int {
	n, types := len(in.Orders), len(in.Types)
	costs, shares := make([]float32, n*types), make([]float32, n*types)
	spacing := spacings(in, near)
	for order := range n {
		for t := range types {
			share, cost := estimate(in, order, t, spacing[order])
			shares[order*types+t], costs[order*types+t] = float32(share), float32(cost)
		}
	}
	preferred, prices := make([]int, n), make([]float64, types)
	const rounds = 40
	for round := range rounds {
		used, total := make([]float64, types), 0.0
		for order := range n {
			best, least := none, inf
			for t, price := range prices {
				if cost := float64(costs[order*types+t]) + price*float64(shares[order*types+t]); cost < least {
					best, least = t, cost
				}
			}
			if preferred[order] = best; best != none {
				used[best] += float64(shares[order*types+best])
				total += float64(costs[order*types+best])
			}
		}
		if !ration(in, prices, used, total*0.2*math.Pow(0.88, float64(round))) || types == 1 {
			break
		}
	}
	return preferred
}

// ration moves each type's price towards where its vehicles just suffice, and tells whether any moved.
func ration(in *instance.Instance, prices, used []float64, step float64) bool {
	vehicles, before := 0.0, slices.Clone(prices)
	for _, count := range used {
		vehicles += count
	}
	for t, count := range used {
		wanted := count/float64(max(1, in.Types[t].Count)) - 1
		prices[t] = max(0, prices[t]+min(wanted, 1)*step/max(1, vehicles))
	}
	return !slices.Equal(before, prices)
}

// estimate returns the share of a vehicle that an order takes up, and its share of the cost.
func estimate(in *instance.Instance, order, t int, spacing float64) (share, cost float64) {
	o, v := &in.Orders[order], &in.Types[t]
	alone, ok := in.RouteCost(instance.Route{Type: t, Stops: []instance.Stop{in.Whole(order)}})
	if !ok || o.Optional || v.Count == 0 {
		return 0, inf
	}
	for dim, capacity := range v.Capacity {
		if capacity > 0 {
			share = max(share, o.Demand[dim]/capacity)
		}
	}
	if share > 0.5 {
		share = (1 + share) / 2
	}
	if day := min(v.MaxDuration, v.Shift.End-v.Shift.Start); day > 0 {
		share = max(share, (o.Setup+o.Service+in.Travel.Ruler.Minutes(spacing))/day)
	}
	return share, share*alone + (1-share)*spacing*v.PerDistance
}

// spacings estimates the distance from each order to the next on a good route.
func spacings(in *instance.Instance, near [][]int32) []float64 {
	spacing := make([]float64, len(in.Orders))
	for order, list := range near {
		if len(list) > 0 {
			if d := in.Distance(order, int(list[min(2, len(list)-1)])); d < inf {
				spacing[order] = d
			}
		}
	}
	return spacing
}
