package search

import (
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

// forbidden is a penalty that no overload is worth.
const forbidden = 1e200

// solution is the routes under change. A move edits the layout, and then commit or rollback
// copies only what it touched to or from the kept one.
type solution struct {
	model
	layout
	journal
	summaries
	kept layout
	// valid is a copy of the last solution with no overload, made when the search left it.
	valid layout
	// best is the cheapest valid solution, copied only when the search is about to leave it.
	best   layout
	random random

	// siblings lists each split order's further visits, and reloadVisits the visits that serve as reloads, routed or not.
	siblings     [][]int32
	reloadVisits []int32
	// holds has an entry per visit, if there are locks.
	holds []hold
	spare []int
	// absent lists the orders that the kept solution does not serve in full.
	absent   []int32
	isAbsent []bool
	// penalty is the price of a unit of overload.
	penalty float64
	// creditShare, from 0 to 1, scales the credit for unused capacity.
	creditShare float64
	// skipBonus raises skip costs by a share. A district that pays only once its route is good gets opened that way,
	// and one that never does is easily given up later.
	skipBonus float64
	walker    walker
}

// journal is the record of the move under way.
type journal struct {
	// The changes are measured from the kept solution. A pending order costs nothing.
	costChange, creditChange float64
	excessChange             weight
	// changed[:changes] lists the visits that differ from the kept ones.
	changed []int32
	changes int32
	touched []int32
	// pending lists the orders to insert.
	pending   []int32
	isPending []bool
	// gaps lists the edges that strings were cut from; edges, all that may be long and worth trying.
	gaps, edges []int32
	// lostTrip says that the move has emptied a trip.
	lostTrip bool
}

// hold is how a lock keeps a visit.
type hold uint8

const (
	free hold = iota
	// staysOnRoute is the drop-off of a shipment whose pickup is locked.
	staysOnRoute
	// lockedInPlace also lets nothing in before it.
	lockedInPlace
)

func newSolution(m *model, start instance.Solution, seed uint64) *solution {
	s := &solution{model: *m, random: random(seed), penalty: forbidden, spare: m.in.Counts(), isAbsent: make([]bool, m.orders)}
	s.isPending, s.siblings = make([]bool, m.orders), make([][]int32, m.orders)
	for order := range int32(m.orders) {
		s.addVisit(order)
	}
	s.addRoute()
	for _, r := range start {
		if len(r.Stops) > 0 {
			s.lay(r)
		}
	}
	for order := range int32(m.orders) {
		s.pending = append(s.pending, order)
	}
	s.commit()
	return s
}

// lay adds a valid route.
func (s *solution) lay(r instance.Route) {
	slot := s.open(int32(r.Type))
	at := s.routes[slot].head
	for i, stop := range r.Stops {
		id := s.freeVisit(int32(s.in.Node(stop)))
		s.link(at, id, stop.Quantity)
		if i < s.in.Types[r.Type].Locked {
			s.lock(id)
		}
		at = id
	}
	s.rebuild(slot)
}

func (s *solution) lock(id int32) {
	site := &s.sites[s.visits[id].node]
	s.holds[id], site.optional, site.absence = lockedInPlace, false, max(site.absence, s.requiredCost)
	if site.kind == instance.Pickup {
		s.holds[id+1] = staysOnRoute
	}
}

// held tells whether a lock keeps a visit on its route.
func (s *solution) held(id int32) bool { return s.locks && s.holds[id] != free }

// sealed tells whether a lock keeps insertions off an edge.
func (s *solution) sealed(edge *visit) bool { return s.locks && s.holds[edge.next] == lockedInPlace }

func (s *solution) addVisit(node int32) int32 {
	v := visit{leg: -inf, next: none, node: node, to: node, prev: int32(len(s.visits))}
	for _, l := range []*layout{&s.layout, &s.kept, &s.valid, &s.best} {
		l.visits = append(l.visits, v)
		if s.splits {
			l.quantities = append(l.quantities, 0)
		}
	}
	if s.locks {
		s.holds = append(s.holds, free)
	}
	s.summaries.addVisit(&s.model)
	// mark writes one entry past those in use.
	s.changed = slices.Grow(s.changed, len(s.visits)+1-len(s.changed))[:len(s.visits)+1]
	return v.prev
}

func (s *solution) addRoute() int32 {
	r := route{head: s.addVisit(0), tail: s.addVisit(0), vehicle: none, rate: 1}
	for _, l := range []*layout{&s.layout, &s.kept, &s.valid, &s.best} {
		l.routes, l.tallies = append(l.routes, r), append(l.tallies, tally{})
		l.loads = append(l.loads, make([]weight, s.in.Dims-1)...)
	}
	s.trips = append(s.trips, nil)
	return int32(len(s.routes) - 1)
}

// freeVisit returns an unrouted visit of an order, or a reload at a depot.
func (s *solution) freeVisit(node int32) int32 {
	if s.isOrder(node) && s.visits[node].route == unrouted {
		return node
	}
	others := &s.reloadVisits
	if s.isOrder(node) {
		others = &s.siblings[node]
	}
	for _, id := range *others {
		if v := &s.visits[id]; v.route == unrouted && v.node == node {
			return id
		}
	}
	*others = append(*others, s.addVisit(node))
	return (*others)[len(*others)-1]
}

// mark returns a visit for writing.
func (s *solution) mark(id int32) *visit {
	v := columnOf(s.visits).at(id)
	*columnOf(s.changed).at(s.changes) = id
	s.changes += 1 - v.changed
	v.changed = 1
	return v
}

// touch returns a route for writing.
func (s *solution) touch(slot int32) *route {
	r := &s.routes[slot]
	if !r.touched {
		r.touched = true
		s.touched = append(s.touched, slot)
		s.edges = append(s.edges, r.head)
	}
	return r
}

// change returns what the move has added to the penalised cost so far.
func (s *solution) change() float64 {
	return s.costChange - s.creditChange + s.penalty*float64(s.excessChange)
}

func (s *solution) commit() {
	for _, id := range s.changed[:s.changes] {
		s.visits[id].changed = 0
	}
	for _, slot := range s.touched {
		s.routes[slot].touched, s.routes[slot].suspect = false, false
	}
	for _, order := range s.pending {
		s.listIfAbsent(order)
	}
	s.transfer(&s.kept, &s.layout)
	s.endMove()
}

func (s *solution) rollback() {
	for _, slot := range s.touched {
		if now, before := s.routes[slot].vehicle, s.kept.routes[slot].vehicle; now != before {
			s.exchangeVehicle(now, before)
		}
	}
	s.transfer(&s.layout, &s.kept)
	if s.tracksTrips || s.tracksTimes || s.lateVisits {
		for _, slot := range s.touched {
			s.resummarise(slot)
		}
	}
	s.endMove()
}

// retreat goes back, between moves, to the last valid solution.
func (s *solution) retreat() {
	for slot := range s.routes {
		s.exchangeVehicle(s.routes[slot].vehicle, s.valid.routes[slot].vehicle)
	}
	s.copyFrom(&s.valid)
	s.kept.copyFrom(&s.valid)
	for slot := range int32(len(s.routes)) {
		s.resummarise(slot)
	}
	for order := range int32(s.orders) {
		s.listIfAbsent(order)
	}
}

// exchangeVehicle returns a vehicle to the yard and takes another. Either type may be none.
func (s *solution) exchangeVehicle(returned, taken int32) {
	if returned != none {
		s.spare[returned]++
	}
	if taken != none {
		s.spare[taken]--
	}
}

// transfer copies what the move changed.
func (s *solution) transfer(dst, src *layout) {
	changed := s.changed[:s.changes]
	to, from := dst.visits, src.visits
	for _, id := range changed {
		to[id] = from[id]
	}
	if s.splits {
		for _, id := range changed {
			dst.quantities[id] = src.quantities[id]
		}
	}
	for _, slot := range s.touched {
		dst.routes[slot] = src.routes[slot]
		if s.general {
			dst.tallies[slot] = src.tallies[slot]
		}
		if width := s.in.Dims - 1; width > 0 {
			copy(dst.loads[int(slot)*width:][:width], src.loads[int(slot)*width:])
		}
	}
}

func (j *journal) endMove() {
	for _, order := range j.pending {
		j.isPending[order] = false
	}
	j.costChange, j.creditChange, j.excessChange, j.changes, j.lostTrip = 0, 0, 0, 0, false
	j.touched, j.pending, j.gaps, j.edges = j.touched[:0], j.pending[:0], j.gaps[:0], j.edges[:0]
}
