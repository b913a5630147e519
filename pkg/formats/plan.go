package formats

import (
	"slices"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// Limits on a plan file, with room for reloads and breaks beside the visits of the largest problem.
const (
	maxRoutes = 2_000_000
	maxStops  = 4_000_000
)

// completePlan fills in a plan that was read as bare routes. Optional orders that it leaves out are
// listed as skipped; required ones are left for Check to name.
func completePlan(p *models.Problem, plan *models.Plan) {
	plan.Name, plan.Unassigned = p.Name, append(plan.Unassigned, skippedOrders(p, plan)...)
	scheduleLeniently(p, plan)
}

// skippedOrders lists the optional orders and shipments that a plan does not mention.
func skippedOrders(p *models.Problem, plan *models.Plan) []models.Unassigned {
	mentioned := make(map[string]bool, len(p.Orders))
	for _, r := range plan.Routes {
		for i := range r.Stops {
			mentioned[r.Stops[i].Order] = true
		}
	}
	for _, u := range plan.Unassigned {
		mentioned[u.Order] = true
	}
	skipped := []models.Unassigned{}
	skip := func(kind, id string, quantity []float64) {
		if !mentioned[id] {
			skipped = append(skipped, models.Unassigned{
				Order: id, Quantity: slices.Clone(quantity), Reason: models.Skipped, Message: "The plan leaves this optional " + kind + " out.",
			})
		}
	}
	for i := range p.Orders {
		if o := &p.Orders[i]; o.SkipCost != nil {
			skip("order", o.ID, o.Demand)
		}
	}
	for i := range p.Shipments {
		if s := &p.Shipments[i]; s.SkipCost != nil {
			skip("shipment", s.ID, s.Quantity)
		}
	}
	return skipped
}

// scheduleLeniently passes over unknown ids and missing roads, which Check reports in its turn.
func scheduleLeniently(p *models.Problem, plan *models.Plan) { _ = models.Schedule(p, plan) }

// rescheduled returns a copy of a plan's routes and unassigned orders, timed and priced under a rounding.
func rescheduled(p *models.Problem, plan *models.Plan, rounding models.Rounding) *models.Plan {
	fresh := &models.Plan{Routes: slices.Clone(plan.Routes), Unassigned: slices.Clone(plan.Unassigned)}
	for i := range fresh.Routes {
		fresh.Routes[i].Stops = slices.Clone(fresh.Routes[i].Stops)
	}
	rounded := *p
	rounded.Rounding = rounding
	scheduleLeniently(&rounded, fresh)
	return fresh
}
