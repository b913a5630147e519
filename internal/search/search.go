// Package search builds and improves routes: savings for a first plan, then ruin and recreate
// under simulated annealing, with overload allowed at a price.
package search

import (
	"context"
	"math"
	"time"

	"github.com/kervan-vrp/kervan/internal/instance"
)

// Params steer one call of Improve.
type Params struct {
	Seed uint64
	// Budget must have a deadline or an amount of work.
	Budget instance.Budget
	// From and To are the stretch of the cooling schedule to run: 0 is hottest and 1 coldest.
	From, To float64
	// Pool is the most routes to return for recombination.
	Pool int
}

// Result holds valid solutions only.
type Result struct {
	// Best is never worse than the start. Current is where the annealing should go on from.
	Best, Current instance.Solution
	// Pool holds routes of the cheapest solutions passed, best first.
	Pool []instance.Route
}

// stride is the number of moves between looks at the clock, the temperature and the penalty.
const stride = 64

// Improve anneals a valid solution. Its memory is quadratic, so large instances must be cut first.
func Improve(ctx context.Context, in *instance.Instance, start instance.Solution, p Params) Result {
	if len(in.Orders) == 0 {
		return Result{Best: start, Current: start}
	}
	began := time.Now()
	cpu0, cpu := threadTime(), int64(0) //TUNE
	a := newAnnealer(newState(newModel(in), start, p.Seed))
	routes := pool{size: p.Pool, index: map[uint64]int{}, bar: inf}
	var iterations int64
	for ctx.Err() == nil {
		spent := spentShare(p.Budget, began, iterations)
		if cpuClock { //TUNE
			if iterations%512 == 0 { //TUNE
				cpu = threadTime() - cpu0 //TUNE
			} //TUNE
			spent = float64(cpu) / 2000 / float64(p.Budget.Work) //TUNE
		} //TUNE
		if spent >= 1 {
			break
		}
		point := p.From + (p.To-p.From)*spent
		if a.run(point, spent); p.Pool > 0 && a.excess == 0 && point > 0.3 {
			routes.collect(a.state, a.cost)
		}
		iterations += stride
	}
	Moves.Add(iterations) //TUNE
	best, current := a.finish()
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
	if floor.Cost, floor.Visits = score.Cost, score.Visits; err != nil || floor.Better(score) {
		return start
	}
	return found
}

// annealer accepts and rejects moves, and remembers the valid solutions that it passes.
type annealer struct {
	*state
	shape     shape
	hot, cold float64
	// cost is measured from the start, and excess is the kept solution's overload.
	cost   float64
	excess weight
	// best and recent are valid solutions. Each is copied only when the search is about to leave it.
	best, recent layout
	bestCost     float64
	atBest       bool
	leastPenalty float64
	// stuck counts the strides since the last valid solution.
	stuck int
}

func newAnnealer(s *state) *annealer {
	s.fill()
	a := &annealer{state: s, atBest: true}
	var routes, visits, total, variable, inner, innerLegs, load float64
	for slot := range s.routes {
		if r := &s.routes[slot]; r.size > 0 {
			routes, visits, load = routes+1, visits+float64(r.size), load+float64(r.load)
			cost := r.cost - s.kinds[r.kind].fixed
			total, variable = total+r.cost, variable+cost
			if ends := s.visits[r.head].leg + s.visits[s.visits[r.tail].prev].leg; r.length > 0 {
				inner, innerLegs = inner+cost*(1-ends/r.length), innerLegs+float64(r.size-1)
			}
		}
	}
	arc := max(variable/max(1, visits+routes), total/max(1, visits)/1000, 1e-9)
	a.hot = firstHeat * arc
	a.cold = lastHeat * max(inner/max(1, innerLegs), arc/100)
	a.shape = shapeFor(visits / max(1, routes))
	s.penalty = firstPenalty * arc * visits / max(1, load)
	a.leastPenalty = s.penalty / 1000
	s.blinks = blinkChance
	return a
}

// run makes a stride of moves at a point of the schedule, with a share of the call's budget spent.
func (a *annealer) run(point, spent float64) {
	temperature := a.hot * math.Pow(a.cold/a.hot, point)
	closing := spent > 0.9
	valid := 0
	for range stride {
		if a.try(a.shape, temperature*a.random.exponential()) {
			a.accept(closing)
		} else {
			a.rollback()
		}
		if a.excess == 0 {
			valid++
		}
	}
	a.adaptPenalty(float64(valid)/stride, spent > 0.97)
}

func (a *annealer) accept(closing bool) {
	cost, excess := a.cost+a.costChange, a.excess+a.excessChange
	better := excess == 0 && cost <= a.bestCost
	if a.atBest && !better {
		a.best.copyFrom(&a.kept)
	}
	if closing && a.excess == 0 && excess > 0 {
		a.recent.copyFrom(&a.kept)
	}
	if a.cost, a.excess, a.atBest = cost, excess, better; better {
		a.bestCost = cost
	}
	a.commit()
}

// adaptPenalty steers the search to spend a set share of its moves on valid solutions.
func (a *annealer) adaptPenalty(valid float64, urgent bool) {
	if a.stuck++; valid > 0 {
		a.stuck = 0
	}
	// A long spell of overload, as when the fleet is too small, speeds the rise.
	a.penalty *= math.Pow(penaltyStep, validShare-valid+max(0, float64(a.stuck)-patience))
	if urgent && a.excess > 0 && a.recent.visits == nil {
		a.penalty *= 1.2
	}
	a.penalty = min(max(a.penalty, a.leastPenalty), a.leastPenalty*1e12)
}

func (a *annealer) finish() (best, current instance.Solution) {
	if a.atBest {
		a.best.copyFrom(&a.kept)
	}
	switch best = a.export(&a.best); {
	case a.excess == 0:
		return best, a.export(&a.kept)
	case a.recent.visits != nil:
		return best, a.export(&a.recent)
	}
	return best, best
}
