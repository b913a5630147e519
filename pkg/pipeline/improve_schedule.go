package pipeline

import (
	"math"
	"time"

	"github.com/kervan-vrp/kervan/internal/search"
)

var (
	// groupOrders and groupRoutes are the least that a subproblem should hold; largestGroup, the most.
	groupOrders  = search.Knob("group", 250)
	groupRoutes  = search.Knob("grouproutes", 12)
	largestGroup = search.Knob("largest", 1500)
	// wholeOrders is the size up to which every slot searches the whole problem.
	wholeOrders = int(search.Knob("whole", 110))
	// roundPerOrder is the search that each order gets in a round, and coolingPerOrder in a cooling of a whole problem.
	roundPerOrder   = time.Duration(search.Knob("round", 300)) * time.Microsecond
	coolingPerOrder = time.Duration(search.Knob("cooling", 1500)) * time.Microsecond
	poolRoutes      = int(search.Knob("pool", 3000))
	sharedRoutes    = int(search.Knob("share", 500))
	recombineWeight = search.Knob("spweight", 0.5)
	reheat          = search.Knob("reheat", 0)
)

const (
	// smallestGroup is the fewest orders that it pays to give a slot of their own.
	smallestGroup = 55
	// shortestRound keeps the cost of sending tasks small, and longestRound the work that a fault can lose.
	shortestRound = 100 * time.Millisecond
	longestRound  = 5 * time.Second
	// fewestRounds moves the borders often enough within a short budget.
	fewestRounds = 12
)

// groupCount returns how many subproblems to cut, so that every slot has as many as the others.
func groupCount(orders, routes, slots int) int {
	if orders <= wholeOrders {
		return 1
	}
	size := min(max(groupOrders, groupRoutes*float64(orders)/float64(max(1, routes))), largestGroup)
	if each := int(math.Round(float64(orders) / size / float64(slots))); each > 0 {
		return max(each*slots, int(math.Ceil(float64(orders)/largestGroup)))
	}
	return max(1, min(slots, orders/smallestGroup, routes/4), int(math.Ceil(float64(orders)/largestGroup)))
}

// roundPlan is the length of a round, and its stretch of the cooling.
type roundPlan struct {
	slice    time.Duration
	from, to float64
	// opens and closes say that the round begins and ends a cooling.
	opens, closes bool
}

// planRound plans the next round, given the number of coolings that are done.
func planRound(r *run, groups, done int) roundPlan {
	orders, coolings := len(r.in.Orders), 1
	allotted, left := r.budget.allotted(), r.budget.left()
	slice := min(max(time.Duration(orders/min(groups, r.slots))*roundPerOrder, shortestRound), allotted/fewestRounds)
	if groups == 1 {
		coolings = max(1, int(allotted/max(time.Duration(orders)*coolingPerOrder, shortestRound)))
		slice = allotted / time.Duration(coolings)
	}
	slice = min(max(slice, time.Millisecond), longestRound)
	point := func(d time.Duration) float64 { return r.budget.spentAfter(d)*float64(coolings) - float64(done) }
	plan := roundPlan{slice: slice, from: min(max(point(0), 0), 1), to: min(max(point(slice), 0), 1)}
	rest := min(left, time.Duration((1-point(0))*float64(allotted)/float64(coolings)))
	plan.opens, plan.closes = plan.from < 0.1 && slice < longestRound, rest < slice*3/2
	if plan.closes {
		if plan.slice, plan.to = max(rest, slice/2), 1; left < plan.slice+slice/2 {
			plan.slice = left
		}
	}
	if done > 0 {
		plan.from = reheat + (1-reheat)*plan.from
		plan.to = min(1, reheat+(1-reheat)*plan.to)
	}
	return plan
}
