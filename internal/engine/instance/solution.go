package instance

import (
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

// Solution is a set of routes. What they do not deliver is unassigned.
type Solution []Route

// Clone returns a copy that shares nothing with s.
func (s Solution) Clone() Solution {
	clone := make(Solution, len(s))
	for i, r := range s {
		clone[i] = Route{r.Type, slices.Clone(r.Stops)}
	}
	return clone
}

// WithoutEmpty drops the routes that have no stop, in place.
func (s Solution) WithoutEmpty() Solution {
	return slices.DeleteFunc(s, func(r Route) bool { return len(r.Stops) == 0 })
}

// Delivered returns the quantity and the number of visits that each order gets.
func (in *Instance) Delivered(s Solution) (quantity []float64, visits []int) {
	quantity, visits = make([]float64, len(in.Orders)), make([]int, len(in.Orders))
	for _, r := range s {
		for _, stop := range r.Visits() {
			quantity[stop.Order] += stop.Quantity
			visits[stop.Order]++
		}
	}
	return quantity, visits
}

// Spare returns the number of vehicles of each type that a solution leaves at home.
func (in *Instance) Spare(s Solution) []int {
	spare := in.Counts()
	for _, r := range s {
		if len(r.Stops) > 0 && spare[r.Type] != Unlimited {
			spare[r.Type]--
		}
	}
	return spare
}

// KeepsLocks tells whether a solution keeps the locked stops of the one that it was made from.
func (in *Instance) KeepsLocks(s, start Solution) bool {
	for _, before := range start {
		locked := min(in.Types[before.Type].Locked, len(before.Stops))
		keeps := func(r Route) bool {
			return r.Type == before.Type && len(r.Stops) >= locked && slices.Equal(r.Stops[:locked], before.Stops[:locked])
		}
		if locked > 0 && !slices.ContainsFunc(s, keeps) {
			return false
		}
	}
	return true
}

// RouteJudge judges routes one by one, and trusts nothing in them.
type RouteJudge struct {
	in *Instance
	// lastTrip holds for each order the last trip that visited it, counted over all routes from 1.
	lastTrip []int32
	trips    int32
}

// NewRouteJudge prepares to judge any number of routes.
func (in *Instance) NewRouteJudge() *RouteJudge {
	return &RouteJudge{in: in, lastTrip: make([]int32, len(in.Orders))}
}

// Cost returns what a route costs, or says what is wrong with it. An order may be visited once on each trip.
func (j *RouteJudge) Cost(r Route) (float64, error) {
	in := j.in
	if r.Type < 0 || r.Type >= len(in.Types) {
		return 0, fmt.Errorf("no vehicle type %d", r.Type)
	}
	j.trips++
	for _, stop := range r.Stops {
		if stop.IsReload() {
			j.trips++
			continue
		}
		if stop.Order >= len(in.Orders) || j.lastTrip[stop.Order] == j.trips {
			return 0, fmt.Errorf("order %d is unknown or repeated", stop.Order)
		}
		j.lastTrip[stop.Order] = j.trips
		if whole := in.Orders[stop.Order].Demand[0]; stop.Quantity != whole && !(stop.Quantity > 0 && stop.Quantity < whole+Slack) {
			return 0, fmt.Errorf("order %d cannot take a part of %v", stop.Order, stop.Quantity)
		}
	}
	cost, valid := in.RouteCost(r)
	if !valid {
		return 0, fmt.Errorf("it breaks a rule of its vehicle: %s", in.Walk(r).Broken)
	}
	return cost, nil
}

// ordersPerCore is the least that it pays to give a core of its own to judge.
const ordersPerCore = 25_000

// judged is what RouteJudge finds of a route. whole says that it brings no part of an order.
type judged struct {
	cost  float64
	err   error
	whole bool
}

func (in *Instance) judgeRoutes(s Solution) []judged {
	routes, cores := make([]judged, len(s)), 1
	if len(in.Orders) >= 2*ordersPerCore {
		cores = min(len(in.Orders)/ordersPerCore, runtime.GOMAXPROCS(0))
	}
	parallel.Team{Cores: cores}.Ranges(len(s), len(s)/cores+1, func(from, to int) {
		judge := in.NewRouteJudge()
		isPart := func(stop Stop) bool { return !stop.IsReload() && stop != in.Whole(stop.Order) }
		for i := from; i < to; i++ {
			cost, err := judge.Cost(s[i])
			routes[i] = judged{cost, err, err == nil && !slices.ContainsFunc(s[i].Stops, isPart)}
		}
	})
	return routes
}

// Evaluate scores a solution, or says which rule it breaks. It trusts nothing in s.
func (in *Instance) Evaluate(s Solution) (Score, error) {
	var score Score
	odd := make([]bool, len(in.Orders))
	for i, route := range in.judgeRoutes(s) {
		if route.err != nil {
			return score, fmt.Errorf("route %d: %w", i, route.err)
		}
		score.Cost += route.cost
		score.Visits += len(s[i].Stops)
		if route.whole {
			continue
		}
		for _, stop := range s[i].Visits() {
			o := &in.Orders[stop.Order]
			if stop.Quantity == o.Demand[0] || math.Abs(math.Remainder(stop.Quantity, o.SplitUnit)) <= Slack {
				continue
			}
			if odd[stop.Order] {
				return score, fmt.Errorf("route %d: order %d cannot take a part of %v", i, stop.Order, stop.Quantity)
			}
			odd[stop.Order] = true
		}
	}
	if t := slices.IndexFunc(in.Spare(s), func(spare int) bool { return spare < 0 }); t >= 0 {
		return score, fmt.Errorf("too many vehicles of type %d", t)
	}
	return score, in.scoreOrders(s, &score)
}

func (in *Instance) scoreOrders(s Solution, score *Score) error {
	quantity, visits := in.Delivered(s)
	for i := range in.Orders {
		o := &in.Orders[i]
		short := o.Demand[0] - quantity[i]
		switch {
		case visits[i] > o.MaxVisits || short < -Slack:
			return fmt.Errorf("order %d gets %v in %d visits", i, quantity[i], visits[i])
		case visits[i] > 0 && short <= Slack:
		case visits[i] > 0 && (o.Optional || o.MaxVisits == 1):
			return fmt.Errorf("order %d is served in part", i)
		case o.Optional:
			score.Cost += o.SkipCost
		default:
			score.Missing++
			score.Priority += o.Priority
			if o.MaxVisits > 1 {
				score.Short += short
			}
		}
	}
	return nil
}
