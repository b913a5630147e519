package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// manyOrders is enough for the search to cut the problem up, and so to take many rounds.
const manyOrders = 400

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse(t *testing.T, text string) *models.Problem {
	t.Helper()
	p, _, err := formats.DecodeProblem("problem.json", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// solve returns a plan that passes the check and lost no task.
func solve(t *testing.T, p *models.Problem, options Options) *models.Plan {
	t.Helper()
	plan, err := Solve(t.Context(), p, options)
	if err == nil {
		err = models.Check(p, plan)
	}
	if err != nil {
		t.Fatalf("seed %d: %v", options.Seed, err)
	}
	if options.Executor == nil && hasNote(plan, "given up") {
		t.Fatalf("seed %d: %q", options.Seed, plan.Notes)
	}
	return plan
}

func hasNote(plan *models.Plan, words string) bool {
	return slices.ContainsFunc(plan.Notes, func(note string) bool { return strings.Contains(note, words) })
}

// routesOf spells out a plan's routes.
func routesOf(plan *models.Plan) string {
	var text strings.Builder
	for _, r := range plan.Routes {
		fmt.Fprintf(&text, "%s:", r.VehicleType)
		for _, s := range r.Stops {
			fmt.Fprintf(&text, " %s%v", s.Order, s.Quantity)
		}
		fmt.Fprintln(&text)
	}
	return text.String()
}

func stageNames(plan *models.Plan) []string {
	var names []string
	for _, s := range plan.Stages {
		names = append(names, s.Name)
	}
	return names
}

// scripted is an executor of two slots that hands each task to a function, last task first.
type scripted func(ctx context.Context, round Round, task int) Result

func (scripted) Slots(context.Context) (int, error) { return 2, nil }

func (e scripted) Execute(ctx context.Context, round Round) ([]Result, error) {
	results := make([]Result, len(round.Tasks))
	for i := range slices.Backward(results) {
		results[i] = e(ctx, round, i)
	}
	return results, nil
}

func honestly(ctx context.Context, round Round, task int) Result {
	body, err := RunTask(ctx, round.Tasks[task])
	return Result{body, err}
}
