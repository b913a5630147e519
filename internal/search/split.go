package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/kervan-vrp/kervan/internal/instance"
)

// undelivered returns what an order still lacks, and how many visits it has.
func (s *state) undelivered(order int32) (rest float64, visits int) {
	rest = s.in.Orders[order].Demand[0]
	for i := range len(s.siblings[order]) + 1 {
		if id := s.visitOf(order, i); s.visits[id].route != unrouted {
			rest -= s.quantities[id]
			visits++
		}
	}
	return rest, visits
}

// visitOf returns an order's first visit for 0, and then its siblings.
func (s *state) visitOf(order int32, i int) int32 {
	if i == 0 {
		return order
	}
	return s.siblings[order][i-1]
}

// withdraw takes up to most of an order's visits out of their routes.
func (s *state) withdraw(order int32, most int) {
	count := len(s.siblings[order]) + 1
	for i, first := 0, s.random.below(count); i < count && most > 0; i++ {
		if id := s.visitOf(order, (first+i)%count); s.visits[id].route != unrouted {
			s.cut(id, 1)
			most--
		}
	}
}

// placeParts delivers what it can of an order that may be split, at a cost under limit.
// It tells whether the order is then served in full.
func (s *state) placeParts(order int32, limit float64) bool {
	o := &s.in.Orders[order]
	rest, visits := s.undelivered(order)
	for rest > instance.Slack {
		before := s.change()
		s.gatherOffers(order, rest, visits, limit)
		parts, last := s.chooseOffers(rest, o.MaxVisits-visits, limit)
		if last.kind == none && (len(parts) == 0 || !s.sites[order].oversize && limit < s.sites[order].absence/2) {
			break
		}
		for _, p := range parts {
			s.deliver(order, p.room, p)
			rest -= p.room
		}
		if last.kind != none {
			s.deliver(order, rest, last)
		}
		limit -= s.change() - before
		rest, visits = s.undelivered(order)
	}
	if rest > instance.Slack && o.Optional {
		s.withdraw(order, visits)
	}
	return rest <= instance.Slack
}

// deliver carries out an offer.
func (s *state) deliver(order int32, quantity float64, p placement) {
	if !p.topsUp {
		s.place(order, quantity, p)
		return
	}
	slot := s.mark(p.edge).route
	s.touch(slot)
	s.carry(slot, p.edge, -1)
	s.quantities[p.edge] += quantity
	if whole := s.in.Orders[order].Demand[0]; s.quantities[p.edge] > whole-instance.Slack {
		s.quantities[p.edge] = whole
	}
	s.carry(slot, p.edge, 1)
	s.reprice(slot)
}

// gatherOffers lists, for routes with room, the cheapest way to call at an order and how much fits.
func (s *state) gatherOffers(order int32, rest float64, visits int, limit float64) {
	o, site := &s.in.Orders[order], &s.sites[order]
	s.offers = s.offers[:0]
	s.stamp++
	for i := range len(s.siblings[order]) + 1 {
		id := s.visitOf(order, i)
		if slot := s.visits[id].route; slot != unrouted {
			s.offered[slot] = s.stamp
			s.offer(order, rest, placement{edge: id, kind: s.routes[slot].kind, topsUp: true})
		}
	}
	if visits == o.MaxVisits {
		return
	}
	if visits == 0 && !site.oversize {
		if s.findPlace(&request{order, rest, site.load}, limit); s.best.kind != none {
			s.best.room = rest
			s.offers, limit = append(s.offers, s.best), s.best.cost
		}
	}
	for _, slot := range s.touched {
		s.offerRoute(order, rest, slot, limit)
	}
	for _, id := range site.before {
		s.offerRoute(order, rest, s.visits[id].route, limit)
	}
	for slot := int32(0); int(slot) < len(s.routes) && (s.wide || limit > site.absence/2); slot++ {
		s.offerRoute(order, rest, slot, limit)
	}
	for t := int32(0); int(t) < len(s.kinds) && site.alone < limit; t++ {
		if cost := s.costAlone(order, t); cost < limit {
			s.offer(order, rest, placement{cost: cost, edge: none, kind: t})
			if site.oversize {
				s.offer(order, rest, placement{cost: cost, edge: none, kind: t})
			}
		}
	}
}

