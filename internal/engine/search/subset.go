package search

import (
	"cmp"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

const (
	// A bin is filled from its own orders and as many from the pool, or poolChoices if that is more.
	poolChoices = 32
	// One filling looks at subsetsPerFill subsets, and tries to route routedPerFill of them.
	subsetsPerFill, routedPerFill = 4000, 3
	// A stop of a walk takes about as long as walkEffort subsets.
	walkEffort = 8
	// An order is tried at the placesTried places in a route that lengthen it least.
	placesTried = 6
	// After a setback, most fillings prefer large orders to near ones. That leaves the pool the small ones, which combine easily.
	largestFirstChance = 0.8
)

// subsetSearch fills a bin to within some waste, with one order and others near it.
type subsetSearch struct {
	*packer
	order int
	// nearby holds the pool's orders that are nearest to it.
	nearby []int32

	// The rest describes the filling under way. rest holds the sum of the sizes from each choice on.
	was             instance.Route
	choices, chosen []int
	sizes, rest     []float64
	room            []float64
	waste           float64
	subsets, routed int
	filled          bin
	listed          []bool
	walker          instance.Walker
}

// holds tells whether a load fits in some room.
func holds(room, load []float64) bool {
	for dim, amount := range load {
		if amount > room[dim]+leeway {
			return false
		}
	}
	return true
}

// aim picks the order that the next fillings must hold. It returns the positions of some bins to try, the nearer ones mostly first.
func (s *subsetSearch) aim(order int, bins []bin) []int32 {
	apart := func(other int) float64 { return s.in.Distance(order, other) * s.random.exponential() }
	orders, near := instance.NewShortlist(max(poolChoices, len(s.in.Orders)/(len(s.open)+len(s.closed)))), instance.NewShortlist(triedBins)
	for _, other := range s.pool {
		if other != order {
			orders.Offer(int32(other), apart(other))
		}
	}
	for at, b := range bins {
		distance := inf
		if len(b.Stops) > 0 {
			distance = apart(b.Stops[s.random.below(len(b.Stops))].Order)
		}
		near.Offer(int32(at), distance)
	}
	s.effort -= walkEffort * (len(s.pool) + len(bins))
	s.order, s.nearby = order, orders.Drain(slices.Grow(s.nearby[:0], len(s.pool))[:len(s.pool)])
	return near.Drain(make([]int32, triedBins))
}

// fill returns a valid route that wastes no more than so much. It prefers the stops that the bin has, or had if they are still in the pool.
func (s *subsetSearch) fill(was instance.Route, closed bool, waste float64) (filled bin, found bool) {
	s.was, s.waste, s.subsets, s.routed = was, waste+leeway, subsetsPerFill, routedPerFill
	s.room, s.chosen = append(s.room[:0], s.in.Types[was.Type].Capacity...), s.chosen[:0]
	if !s.in.Serves(was.Type, s.order) || !holds(s.room, s.in.Orders[s.order].Demand) {
		return filled, false
	}
	s.choose(s.order)
	s.listChoices(closed)
	found = s.extend(0)
	s.effort -= subsetsPerFill - s.subsets + 2*len(s.choices)
	return s.filled, found
}

func (s *subsetSearch) listChoices(closed bool) {
	if s.listed == nil {
		s.listed = make([]bool, len(s.in.Orders))
	}
	s.choices = s.choices[:0]
	for _, stop := range s.was.Stops {
		if stop.Order != s.order && (closed || s.pooledAt[stop.Order] > 0) {
			s.choices, s.listed[stop.Order] = append(s.choices, stop.Order), true
			// The last of them are given up first, so they stand in a random order.
			last, other := len(s.choices)-1, s.random.below(len(s.choices))
			s.choices[last], s.choices[other] = s.choices[other], s.choices[last]
		}
	}
	for _, order := range s.nearby {
		if !s.listed[order] && s.in.Serves(s.was.Type, int(order)) {
			s.choices = append(s.choices, int(order))
		}
	}
	if s.setbacks > 0 && s.random.chance(largestFirstChance) {
		slices.SortStableFunc(s.choices, func(a, b int) int { return cmp.Compare(s.in.Orders[b].Demand[s.dim], s.in.Orders[a].Demand[s.dim]) })
	}
	count := len(s.choices)
	s.sizes, s.rest = slices.Grow(s.sizes[:0], count)[:count], slices.Grow(s.rest[:0], count)[:count]
	sum := 0.0
	for i, order := range slices.Backward(s.choices) {
		s.sizes[i], s.listed[order] = s.in.Orders[order].Demand[s.dim], false
		sum += s.sizes[i]
		s.rest[i] = sum
	}
}

func (s *subsetSearch) choose(order int) {
	s.chosen = append(s.chosen, order)
	for dim, amount := range s.in.Orders[order].Demand {
		s.room[dim] -= amount
	}
}

func (s *subsetSearch) undo() {
	last := len(s.chosen) - 1
	for dim, amount := range s.in.Orders[s.chosen[last]].Demand {
		s.room[dim] += amount
	}
	s.chosen = s.chosen[:last]
}

// extend adds choices from a position on, depth first, and tells whether that filled the bin.
func (s *subsetSearch) extend(from int) bool {
	room := s.room[s.dim]
	for i := from; i < len(s.choices) && room-s.rest[i] <= s.waste && s.subsets > 0 && s.routed > 0; i++ {
		s.subsets--
		if s.sizes[i] > room+leeway || len(s.room) > 1 && !holds(s.room, s.in.Orders[s.choices[i]].Demand) {
			continue
		}
		s.choose(s.choices[i])
		if s.extend(i + 1) {
			return true
		}
		s.undo()
	}
	return room <= s.waste && s.routed > 0 && s.route()
}

// route puts the chosen orders in sequence. Those that the bin had keep theirs.
func (s *subsetSearch) route() bool {
	s.routed--
	r := instance.Route{Type: s.was.Type, Stops: make([]instance.Stop, 0, len(s.chosen))}
	for _, order := range s.chosen {
		s.listed[order] = true
	}
	for _, stop := range s.was.Stops {
		if s.listed[stop.Order] {
			r.Stops, s.listed[stop.Order] = append(r.Stops, stop), false
		}
	}
	valid := s.isValid(r)
	for _, order := range s.chosen {
		valid = valid && (!s.listed[order] || s.insert(&r, order))
		s.listed[order] = false
	}
	s.filled = bin{r, max(0, s.room[s.dim])}
	return valid
}

func (s *subsetSearch) isValid(r instance.Route) bool {
	s.effort -= walkEffort * (len(r.Stops) + 2)
	return s.walker.Price(s.in, r) < inf
}

// insert puts an order at the valid place that lengthens a route least, and tells whether it found one.
func (s *subsetSearch) insert(r *instance.Route, order int) bool {
	v, travel, places := &s.in.Types[r.Type], s.in.TravelOf(r.Type), instance.NewShortlist(placesTried)
	from := v.Start
	for at := range len(r.Stops) + 1 {
		to := v.End
		if at < len(r.Stops) {
			to = r.Stops[at].Order
		}
		places.Offer(int32(at), travel.Distance(from, order)+travel.Distance(order, to)-travel.Distance(from, to))
		from = to
	}
	for _, at := range places.Drain(make([]int32, placesTried)) {
		r.Stops = slices.Insert(r.Stops, int(at), s.in.Whole(order))
		if s.isValid(*r) {
			return true
		}
		r.Stops = slices.Delete(r.Stops, int(at), int(at)+1)
	}
	return false
}
