package search

import (
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/segment"
)

// inserter finds the cheapest place for an order, and puts it there.
type inserter struct {
	*solution
	// blinks lets an insertion pass over the best edge now and then.
	blinks bool
	// wide makes a move look past the neighbours for every order. hasty lets it stop short of whole routes where those are many.
	wide, hasty bool
	// allowsBroken lets a move pass through broken or unprofitable routes on the way to good ones.
	allowsBroken bool

	// The rest is scratch space, kept so that a move allocates nothing.
	scratch []int32
	bounds  []bound
	// peaks holds, for each dimension, the most on board between the two ends of the shipment being priced.
	peaks []weight
	// aloneCosts remembers the reference's price of a route for each order and vehicle type.
	aloneCosts []aloneCost
	stops      []instance.Stop
	reference  instance.Walker
}

// placement is a way to deliver an order, or a part of one.
type placement struct {
	cost float64
	// edge is the visit to follow, or none for a new route.
	edge int32
	// vehicle is the type that the route then needs, or none if there is no placement.
	vehicle int32
	// room is the quantity that fits, for a part.
	room float64
	// clockCost is what the route's times cost afterwards, if walked.
	clockCost float64
	// dropOff is the visit that a shipment's second end follows. If it is edge, the ends follow each other.
	dropOff int32
	// reload is the depot of a new trip for the order, or 0: node 0 is never a depot.
	reload int32
	walked bool
	// shared says that the room may have to be made by shifting other orders.
	shared bool
}

// nodes returns what a placement puts on its edge. A new trip comes before the trip that the edge opens, or else last.
func (p *placement) nodes(order int32, afterVisit bool) (first, second int32) {
	switch {
	case p.reload == 0:
		return order, none
	case afterVisit:
		return p.reload, order
	}
	return order, p.reload
}

// request is an insertion being priced.
type request struct {
	order    int32
	quantity float64
	// load is what the scan expects the first dimension to grow by.
	load weight
}

// growth is a route as a placement would leave it.
type growth struct {
	placement
	slot, size int32
	length     float64
	duration   ticks
	tally
}

func (n *inserter) whole(order int32) request {
	site := &n.sites[order]
	return request{order, site.quantity, site.load}
}

// findPlace returns the cheapest placement under limit. It tries the long edges of the touched
// routes and those at the order's neighbours, and whole routes only if those are poor.
func (n *inserter) findPlace(q *request, limit float64) (best placement) {
	site := &n.sites[q.order]
	best.cost, best.vehicle = limit, none
	edges := n.appendOpenEdges(append(n.scratch[:0], site.before...))
	for _, id := range site.after {
		edges = append(edges, n.visits[id].prev)
	}
	n.scan(q, edges, &best)
	if site.alone*(1-n.creditShare) < best.cost {
		n.considerNewRoute(q, &best)
	}
	if best.cost > site.reach*n.perDistance || n.wide {
		edges = n.appendFurtherEdges(edges[:0], q)
		n.scan(q, edges, &best)
	}
	if n.reloads && site.ownTrip < best.cost {
		n.considerNewTrips(q, &best)
	}
	n.scratch = edges
	return best
}

// appendOpenEdges appends the edges that the move has made, and the ends of the trips that it has touched.
func (n *inserter) appendOpenEdges(edges []int32) []int32 {
	edges = append(edges, n.edges...)
	for _, slot := range n.touched {
		edges = append(edges, n.visits[n.routes[slot].tail].prev)
	}
	for i := 0; n.reloads && i < len(n.touched); i++ {
		if slot := n.touched[i]; n.routes[slot].vehicle != none {
			for _, reload := range n.trips[slot][1:] {
				edges = append(edges, reload, n.visits[reload].prev)
			}
		}
	}
	return edges
}

// appendFurtherEdges appends the edges to try when those at the neighbours are poor. Where many routes have room,
// the best of their edges is nearly always at one of their ends or at a somewhat further neighbour.
func (n *inserter) appendFurtherEdges(edges []int32, q *request) []int32 {
	if !n.hasty || n.reloads || n.wide && n.isAbsent[q.order] {
		return n.appendRoomyEdges(edges, q)
	}
	count := int32(0)
	for slot := range n.routes {
		if r := &n.routes[slot]; r.room >= q.load && r.vehicle != none {
			edges, count = append(edges, r.head, n.visits[r.tail].prev), count+r.size
		}
	}
	if int(count) <= len(edges)+2*furtherCount {
		return n.appendRoomyEdges(edges[:0], q)
	}
	around := n.sites[q.order].around
	for _, id := range around[:min(len(around), furtherCount)] {
		edges = append(edges, id, n.visits[id].prev)
	}
	return edges
}

// appendRoomyEdges appends every edge of the routes, or trips, that have room for an order.
func (n *inserter) appendRoomyEdges(edges []int32, q *request) []int32 {
	for slot := range n.routes {
		switch r := &n.routes[slot]; {
		case r.room < q.load || r.vehicle == none:
		case n.tracksLoads:
			edges = n.appendRoomyTrips(edges, n.trips[slot], n.goods(q.order, q.quantity, 0), r.capacity)
		default:
			edges = n.appendEdges(edges, r)
		}
	}
	return edges
}

