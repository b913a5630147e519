package search

import (
	"cmp"
	"slices"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/parallel"
)

// Where the fleet is full to the brim, moves that follow distance seldom find the few loadings that hold every order.
// Repacking looks at loads alone. It opens the vehicles that waste most room, and puts their orders in a pool. It then fills
// them again by subset sums, each within its share of the room that the fleet can spare. An order that completes no open
// vehicle takes the place of others in a closed one, much as in Fleszar and Hindi's minimum bin slack.

const (
	// Repacking looks at effortPerTriple subsets for each three of the first hundred orders, and at effortPerOrder for each of the first 30,000.
	effortPerTriple, effortPerOrder = 30, 5000
	// triedBins is how many open vehicles, and how many closed ones, an order is tried in at a time.
	triedBins = 48
	// Another vehicle is opened after packingPatience turns in which none was closed.
	packingPatience = 300
	// wasteChance lets a vehicle waste more than its share, as one must whose order goes with no other.
	wasteChance = 0.1
	// After a setback, an exchange may leave the pool fewer and larger orders only with crowdChance.
	crowdChance = 0.02
	// Small vehicles are the hardest to fill, so then a larger one is closed before them only with largeBinChance.
	largeBinChance = 0.01
)

// bin is a vehicle to be filled. An open one keeps the stops that it had, as the first to try.
type bin struct {
	instance.Route
	waste float64
}

type packer struct {
	in     *instance.Instance
	random random
	// dim is the dimension of load with the least to spare, and slack what the closed vehicles have left of that.
	dim          int
	slack        float64
	open, closed []bin
	pool         []int
	// pooledAt holds the turn at which each order came into the pool, or 0 if it is not there.
	pooledAt     []int
	turn, effort int
	// setbacks counts the bins that were opened because the others could not be filled.
	setbacks int
	subset   subsetSearch
}

// repack returns routes that also serve the required orders that s has no room for, or nil. They leave out optional orders.
func repack(team parallel.Team, in *instance.Instance, s instance.Solution, seed uint64) instance.Solution {
	unserved := in.NewCutter(s).Unserved()
	if len(unserved) == 0 || team.Stopped() {
		return nil
	}
	few, many := min(len(in.Orders), 100), min(len(in.Orders), 30_000)
	p := &packer{in: in, random: random(seed), pooledAt: make([]int, len(in.Orders)), turn: 1}
	p.effort, p.subset.packer = effortPerTriple*few*few*few+effortPerOrder*many, p
	fixed := p.takeBins(s)
	if !p.takeOrders(team, unserved) {
		return nil
	}
	p.takeSpare(in.Spare(s))
	if !p.measure() || !p.pack(team) {
		return nil
	}
	for _, b := range p.closed {
		fixed = append(fixed, b.Route)
	}
	return fixed
}

// packs tells whether an order takes up its room from the depot on, in one piece.
func (p *packer) packs(stop instance.Stop) bool {
	return !stop.IsReload() && p.in.Orders[stop.Order].Kind == instance.Delivery && p.in.Orders[stop.Order].MaxVisits == 1
}

// takeBins makes bins of the routes that can be repacked, and returns the others.
func (p *packer) takeBins(s instance.Solution) (fixed instance.Solution) {
	for _, r := range s {
		if p.in.Types[r.Type].Locked > 0 || r.TooLong() || slices.ContainsFunc(r.Stops, func(stop instance.Stop) bool { return !p.packs(stop) }) {
			fixed = append(fixed, r)
			continue
		}
		required := instance.Route{Type: r.Type, Stops: slices.DeleteFunc(slices.Clone(r.Stops), func(stop instance.Stop) bool { return p.in.Orders[stop.Order].Optional })}
		if len(required.Stops) < len(r.Stops) && costOf(p.in, required) == inf {
			required = r
		}
		p.closed = append(p.closed, bin{Route: required})
	}
	return fixed
}

// takeOrders pools the unserved orders that some bin could take if it were empty. It tells whether room is what they lack.
func (p *packer) takeOrders(team parallel.Team, unserved []int) bool {
	// room holds, for each type, the most that one of its vehicles has left in each dimension.
	room := make([][]float64, len(p.in.Types))
	for _, b := range p.closed {
		if room[b.Type] == nil {
			room[b.Type] = make([]float64, p.in.Dims)
		}
		for dim := range room[b.Type] {
			room[b.Type][dim] = max(room[b.Type][dim], p.roomIn(b.Route, dim))
		}
	}
	roomy := 0
	for _, order := range unserved {
		o, served, fits := &p.in.Orders[order], false, false
		if o.Optional || !p.packs(p.in.Whole(order)) {
			continue
		}
		for t := range room {
			if room[t] != nil && costOf(p.in, p.in.Alone(t, order, o.Demand[0])) < inf {
				served, fits = true, fits || holds(room[t], o.Demand)
			}
		}
		if served {
			p.release(order)
		}
		if fits {
			roomy++
		}
		if team.Stopped() {
			return false
		}
	}
	return roomy < len(p.pool)
}

// takeSpare opens idle vehicles. They cannot take the unserved orders, but may take others.
func (p *packer) takeSpare(spare []int) {
	for t, count := range spare {
		if count > len(p.in.Orders) {
			count = len(p.pool) + triedBins
		}
		for range count {
			if p.in.Types[t].Locked == 0 {
				p.open = append(p.open, bin{Route: instance.Route{Type: t}})
			}
		}
	}
}