func (s *state) offerRoute(order int32, rest float64, slot int32, limit float64) {
	r := &s.routes[slot]
	if r.room < s.sites[order].leastPart || r.kind == none || s.offered[slot] == s.stamp {
		return
	}
	s.offered[slot] = s.stamp
	s.best, s.scratch = placement{cost: limit, kind: none}, s.appendEdges(s.scratch[:0], r)
	if s.scan(&request{order: order}, s.scratch); s.best.kind != none {
		s.offer(order, rest, s.best)
	}
}

// offer adds a placement with the most that fits: all the rest, or whole split units.
func (s *state) offer(order int32, rest float64, p placement) {
	o := &s.in.Orders[order]
	fits := inf
	for dim, room := range s.kinds[p.kind].capacity {
		if p.edge != none {
			room -= s.loadIn(s.visits[p.edge].route, dim)
		}
		if o.Demand[dim] > 0 {
			fits = min(fits, float64(room)/s.loadScale[dim]*(o.Demand[0]/o.Demand[dim]))
		}
	}
	if p.room = rest; fits < rest {
		p.room = math.Floor(fits/o.SplitUnit) * o.SplitUnit
	}
	if p.room > 0 {
		s.offers = append(s.offers, p)
	}
}

// chooseOffers picks parts in order of cost per unit, and the offer that then takes the rest most cheaply.
// If no offers cover the rest, it returns parts alone.
func (s *state) chooseOffers(rest float64, freeVisits int, limit float64) (parts []placement, last placement) {
	offers := s.offers
	slices.SortFunc(offers, func(a, b placement) int { return cmp.Compare(a.cost*b.room, b.cost*a.room) })
	last.kind = none
	count, spent, largest := 0, 0.0, 0.0
	for _, p := range offers {
		largest = max(largest, p.room)
	}
	for taken := 0; ; taken++ {
		for _, p := range offers[taken:] {
			if cost := spent + p.cost; p.room > rest-instance.Slack && cost < limit && s.combines(offers[:taken], p, freeVisits) {
				count, last, limit = taken, p, cost
			}
		}
		// A part must leave something for the last offer, and enough visits to bring it in.
		least := rest - largest*float64(freeVisits-taken-1)
		next := slices.IndexFunc(offers[taken:], func(p placement) bool {
			return p.room < rest-instance.Slack && (p.room >= least || p.topsUp) && spent+p.cost < limit && s.combines(offers[:taken], p, freeVisits)
		})
		if next < 0 {
			if last.kind == none {
				count = taken
			}
			break
		}
		p := offers[taken+next]
		copy(offers[taken+1:], offers[taken:taken+next])
		offers[taken] = p
		rest, spent = rest-p.room, spent+p.cost
	}
	if count == 0 && last.kind == none && len(offers) > 0 {
		return s.largestOffer(limit), last
	}
	return offers[:count], last
}

// largestOffer is for an order whose visits cannot bring all of it.
func (s *state) largestOffer(limit float64) []placement {
	s.offers[0] = slices.MaxFunc(s.offers, func(a, b placement) int { return cmp.Compare(a.room, b.room) })
	if s.offers[0].cost >= limit {
		return nil
	}
	return s.offers[:1]
}

// combines tells whether an offer can be taken together with others, all priced on the same routes.
func (s *state) combines(taken []placement, p placement, freeVisits int) bool {
	slot, spare := s.slotOf(p), s.spare[p.kind]
	for _, other := range taken {
		if s.slotOf(other) == slot && slot != unrouted {
			return false
		}
		if other.kind == p.kind && s.routes[s.slotOf(other)].kind != other.kind {
			spare--
		}
		if !other.topsUp {
			freeVisits--
		}
	}
	return p.topsUp || freeVisits > 0 && (spare > 0 || s.routes[slot].kind == p.kind)
}

func (s *state) slotOf(p placement) int32 {
	if p.edge == none {
		return unrouted
	}
	return s.visits[p.edge].route
}

func (s *state) loadIn(slot int32, dim int) weight {
	if dim == 0 {
		return s.routes[slot].load
	}
	return s.furtherLoads(slot)[dim-1]
}
