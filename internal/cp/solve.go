// Package cp is the constraint engine: the thesis's CPM, with TWM's windows and SDM's split deliveries.
//
// Its variables are each stop's successor and each route's vehicle type. A limited-discrepancy search
// fixes them one route at a time. Propagation keeps the routes free of subtours and within every limit,
// and a spanning-forest bound removes the successors that cannot lead to a cheaper solution.
package cp

import (
	"context"
	"fmt"
	"slices"

	"github.com/kervan-vrp/kervan/internal/instance"
)

// maxOrders is the most orders in one search, as its domains are sets of 64 bits.
const maxOrders = 63

// Refuses names a feature of the instance that Solve does not model, or returns "".
// Split quantities are settled by a flow, which needs one dimension and one unit.
func Refuses(in *instance.Instance) string {
	unit := 0.0
	for i := range in.Orders {
		o := &in.Orders[i]
		switch _, remainder := o.Units(); {
		case o.MaxVisits == 1:
		case in.Dims > 1:
			return "split deliveries with several load dimensions"
		case remainder > 0 || unit != 0 && o.SplitUnit != unit:
			return "split deliveries that are not all in whole numbers of one split unit"
		default:
			unit = o.SplitUnit
		}
	}
	return ""
}

// Solve looks for the cheapest solution that serves every required order, from a valid start that may
// be nil. When the budget or ctx ends, it returns the best that it has seen and a lower bound.
func Solve(ctx context.Context, in *instance.Instance, start instance.Solution, budget instance.Budget) (instance.Outcome, error) {
	if feature := Refuses(in); feature != "" {
		return instance.Outcome{}, fmt.Errorf("the CP engine does not model %s", feature)
	}
	best, err := instance.NewIncumbent(in, start)
	if err != nil {
		return instance.Outcome{}, err
	}
	Improve(best, budget.Meter(ctx))
	return best.Outcome(), nil
}

// Improve is Solve on an incumbent and a meter that other engines may share. Where Solve would refuse,
// it keeps the quantities of the incumbent's stops and proves nothing.
//
// A search of the whole spends its time on its last routes, so it takes turns with searches of a few
// routes at a time, and each turn is longer than the last.
func Improve(best *instance.Incumbent, meter *instance.Meter) {
	groups := newGroups(best)
	var whole *search
	if len(best.Instance.Orders) <= maxOrders && Refuses(best.Instance) == "" {
		whole = newSearch(best, meter)
	}
	for turn := firstTurn; meter.Running(); turn = min(turn*turnGrowth, instance.Endless) {
		if whole != nil {
			if whole.run(meter.Slice(turn)); best.Settled() {
				return
			}
		}
		if exhausted := groups.improve(turn, meter); exhausted && whole == nil {
			return
		}
	}
}

const (
	firstTurn  instance.Ticks = 500_000
	turnGrowth                = 4
)

// ordersOf returns a route's orders.
func ordersOf(r instance.Route) []int {
	orders := make([]int, len(r.Stops))
	for i, stop := range r.Stops {
		orders[i] = stop.Order
	}
	return slices.Clip(orders)
}
