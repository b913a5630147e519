package instance

import (
	"slices"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// Part is the share of an order that a subproblem must deliver.
type Part struct {
	Order     int
	Quantity  float64
	MaxVisits int
}

// WholePart returns the part that is all of an order.
func (in *Instance) WholePart(order int) Part {
	return Part{order, in.Orders[order].Demand[0], in.Orders[order].MaxVisits}
}

// Sub returns the subproblem whose order i is parts[i], with counts[t] vehicles of type t.
// It keeps every vehicle type and their depots, and shares the matrices. A part of an order is required.
// A shipment's two ends must stand side by side in parts.
func (in *Instance) Sub(parts []Part, counts []int) *Instance {
	sub := &Instance{Orders: make([]Order, len(parts)), Dims: in.Dims, Declared: in.Declared}
	nodes := make([]int, 0, len(parts)+in.Depots)
	for i, part := range parts {
		o := in.Orders[part.Order]
		if part.Quantity != o.Demand[0] {
			o = o.part(part.Quantity)
		}
		o.MaxVisits = part.MaxVisits
		sub.Orders[i], nodes = o, append(nodes, part.Order)
	}
	renumbered := map[int]int{Nowhere: Nowhere}
	keep := func(depot int) int {
		if _, seen := renumbered[depot]; !seen {
			renumbered[depot], nodes = len(nodes), append(nodes, depot)
		}
		return renumbered[depot]
	}
	for t, v := range in.Types {
		v.Count, v.Start, v.End = counts[t], keep(v.Start), keep(v.End)
		sub.Types = append(sub.Types, v)
	}
	for _, depot := range in.ReloadDepots {
		sub.ReloadDepots = append(sub.ReloadDepots, keep(depot))
	}
	sub.Depots, sub.Travel = len(nodes)-len(parts), in.Travel.between(nodes)
	for _, t := range in.Profiles {
		sub.Profiles = append(sub.Profiles, t.between(nodes))
	}
	return sub
}

// part returns the required order that is a quantity of o.
func (o *Order) part(quantity float64) Order {
	part := *o
	part.Demand, part.Returns, part.Optional, part.SkipCost = slices.Clone(o.Demand), slices.Clone(o.Returns), false, 0
	for dim := range part.Demand {
		part.Demand[dim] = o.Load(quantity, dim)
	}
	for dim := range part.Returns {
		part.Returns[dim] = o.Returned(quantity, dim)
	}
	part.Demand[0] = quantity
	return part
}

func (t Travel) between(nodes []int) Travel {
	t.Points, t.Rows = pick(t.Points, nodes), pick(t.Rows, nodes)
	return t
}

// Lift renumbers a subproblem's solution to the orders of the instance that it was cut from.
func Lift(s Solution, parts []Part) Solution {
	lifted := s.Clone()
	for _, r := range lifted {
		for i, stop := range r.Visits() {
			r.Stops[i].Order = parts[stop.Order].Order
		}
	}
	return lifted
}

// Compact returns the travel with matrices cut down to the rows in use, fit to be sent. Of roads it keeps no table.
func (t Travel) Compact() Travel {
	if t.Rows == nil {
		return t
	}
	var used []int32
	index, rows := map[int32]int32{}, make([]int32, len(t.Rows))
	for node, row := range t.Rows {
		if _, seen := index[row]; !seen {
			index[row], used = int32(len(used)), append(used, row)
		}
		rows[node] = index[row]
	}
	if t.Roads != nil {
		t.Rows, t.Roads, t.Distances, t.Durations = rows, t.Roads.Between(used), nil, nil
		return t
	}
	t.Rows, t.Distances, t.Durations, t.Tolls = rows, cut(t.Distances, used), cut(t.Durations, used), cut(t.Tolls, used)
	return t
}

func cut(m *models.Matrix, rows []int32) *models.Matrix {
	if m == nil {
		return nil
	}
	cells := make([]float64, 0, len(rows)*len(rows))
	for _, a := range rows {
		for _, b := range rows {
			cells = append(cells, m.At(int(a), int(b)))
		}
	}
	return &models.Matrix{Size: len(rows), Cells: cells}
}

func pick[T any](all []T, indexes []int) []T {
	if all == nil {
		return nil
	}
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = all[index]
	}
	return picked
}
