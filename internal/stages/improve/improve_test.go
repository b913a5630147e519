package improve_test

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/plantest"
	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/stages/wire"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

func oneLongRoute(orders int) *models.Problem {
	p := generate.Retail(orders, 1)
	p.VehicleTypes = []models.VehicleType{{ID: "v", Count: new(1), Capacity: []float64{1}}}
	for i, o := range p.Orders {
		p.Orders[i] = models.Order{ID: o.ID, Place: o.Place, Demand: []float64{0}}
	}
	return p
}

func TestARouteTooLongForOneSubproblemIsImproved(t *testing.T) {
	for _, orders := range []int{instance.LongestRoute + 200, 3 * instance.LongestRoute} {
		plan := plantest.Solve(t, oneLongRoute(orders), pipeline.Options{Iterations: 60_000, Workers: 2, Skip: []string{"threshold"}})
		if plan.Status != models.Feasible || plan.Cost.Total >= plan.Stages[0].Cost {
			t.Errorf("%d orders: %s, by %+v", orders, plan.Status, plan.Stages)
		}
	}
}

func TestAPopulationIsCrossedAndReheatedAlikeFromAnyCheckpoint(t *testing.T) {
	p := testkit.Problem(3, 230, testkit.MixedFleet|testkit.LimitedFleet)
	var crossings, reheats atomic.Int32
	options := pipeline.Options{Iterations: 60_000, Workers: 6, Seed: 5, Skip: []string{"threshold"}}
	want, states := plantest.Checkpoints(t, p, options)
	options.Executor = plantest.Scripted(func(ctx context.Context, round pipeline.Round, task int) pipeline.Result {
		for _, piece := range plantest.Must(wire.DecodeTask(round.Tasks[task])).GetPieces() {
			if anneal := piece.GetEngine().GetAnneal(); anneal.GetCrossing() == 1 && len(anneal.GetDonors()) > 0 {
				crossings.Add(1)
			} else if anneal.GetCrossing() > 0 {
				reheats.Add(1)
			}
		}
		return plantest.Honestly(ctx, round, task)
	})
	for i, state := range states {
		options.Resume = state
		if got := plantest.Solve(t, p, options); plantest.RoutesOf(got) != plantest.RoutesOf(want) {
			t.Fatalf("from checkpoint %d of %d the plan costs %v, want %v", i, len(states), got.Cost.Total, want.Cost.Total)
		}
	}
	if crossings.Load() == 0 || reheats.Load() == 0 {
		t.Errorf("%d crossings and %d reheats were run", crossings.Load(), reheats.Load())
	}
}

func TestARunWithAStretchedRouteResumesFromItsLastCheckpoint(t *testing.T) {
	p, options := oneLongRoute(instance.LongestRoute+100), pipeline.Options{Iterations: 400_000, Workers: 2, Skip: []string{"threshold"}}
	want, states := plantest.Checkpoints(t, p, options)
	options.Resume = states[len(states)-1]
	if got := plantest.Solve(t, p, options); plantest.RoutesOf(got) != plantest.RoutesOf(want) {
		t.Errorf("the plan costs %v, want %v", got.Cost.Total, want.Cost.Total)
	}
}
