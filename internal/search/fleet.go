package search

import "slices"

// reshapeFleet now and then changes the vehicles of the ruined routes, which insertions alone seldom do.
// It tells whether the move should also open a route.
func (s *state) reshapeFleet() (launch bool) {
	if len(s.touched) == 0 {
		return false
	}
	if !s.MixedFleet || !s.random.chance(fleetChance) {
		if s.random.chance(dissolveChance) {
			s.dissolve(s.touched[0])
		}
		return s.random.chance(launchChance)
	}
	first, last := s.touched[0], s.touched[len(s.touched)-1]
	switch s.random.below(6) {
	case 0:
		s.refit(first)
	case 1:
		s.refit(first)
		s.refit(last)
	case 2:
		s.dissolve(first)
		s.refit(last)
	case 3:
		s.dissolve(first)
		return true
	case 4:
		s.refit(first)
		return true
	default:
		s.swapVehicles(first, last)
	}
	return false
}

// refit gives a route a random kind of vehicle, from the yard or else from another route.
func (s *state) refit(slot int32) {
	t := int32(s.random.below(len(s.kinds)))
	if s.routes[slot].kind == none {
		return
	}
	if s.spare[t] > 0 {
		s.changeVehicle(slot, t)
		return
	}
	for i, first := 0, s.random.below(len(s.routes)); i < len(s.routes); i++ {
		if other := (first + i) % len(s.routes); s.routes[other].kind == t {
			s.swapVehicles(slot, int32(other))
			return
		}
	}
}

func (s *state) swapVehicles(a, b int32) {
	if kindA, kindB := s.routes[a].kind, s.routes[b].kind; kindA != kindB && kindA != none && kindB != none {
		s.changeVehicle(a, kindB)
		s.changeVehicle(b, kindA)
	}
}

// changeVehicle gives a route any other vehicle, and removes the visits that it has no room for.
func (s *state) changeVehicle(slot, t int32) {
	r := s.touch(slot)
	alike := slices.Contains(s.kinds[r.kind].alike, t)
	if s.assign(slot, t); alike {
		s.reprice(slot)
	} else {
		s.rebuild(slot)
	}
	r.suspect = r.suspect || s.Skills
	s.trim(slot)
}

// trim cuts visits off an overloaded route, starting from a gap if it has one.
func (s *state) trim(slot int32) {
	r := &s.routes[slot]
	at := r.head
	if gap := slices.IndexFunc(s.gaps, func(id int32) bool { return s.visits[id].route == slot }); gap >= 0 {
		at = s.gaps[gap]
	}
	for cuts := 0; r.excess > 0 && cuts < longestDissolved; cuts++ {
		id := s.visits[at].next
		if id == r.tail || at != r.head && s.random.chance(0.5) {
			id, at = at, s.visits[at].prev
		}
		s.cut(id, 1)
	}
}

// launch opens a route for an order with a random kind of vehicle, and tells whether it could.
func (s *state) launch(order int32) bool {
	t := int32(s.random.below(len(s.kinds)))
	quantity := s.in.Orders[order].Demand[0]
	if s.costAlone(order, t) == inf || !s.carries(&s.kinds[t], order, quantity) {
		return false
	}
	if s.Splits {
		if _, visits := s.undelivered(order); visits > 0 {
			return false
		}
	}
	s.place(order, quantity, placement{edge: none, kind: t})
	return true
}

// economise returns what the touched routes would save on the cheapest vehicles that can drive them.
// If asked to, it makes that change and returns zero.
func (s *state) economise(apply bool) (saving float64) {
	for _, slot := range s.touched {
		r := &s.routes[slot]
		if r.kind == none {
			continue
		}
		now := r.cost + s.penalty*float64(r.excess)
		best, least := r.kind, now
		for _, t := range s.kinds[r.kind].alike {
			k := &s.kinds[t]
			cost := k.cost(r.length, r.duration) + s.penalty*float64(s.overload(slot, k))
			if cost < least && s.spare[t] > 0 && k.allows(r.length, r.duration) && s.skilled(slot, t) {
				best, least = t, cost
			}
		}
		if !apply {
			saving += now - least
		} else if best != r.kind {
			s.assign(slot, best)
			s.reprice(slot)
		}
	}
	return saving
}
