// Package search builds and improves routes: savings for a first plan, then ruin and recreate
// under simulated annealing, with overload allowed at a price.
package search

import (
	"context"
	"slices"
	"time"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

// Params steer one call of Improve.
type Params struct {
	Seed uint64
	// Budget must have a deadline or an amount of work.
	Budget instance.Budget
	// From and To are the part of the cooling schedule to run: 0 is hottest and 1 coldest.
	From, To float64
	// Pool is the most routes to return for recombination.
	Pool int
	// FewerRoutes spends the budget on emptying routes instead of a cooling.
	FewerRoutes bool
	// Crossing is the last share of the budget, which goes to crossing the best solution with
	// the start, the cooling's end and the Donors: routes of other plans.
	Crossing float64
	Donors   [][]instance.Route
}

// Result holds valid solutions only.
type Result struct {
	// Best is never worse than the start. Current is where the annealing should go on from.
	Best, Current instance.Solution
	// Pool holds routes of the cheapest solutions passed, best first.
	Pool []instance.Route
}

// poolFrom is the point of the schedule before which routes are too rough to pool.
const poolFrom = 0.25

// A part of the schedule longer than wholeCooling is a cooling of its own, and not one round of a long one.
const wholeCooling = 0.4

// stride is the number of moves between looks at the clock, the temperature and the penalty.
const stride = 64

// Improve anneals a valid solution. Its memory is quadratic, so large instances must be cut first.
func Improve(ctx context.Context, in *instance.Instance, start instance.Solution, p Params) Result {
	if len(in.Orders) == 0 {
		return Result{Best: start, Current: start}
	}
	if p.FewerRoutes {
		found := emptyRoutes(ctx, in, start, p)
		return Result{Best: found, Current: found}
	}
	if !Crosses(in) {
		p.Crossing = 0
	}
	if found, merged := improveMerged(ctx, in, start, p); merged {
		return found
	}
	loose, bulk := setAside(in, start, p.Seed)
	if len(bulk) == 0 {
		return anneal(ctx, in, start, p)
	}
	cutter := in.NewCutter(start)
	loose.Loose, loose.Spare, p.Pool = cutter.Unserved(), in.Spare(start), 0
	sub, subStart, parts := cutter.Cut(loose)
	found := anneal(ctx, sub, subStart, p)
	whole := func(s instance.Solution) instance.Solution {
		return checked(in, append(instance.Lift(s, parts), bulk...), start)
	}
	return Result{Best: whole(found.Best), Current: whole(found.Current)}
}

func anneal(ctx context.Context, in *instance.Instance, start instance.Solution, p Params) Result {
	began := time.Now()
	a := newAnnealer(newMover(in, start, p.Seed), p.Pool > 0 && p.To-p.From > wholeCooling)
	routes := pool{size: p.Pool, index: map[uint64]int{}, bar: inf}
	collect := func() {
		if p.Pool > 0 {
			routes.collect(a.solution, a.cost)
		}
	}
	var iterations int64
	for ctx.Err() == nil {
		spent := spentShare(p.Budget, began, a.work(iterations))
		if spent >= 1-p.Crossing {
			break
		}
		point := p.From + (p.To-p.From)*spent/(1-p.Crossing)
		a.run(point)
		if a.excess == 0 && point > poolFrom {
			collect()
		}
		iterations += stride
	}
	best, current := a.finish()
	if p.Crossing > 0 {
		donors := p.Donors
		if iterations > 0 {
			// A cooling that ends worse than its start has mostly bettered some district.
			donors = append(slices.Clip(donors), start, current)
		}
		c := newCrosser(a, donors)
		for ctx.Err() == nil && !c.spent() && spentShare(p.Budget, began, a.work(iterations+c.moves)) < 1 {
			c.next(collect)
		}
		best, _ = a.finish()
	}
	return Result{checked(in, best, start), checked(in, current, start), routes.routes(in)}
}

func spentShare(b instance.Budget, began time.Time, iterations int64) float64 {
	spent := 0.0
	if b.Work > 0 {
		spent = float64(iterations) / float64(b.Work)
	}
	if !b.Deadline.IsZero() {
		spent = max(spent, float64(time.Since(began))/float64(max(1, b.Deadline.Sub(began))))
	}
	return spent
}

// checked returns what was found if it is valid and serves as much as the start. On extreme numbers,
// rounding can take a route just past a limit, or a saving can outweigh the price of a lost order.
func checked(in *instance.Instance, found, start instance.Solution) instance.Solution {
	score, err := in.Evaluate(found)
	floor, _ := in.Evaluate(start)
	if err != nil || score.ServesLess(floor) {
		return start
	}
	return found
}
