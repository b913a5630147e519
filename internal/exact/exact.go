// Package exact picks between the exact engines, and chains them.
package exact

import (
	"context"

	"github.com/kervan-vrp/kervan/internal/cp"
	"github.com/kervan-vrp/kervan/internal/instance"
	"github.com/kervan-vrp/kervan/internal/mip"
)

// The most orders for which a proof of about a second is worth trying.
const (
	provableSplits, provableRoutes, provableWindows, provableTour = 10, 25, 50, 60
)

const (
	// cpTicks is ample for the CP engine to prove a problem of a dozen orders, or to polish a larger one's routes.
	cpTicks instance.Ticks = 60_000_000
	// ipmOrders is the size past which IPM finds less in its time than the CP engine does.
	ipmOrders = 12
)

// Provable tells whether Solve has a fair chance of a proof within about a second, from a good start.
func Provable(in *instance.Instance) bool {
	orders := len(in.Orders)
	switch f := in.Features(); {
	case f.Splits:
		return orders <= provableSplits && (cp.Refuses(in) == "" || mip.Refuses(in) == "")
	case f.Windows:
		return orders <= provableWindows
	case len(in.Types) == 1 && in.Types[0].Count == 1:
		return orders <= provableTour
	}
	return orders <= provableRoutes
}

// Solve looks for the cheapest solution that serves every required order, from a valid start that may be nil.
// It takes any instance. When the budget or ctx ends, it returns the best that it has seen and a lower bound.
//
// The CP engine goes first, as it proves a small problem sooner and improves a poor start faster.
// The MIP engine, whose bounds are stronger, has the rest of the budget.
func Solve(ctx context.Context, in *instance.Instance, start instance.Solution, budget instance.Budget) (instance.Outcome, error) {
	best, err := instance.NewIncumbent(in, start)
	if err != nil {
		return instance.Outcome{}, err
	}
	meter := budget.Meter(ctx)
	if splits := in.Features().Splits; !splits || len(in.Orders) <= ipmOrders && mip.Refuses(in) == "" {
		if cp.Improve(best, meter.Share(0.5).Slice(cpTicks)); !best.Settled() {
			err = mip.Improve(best, meter)
		}
	}
	// The MIP engine leaves a problem that is too large for it.
	if !best.Settled() && err == nil {
		cp.Improve(best, meter)
	}
	return best.Outcome(), err
}
