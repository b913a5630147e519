package search

import (
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

// mostEstimates bounds the pairs of an order and a type that prices are found from.
const mostEstimates = 1 << 20

// fit is the share of a vehicle that an order takes up, and its share of the cost.
type fit struct{ share, cost float32 }

// estimateChunk is the number of estimates in one piece of work.
const estimateChunk = 1 << 14

// preferredTypes picks for each required order the vehicle type that would carry it most cheaply on a full route,
// or none if no type can serve it alone. Scarce types are rationed by a price. It returns nil if the team is stopped.
func preferredTypes(team parallel.Team, in *instance.Instance, near [][]int32) []int {
	types, orders := len(in.Types), len(in.Orders)
	estimateAll := func(fits []fit, order int) {
		spacing := spacingAt(in, order, near[order])
		for t := range fits {
			fits[t] = estimate(in, order, t, spacing)
		}
	}
	every, chunk := 1+orders*types/mostEstimates, 1+estimateChunk/types
	sample := make([]fit, (orders+every-1)/every*types)
	sampled := team.Ranges(len(sample)/types, chunk, func(from, to int) {
		for i := from; i < to; i++ {
			estimateAll(sample[i*types:][:types], i*every)
		}
	})
	prices, preferred := make([]float64, types), make([]int, orders)
	if sampled && types > 1 {
		prices = scarcity(in, sample, float64(every))
	}
	finished := team.Ranges(orders, chunk, func(from, to int) {
		own := make([]fit, types)
		for order := from; order < to; order++ {
			fits := sample[order/every*types:][:types]
			if order%every != 0 {
				fits = own
				estimateAll(fits, order)
			}
			preferred[order] = cheapest(fits, prices)
		}
	})
	if !finished {
		return nil
	}
	return preferred
}

// scarcity returns a price for each type, from the fits of a sample in which each order stands for weight of them.
func scarcity(in *instance.Instance, sample []fit, weight float64) []float64 {
	const rounds = 40
	prices := make([]float64, len(in.Types))
	for round := range rounds {
		used, total := make([]float64, len(prices)), 0.0
		for fits := range slices.Chunk(sample, len(prices)) {
			if t := cheapest(fits, prices); t != none {
				used[t] += weight * float64(fits[t].share)
				total += weight * float64(fits[t].cost)
			}
		}
		if !ration(in, prices, used, total*0.2*math.Pow(0.88, float64(round))) {
			break
		}
	}
	return prices
}

func cheapest(fits []fit, prices []float64) int {
	best, least := none, inf
	for t, f := range fits {
		if cost := float64(f.cost) + prices[t]*float64(f.share); cost < least {
			best, least = t, cost
		}
	}
	return best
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

func estimate(in *instance.Instance, order, t int, spacing float64) fit {
	o, v, share := &in.Orders[order], &in.Types[t], 0.0
	alone, ok := in.RouteCost(instance.Route{Type: t, Stops: []instance.Stop{in.Whole(order)}})
	if !ok || o.Optional || v.Count == 0 {
		return fit{cost: float32(inf)}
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
	return fit{float32(share), float32(share*alone + (1-share)*spacing*v.PerDistance)}
}

// spacingAt estimates the distance from an order to the next on a good route.
func spacingAt(in *instance.Instance, order int, near []int32) float64 {
	if len(near) > 0 {
		if d := in.Distance(order, int(near[min(2, len(near)-1)])); d < inf {
			return d
		}
	}
	return 0
}