func (n *inserter) appendRoomyTrips(edges, trips []int32, goods segment.Load[weight], capacity weight) []int32 {
	for _, id := range trips {
		cargo := n.cargoOn(id, 0)
		if cargo.aboard()+goods.Delivered > capacity || cargo.before.Collected+cargo.after.Collected+goods.Collected > capacity {
			continue
		}
		for edges = append(edges, id); n.isOrder(n.visits[id].to); edges = append(edges, id) {
			id = n.visits[id].next
		}
	}
	return edges
}

// consider prices an order on an edge under every rule, and improves best with it if it can.
func (n *inserter) consider(q *request, id int32, best *placement) {
	if n.general {
		n.considerGeneral(q, id, 0, best)
		return
	}
	a := &n.visits[id]
	r := &n.routes[a.route]
	out, into := n.rows(q.order)
	detour := *into.at(a.node) + *out.at(a.to) - a.leg
	if n.tier == plainTier {
		best.cost, best.edge, best.vehicle = detour*r.rate+r.surcharge(q.load, n.penalty), id, 0
		return
	}
	if detour > n.noRoad/2 && !n.allowsBroken || n.timed && (n.setups || n.severalWindows) && !n.onTime(q.order, a) {
		return
	}
	g := growth{placement: placement{edge: id}, slot: a.route, length: r.length + detour}
	if n.tracksDuration {
		g.duration = n.durationWith(q.order, id)
	}
	n.chooseVehicle(q, &g, best)
}

// chooseVehicle prices a grown route. It keeps its vehicle while that can take the order without more overload.
func (n *inserter) chooseVehicle(q *request, g *growth, best *placement) {
	r := &n.routes[g.slot]
	if n.tryVehicle(q, g, r.vehicle, best) == r.excess {
		return
	}
	for _, t := range n.vehicles[r.vehicle].alike {
		if t != r.vehicle && n.spare[t] > 0 {
			n.tryVehicle(q, g, t, best)
		}
	}
}

// tryVehicle improves best with a grown route on one vehicle type. It returns the overload, or none if a rule is broken.
func (n *inserter) tryVehicle(q *request, g *growth, t int32, best *placement) (excess weight) {
	r, v := &n.routes[g.slot], &n.vehicles[t]
	if !v.allows(g.length, g.duration) || n.skills && !n.in.Serves(int(t), int(q.order)) {
		return none
	}
	if n.tracksLoads {
		excess = n.tripOverloadWith(q, g, v)
	} else {
		excess = max(0, r.load+q.load-v.capacity[0])
		for dim := 1; dim < len(v.capacity); dim++ {
			excess += max(0, n.furtherLoads(g.slot)[dim-1]+n.loadOf(q.order, q.quantity, dim)-v.capacity[dim])
		}
	}
	cost := v.cost(g.length, g.duration) - n.credit(v, g.length, r.load+q.load) + n.penalty*float64(excess) - n.price(r)
	if n.general {
		return n.tryGeneral(q, g, t, cost, excess, best)
	}
	if cost < best.cost && (t == r.vehicle || n.skilled(g.slot, t)) {
		best.cost, best.edge, best.vehicle = cost, g.edge, t
	}
	return excess
}

func (n *inserter) considerNewRoute(q *request, best *placement) {
	for t := range int32(len(n.vehicles)) {
		v := &n.vehicles[t]
		cost := n.costAlone(q.order, t, q.quantity) - n.credit(v, n.lengthAlone(v, q.order), q.load)
		if cost < best.cost && n.carries(v, q.order, q.quantity) {
			*best = placement{cost: cost, edge: none, dropOff: none, vehicle: t}
		}
	}
}

// costAlone returns the cost of a spare vehicle's route to one order, or +Inf. The caller checks the load.
func (n *inserter) costAlone(order, t int32, quantity float64) float64 {
	if n.spare[t] <= 0 || !n.in.Serves(int(t), int(order)) {
		return inf
	}
	v := &n.vehicles[t]
	length, duration, valid := n.lengthAlone(v, order), ticks(0), true
	switch {
	case n.general:
		if cost := n.walkAlone(order, t, quantity); cost < inf {
			return cost
		}
		valid = false
	case n.timed:
		there, onward := n.drive(v.start, order), n.stayAfter(v.start, order)+n.drive(order, v.end)
		start := n.earliestStart(order, v.from+there)
		duration, valid = there+onward, start <= n.sites[order].close && start+onward <= v.until
	}
	if n.allowsBroken || valid && length < n.noRoad && v.allows(length, duration) {
		return v.cost(length, duration)
	}
	return inf
}

// place carries out a placement.
func (n *inserter) place(order int32, quantity float64, p *placement) {
	a := p.edge
	if a == none {
		a = n.routes[n.open(p.vehicle)].head
	}
	slot, b := n.visits[a].route, n.visits[a].next
	if n.routes[slot].vehicle != p.vehicle {
		n.assign(slot, p.vehicle)
	}
	if n.general {
		n.placeGeneral(order, quantity, p, a)
		return
	}
	n.add(a, order, quantity)
	n.settle(slot, a, b)
}

// add links a new visit to a node after a, and returns it.
func (n *inserter) add(a, node int32, quantity float64) int32 {
	id := n.freeVisit(node)
	n.link(a, id, quantity)
	n.edges = append(n.edges, id)
	return id
}
