package pipeline_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/plantest"
	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/stages/names"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// withFewRoads returns a problem of four to eight orders in which from a sixth to three quarters of the roads are missing.
func withFewRoads(seed uint64) *models.Problem {
	rules, orders := []testkit.Rules{0, testkit.Classic, testkit.All}[seed%3].Some(seed)|testkit.Holes, 4+int(seed%5)
	// Brute force is slow with splits and with reloads.
	if orders > 4 {
		rules &^= testkit.Splits
	}
	if orders > 6 || rules&testkit.Splits != 0 {
		rules &^= testkit.Reloads
	}
	p, random := testkit.Problem(seed, orders, rules), rand.New(rand.NewPCG(seed, 4))
	m, share := p.Travel.Distances, 0.7*random.Float64()
	for cell := range m.Cells {
		if cell%(m.Size+1) != 0 && random.Float64() < share {
			m.Cells[cell] = math.Inf(1)
		}
	}
	return p
}

// scoreOf scores a plan, a hair in its favour, and leaves its visits uncounted.
func scoreOf(p *models.Problem, in *instance.Instance, plan *models.Plan) instance.Score {
	score, index := instance.Score{Cost: plan.Cost.Total - 1e-6}, names.NewIndex(p, in)
	for _, i := range plantest.RequiredUnassigned(p, plan) {
		order := index.Orders[plan.Unassigned[i].Order]
		score.Priority, score.Missing = score.Priority+in.Orders[order].Priority, score.Missing+len(in.Alone(0, order, 0).Stops)
		if in.Orders[order].MaxVisits > 1 {
			score.Short += plan.Unassigned[i].Quantity[0]
		}
	}
	return score
}

// checkReasons holds each reason against the best routes. One that blames the order itself must hold for them too.
func checkReasons(t *testing.T, p *models.Problem, in *instance.Instance, plan *models.Plan, best instance.Solution) {
	t.Helper()
	index := names.NewIndex(p, in)
	delivered, visits := in.Delivered(best)
	for _, u := range plan.Unassigned {
		order := index.Orders[u.Order]
		o := &in.Orders[order]
		served := visits[order] > 0 && delivered[order] > o.Demand[0]-instance.Slack
		if served && slices.Contains([]models.Reason{models.Unreachable, models.NoSkill, models.TooLarge}, u.Reason) {
			t.Errorf("%s: brute force serves %+v", p.Name, u)
		}
		if u.Reason == models.FleetExhausted && o.MaxVisits == 1 && !in.Features().Has(instance.LimitedFleet) {
			t.Errorf("%s: the fleet is unlimited, yet %+v", p.Name, u)
		}
		if u.Reason == models.Skipped && !o.Optional || u.Reason == models.OutOfTime {
			t.Errorf("%s: %+v", p.Name, u)
		}
	}
}

func TestMissingRoadsCostNoOrderThatBruteForceServes(t *testing.T) {
	for seed := range testkit.Seeds(120) {
		p := withFewRoads(seed)
		in := instance.Compile(p)
		best, want := testkit.Optimum(in)
		plan := plantest.Solve(t, p, pipeline.Options{Iterations: 2000, Workers: 1, Seed: seed})
		if want.Better(scoreOf(p, in, plan)) {
			// Only the few that need it get a budget near that of a default run.
			plan = plantest.Solve(t, p, pipeline.Options{Iterations: 300_000, Workers: 1, Seed: seed})
		}
		if got := scoreOf(p, in, plan); want.Better(got) {
			t.Errorf("%s, %d orders: got %+v, and brute force %+v", p.Name, len(in.Orders), got, want)
		}
		checkReasons(t, p, in, plan, best)
	}
}
