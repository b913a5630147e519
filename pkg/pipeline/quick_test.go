package pipeline

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// hurriedPlan returns the quick plan of a run that has no grace.
func hurriedPlan(ctx context.Context, t *testing.T, p *models.Problem, options Options) *models.Plan {
	t.Helper()
	s, err := newSolver(ctx, p, options)
	if err != nil {
		t.Fatal(err)
	}
	s.grace = 0
	if err := s.quickPlan(ctx); err != nil {
		t.Fatal(err)
	}
	plan, err := s.assembler.Plan()
	if err != nil || !slices.ContainsFunc(plan.Notes, func(note string) bool { return strings.Contains(note, "cut short") }) {
		t.Fatalf("got %+v, %v", plan, err)
	}
	return plan
}

func TestAQuickPlanOutOfTimeIsStillComplete(t *testing.T) {
	for _, options := range []Options{{TimeLimit: 1}, {TimeLimit: 1, Iterations: 1000}} {
		for _, p := range []*models.Problem{generate.Retail(3000, 1), generate.RetailWithReturns(3000, 1)} {
			if plan := hurriedPlan(t.Context(), t, p, options); plan.Status != models.Feasible {
				t.Errorf("%s leaves out %d", p.Name, len(plan.Unassigned))
			}
		}
	}
}

func TestAnInterruptedQuickPlanGivesTrueReasonsAndNoCheckpoint(t *testing.T) {
	p := generate.Retail(500, 1)
	p.VehicleTypes, p.Orders[0].Demand[0] = p.VehicleTypes[2:], 1e4
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	plan := hurriedPlan(ctx, t, p, Options{TimeLimit: time.Hour, Checkpoint: func([]byte, *models.Plan) error {
		t.Error("a rough plan became a point to resume from")
		return nil
	}})
	if len(plan.Routes) == 0 || len(plan.Unassigned) < 2 || plan.Unassigned[0].Reason != models.TooLarge {
		t.Fatalf("got %d routes and %+v", len(plan.Routes), plan.Unassigned)
	}
	for _, u := range plan.Unassigned[1:] {
		if u.Reason != models.OutOfTime {
			t.Fatalf("got %+v", u)
		}
	}
}
