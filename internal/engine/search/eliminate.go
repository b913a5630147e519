package search

import (
	"context"
	"slices"
	"time"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

const (
	// An order that is left out costs absenceWeight mean arcs at first, and absenceStep more for each move that it stays out.
	absenceWeight, absenceStep = 10, 0.1
	// eliminationHeat is the temperature, as a multiple of the mean arc's cost.
	eliminationHeat = 0.6
)

// NeedsFewerRoutes tells whether a solution's cost lies so much in vehicles, and its orders so much in shipments, that a cooling
// should be preceded by a search for fewer routes. A cooling alone seldom empties a route of shipments.
func NeedsFewerRoutes(in *instance.Instance, s instance.Solution, cost float64) bool {
	fixed, shipments := 0.0, 0
	for _, r := range s {
		fixed += in.Types[r.Type].Fixed
	}
	for i := range in.Orders {
		if in.Orders[i].Kind != instance.Delivery {
			shipments++
		}
	}
	return len(s) > 1 && fixed > cost/4 && 2*shipments >= len(in.Orders)
}

// eliminator takes a route away and searches for a plan that serves its orders without it. An order's absence costs more
// the longer it has been left out, so those that are hard to place push out easier ones (Christiaens and Vanden Berghe, 2020).
type eliminator struct {
	*mover
	shape shape
	arc   float64
	// required marks the orders that must be served again.
	required []bool
}

// emptyRoutes returns the cheapest solution that it passes while it takes one route after another away.
func emptyRoutes(ctx context.Context, in *instance.Instance, start instance.Solution, p Params) instance.Solution {
	began := time.Now()
	e := newEliminator(newMover(in, start, p.Seed))
	best := start
	bestScore, _ := in.Evaluate(start)
	for moves := int64(0); ctx.Err() == nil && spentShare(p.Budget, began, e.work(moves)) < 1; moves += stride {
		if !e.run() {
			continue
		}
		found := e.export(&e.kept)
		if score, err := in.Evaluate(found); err == nil && score.Better(bestScore) {
			best, bestScore = found, score
		}
		if !e.removeRoute() {
			break
		}
	}
	return best
}

func newEliminator(m *mover) *eliminator {
	sc := m.scales()
	e := &eliminator{mover: m, shape: m.shapeFor(sc.tripSize), arc: sc.arc, required: make([]bool, m.orders)}
	for order := range e.required {
		switch site := &m.sites[order]; {
		case site.optional:
		case m.isAbsent[order]:
			site.absence = 0
		default:
			site.absence, e.required[order] = absenceWeight*sc.arc, true
		}
	}
	m.shortCost, m.weighsAbsence, m.insert.blinks, m.ruin.absentChance = 0, true, true, 3*absentChance
	return e
}

// run makes up to a stride of moves, and tells whether every required order is then served.
func (e *eliminator) run() bool {
	for range stride {
		complete := true
		for _, order := range e.absent {
			if e.required[order] {
				e.sites[order].absence += absenceStep * e.arc
				complete = false
			}
		}
		if complete {
			return true
		}
		if e.try(e.shape, eliminationHeat*e.arc*e.random.exponential()) && e.excessChange <= 0 {
			e.commit()
		} else {
			e.rollback()
		}
	}
	return false
}

// removeRoute takes away one of the shortest routes and every spare vehicle, or says that it cannot.
func (e *eliminator) removeRoute() bool {
	var slots []int32
	for slot := range int32(len(e.routes)) {
		if e.routes[slot].vehicle != none && !e.isLocked(slot) {
			slots = append(slots, slot)
		}
	}
	if len(slots) < 2 {
		return false
	}
	slices.SortStableFunc(slots, func(a, b int32) int { return int(e.routes[a].size - e.routes[b].size) })
	e.clearRoute(slots[e.random.below(1+len(slots)/8)])
	e.commit()
	clear(e.spare)
	return true
}
