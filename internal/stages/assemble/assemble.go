// Package assemble turns a run's best solution into a checked plan.
package assemble

import (
	"fmt"
	"slices"

	"github.com/kervan-vrp/kervan/internal/stages/names"
	"github.com/kervan-vrp/kervan/internal/stages/stage"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Assembler turns a run's best solution into a plan.
type Assembler struct {
	*stage.Run
	// checked is the last plan built. It stands while the run's count of improvements is checkedAt.
	checked   *models.Plan
	checkedAt int
}

// New returns the assembler of a run.
func New(r *stage.Run) *Assembler { return &Assembler{Run: r} }

// Plan returns the best plan so far. Plans share their routes while the best solution stands.
func (a *Assembler) Plan() (*models.Plan, error) {
	if a.checked == nil || a.checkedAt != a.Improvements {
		plan, err := a.build()
		if err != nil {
			return nil, fmt.Errorf("the solver made a plan that fails its check, which is a bug: %w", err)
		}
		a.checked, a.checkedAt = plan, a.Improvements
	}
	plan := *a.checked
	plan.Stages, plan.History, plan.Notes = slices.Clone(a.Journal.Stages), slices.Clone(a.Journal.History), a.Journal.AllNotes()
	a.Problem.AddNotes(&plan)
	plan.Clusters, plan.Fleets = a.clusters(), slices.Clone(a.Handover.FleetOptions)
	switch total := plan.Cost.Total; {
	case plan.Status == models.Partial, a.Locks != nil:
		// A proof or a bound holds only for what the locks leave.
	case a.Proved:
		plan.Status, plan.LowerBound = models.Optimal, &total
	case a.LowerBound != nil:
		plan.LowerBound = new(min(*a.LowerBound, total))
	}
	return &plan, nil
}

func (a *Assembler) build() (*models.Plan, error) {
	p, best := a.Problem, a.Lift(a.Best)
	plan := &models.Plan{Name: p.Name, SplitDeliveries: p.SplitDeliveries, Routes: make([]models.Route, len(best)), Unassigned: a.Unassigned()}
	for i, r := range best {
		plan.Routes[i] = names.Route(p, a.Whole, r)
	}
	if err := a.schedule(plan); err != nil {
		return nil, err
	}
	return plan, models.Check(p, plan)
}

func (a *Assembler) schedule(plan *models.Plan) error {
	if a.Locks != nil {
		return a.Locks.Schedule(plan)
	}
	return models.Schedule(a.Problem, plan)
}

// Unassigned lists what the best solution leaves undelivered, and why.
func (a *Assembler) Unassigned() []models.Unassigned {
	var list []models.Unassigned
	best := a.Lift(a.Best)
	delivered, visits := a.Whole.Delivered(best)
	// The types that locked routes add come last, and have no vehicle to spare.
	spare := a.Instance.Spare(a.Best)
	for _, i := range a.Whole.NewCutter(best).Unserved() {
		o, why := &a.Whole.Orders[i], a.Reasons.Explain(i, visits[i], spare)
		if a.CutShort && a.Rounds == 0 {
			why = a.Reasons.ExplainUntried(i)
		}
		list = append(list, models.Unassigned{
			Order: names.OrderID(a.Problem, i), Quantity: names.Loads(o, o.Demand[0]-delivered[i]), Reason: why.Reason, Message: why.Message,
		})
	}
	return list
}

// Missing counts the required orders and shipments that the best solution does not serve in full.
func (a *Assembler) Missing() (count int) {
	if a.Score.Missing == 0 && a.Locks == nil {
		return 0
	}
	for _, order := range a.Whole.NewCutter(a.Lift(a.Best)).Unserved() {
		if !a.Whole.Orders[order].Optional {
			count++
		}
	}
	return count
}

func (a *Assembler) clusters() [][]string {
	var clusters [][]string
	for _, orders := range a.Handover.Clusters {
		ids := make([]string, len(orders))
		for i, order := range orders {
			ids[i] = names.OrderID(a.Problem, a.WholeOrder(order))
		}
		clusters = append(clusters, ids)
	}
	return clusters
}
