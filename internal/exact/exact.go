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
	// trialTicks lets the CP engine prove a dozen orders, or show that it can improve the start.
	// If it can, it goes on for up to polishTicks.
	trialTicks, polishTicks instance.Ticks = 25_000_000, 600_000_000
	// ipmOrders is the size past which IPM finds less in its time than the CP engine does.
	ipmOrders = 10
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
	solver, before := cp.NewSolver(best, meter), best.Score
	if solver.Run(meter.Share(0.5).Slice(trialTicks)); best.Score != before || before.Missing > 0 {
		solver.Run(meter.Share(0.8).Slice(polishTicks))
	}
	switch {
	case best.Settled():
	case !in.Features().Splits:
		err = mip.Improve(best, meter)
	case len(in.Orders) <= ipmOrders && mip.Refuses(in) == "":
		if solver.Run(meter.Share(0.5).Slice(polishTicks)); !best.Settled() {
			err = mip.Improve(best, meter)
		}
	}
	if err == nil {
		// The MIP engine returns at once from a problem that is too large for it.
		solver.Run(meter)
	}
	return best.Outcome(), err
}
