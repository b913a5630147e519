package pipeline

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/kervan-vrp/kervan/internal/search"
)

var (
	// groupOrders and groupRoutes are the least that a subproblem should hold; largestGroup, the most.
	groupOrders  = search.Knob("group", 250)
	groupRoutes  = search.Knob("grouproutes", 12)
	largestGroup = search.Knob("largest", 1500)
	// wholeOrders is the size up to which every slot searches the whole problem.
	wholeOrders = int(search.Knob("whole", 330))
	// roundPerOrder is the search that each order gets in a round, and coolingPerOrder in a cooling of a whole problem.
	roundPerOrder   = time.Duration(search.Knob("round", 300)) * time.Microsecond
	coolingPerOrder = time.Duration(search.Knob("cooling", 2000)) * time.Microsecond
	poolRoutes      = int(search.Knob("pool", 3000))
	sharedRoutes    = int(search.Knob("share", 500))
	recombineWeight = search.Knob("spweight", 0.5)
	reheat          = search.Knob("reheat", 0.4)
	reheatSpread    = search.Knob("spread", 0.3)
	smallReheat     = search.Knob("sreheat", 1)
	smallOrders     = int(search.Knob("smallorders", 110))
	fromBest        = search.Knob("frombest", 0.5)
	firstPerPair    = time.Duration(search.Knob("first", 80)) * time.Microsecond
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
	if orders <= smallOrders {
		return 1
	}
	size := min(max(groupOrders, groupRoutes*float64(orders)/float64(max(1, routes))), largestGroup)
	if each := int(math.Round(float64(orders) / size / float64(slots))); each > 0 {
		return max(each*slots, int(math.Ceil(float64(orders)/largestGroup)))
	}
	return max(1, min(slots, orders/smallestGroup, routes/4), int(math.Ceil(float64(orders)/largestGroup)))
}

// roundPlan is the shape of a round, and its stretch of the cooling.
type roundPlan struct {
	groups   int
	slice    time.Duration
	from, to float64
	// first says that the round is part of the first cooling, and not a whole cooling of its own.
	first bool
}

// planRound plans the next round. The first cooling is long, and spans many rounds with new borders.
// If the budget is larger than that can use, each further round reheats the best plan and cools it again.
func planRound(r *run, routes int, random *rand.Rand) roundPlan {
	orders, allotted, left := len(r.in.Orders), r.budget.allotted(), r.budget.left()
	plan := roundPlan{groups: groupCount(orders, routes, r.slots), to: 1}
	// A move takes about three times as long with splits.
	load := orders / min(plan.groups, r.slots)
	if r.problem.SplitDeliveries {
		load *= 3
	}
	first := allotted
	if useful := float64(orders*load) * float64(firstPerPair); useful < 0.75*float64(allotted) {
		first = time.Duration(useful)
	}
	rest := first - (allotted - left)
	slice := min(max(time.Duration(load)*roundPerOrder, shortestRound), first/fewestRounds, longestRound)
	if plan.first = orders > smallOrders && (first == allotted || rest > slice/4); plan.first {
		plan.slice, plan.from = lastIfShort(slice, rest), 1-float64(rest)/float64(first)
		plan.to = 1 - float64(rest-plan.slice)/float64(first)
		return plan
	}
	if orders <= wholeOrders {
		plan.groups, load = 1, load*min(plan.groups, r.slots)
	}
	slice = time.Duration(load) * coolingPerOrder
	plan.slice = lastIfShort(min(max(slice, shortestRound), longestRound), left)
	if plan.from = reheat + reheatSpread*(random.Float64()-0.5); orders <= smallOrders {
		plan.from *= smallReheat * random.Float64()
	}
	return plan
}

// lastIfShort returns a slice, or all that is left if too little would remain for another.
func lastIfShort(slice, left time.Duration) time.Duration {
	if slice = max(slice, time.Millisecond); left < slice*3/2 {
		return left
	}
	return slice
}