func (p *packer) roomIn(r instance.Route, dim int) float64 {
	room := p.in.Types[r.Type].Capacity[dim]
	for _, stop := range r.Stops {
		room -= p.in.Orders[stop.Order].Demand[dim]
	}
	return room
}

// measure finds the tightest dimension, and tells whether the bins have room for the pool in all.
func (p *packer) measure() bool {
	tightest := inf
	for dim := range p.in.Dims {
		slack, capacity := 0.0, 0.0
		for _, b := range slices.Concat(p.open, p.closed) {
			slack, capacity = slack+p.roomIn(b.Route, dim), capacity+p.in.Types[b.Type].Capacity[dim]
		}
		for _, order := range p.pool {
			slack -= p.in.Orders[order].Demand[dim]
		}
		if slack < -instance.Slack {
			return false
		}
		if capacity > 0 && slack/capacity < tightest {
			p.dim, p.slack, tightest = dim, slack, slack/capacity
		}
	}
	for i := range p.closed {
		p.closed[i].waste = p.roomIn(p.closed[i].Route, p.dim)
		p.slack -= p.closed[i].waste
	}
	return true
}

// pack tells whether it emptied the pool.
func (p *packer) pack(team parallel.Team) bool {
	slices.SortStableFunc(p.closed, func(a, b bin) int { return cmp.Compare(a.waste, b.waste) })
	for len(p.closed) > 0 && (len(p.open) < 2 || p.slack < p.closed[len(p.closed)-1].waste*float64(len(p.open))/2-instance.Slack) {
		p.reopen(len(p.closed) - 1)
	}
	for idle := 0; len(p.pool) > 0; idle++ {
		if p.effort <= 0 || team.Stopped() {
			return false
		}
		p.turn++
		order := p.pick()
		if p.closeWith(order) {
			idle = 0
			continue
		}
		if !p.exchange(order) {
			idle += packingPatience / 10
		}
		if len(p.closed) > 0 && (idle > packingPatience || len(p.open) == 0) {
			p.reopen(p.wasteful())
			idle, p.setbacks = 0, p.setbacks+1
		}
	}
	return true
}

// pick draws an order from the pool, and prefers one that has waited long.
func (p *packer) pick() int {
	a, b := p.pool[p.random.below(len(p.pool))], p.pool[p.random.below(len(p.pool))]
	if p.pooledAt[b] < p.pooledAt[a] {
		return b
	}
	return a
}

// wasteful draws a closed bin, and prefers one that wastes much.
func (p *packer) wasteful() int {
	a, b := p.random.below(len(p.closed)), p.random.below(len(p.closed))
	if p.closed[b].waste > p.closed[a].waste {
		return b
	}
	return a
}

func (p *packer) release(order int) {
	p.pool, p.pooledAt[order] = append(p.pool, order), p.turn
}

func (p *packer) reopen(at int) {
	b := p.closed[at]
	p.closed, p.open, p.slack = slices.Delete(p.closed, at, at+1), append(p.open, b), p.slack+b.waste
	for _, stop := range b.Stops {
		p.release(stop.Order)
	}
}

// share returns what one of so many bins may waste of some slack.
func (p *packer) share(slack float64, bins int) float64 {
	if p.random.chance(wasteChance) {
		return slack * max(p.random.fraction(), 1/float64(bins))
	}
	return slack / float64(bins)
}

// closeWith fills an open bin with an order and others from the pool.
func (p *packer) closeWith(order int) bool {
	capacity := func(b bin) float64 { return p.in.Types[b.Type].Capacity[p.dim] }
	largest := inf
	if p.setbacks > 0 && len(p.open) > 0 && !p.random.chance(largeBinChance) {
		largest = capacity(slices.MinFunc(p.open, func(a, b bin) int { return cmp.Compare(capacity(a), capacity(b)) }))
	}
	for _, at := range p.subset.aim(order, p.open) {
		if capacity(p.open[at]) > largest {
			continue
		}
		filled, found := p.subset.fill(p.open[at].Route, false, p.share(p.slack, len(p.open)))
		if found {
			p.open, p.closed, p.slack = slices.Delete(p.open, int(at), int(at)+1), append(p.closed, filled), p.slack-filled.waste
			p.load(filled)
			return true
		}
	}
	return false
}

// exchange puts an order, and perhaps others from the pool, in the place of some in a closed bin.
func (p *packer) exchange(order int) bool {
	for _, at := range p.subset.aim(order, p.closed) {
		was := p.closed[at]
		filled, found := p.subset.fill(was.Route, true, p.share(p.slack+was.waste, len(p.open)+1))
		if !found || len(filled.Stops) > len(was.Stops) && p.setbacks > 0 && !p.random.chance(crowdChance) {
			continue
		}
		for _, stop := range was.Stops {
			p.release(stop.Order)
		}
		p.closed[at], p.slack = filled, p.slack+was.waste-filled.waste
		p.load(filled)
		return true
	}
	return false
}

// load takes a bin's orders out of the pool.
func (p *packer) load(b bin) {
	for _, stop := range b.Stops {
		p.pooledAt[stop.Order] = 0
	}
	p.pool = slices.DeleteFunc(p.pool, func(order int) bool { return p.pooledAt[order] == 0 })
}
