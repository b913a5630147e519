package pipeline_test

import (
	"bytes"
	"context"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/plantest"
	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/source"
	"github.com/kervan-vrp/kervan/internal/service/codec"
	"github.com/kervan-vrp/kervan/internal/stages/wire"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

func town(t *testing.T) *source.Source {
	return plantest.OpenMap(t, maptest.Town(3, plantest.TownSide))
}

// onDemand gives a problem the roads of so many further places that it gets no full table.
func onDemand(t *testing.T, p *models.Problem, roads *source.Source) *models.Problem {
	t.Helper()
	larger := *p
	larger.Orders = slices.Concat(p.Orders, plantest.IntoTown(generate.Retail(1000, 1), 99).Orders)
	plantest.Must(roads.Fill(t.Context(), &larger))
	p.Roads = larger.Roads
	if in := instance.Compile(p); !in.Travel.OnDemand() {
		t.Fatal("the problem has a table")
	}
	return p
}

// requireTrueLegs checks a plan against tables that the map's router made without the problem's roads.
func requireTrueLegs(t *testing.T, p *models.Problem, plan *models.Plan, roads *source.Source) {
	t.Helper()
	if err := models.Check(plantest.WithRouterTables(t, p, roads.Map), plan); err != nil {
		t.Fatalf("%s: %v", p.Name, err)
	}
}

func TestEveryRuleHoldsOnLegsFoundOnDemand(t *testing.T) {
	const needMatrices = testkit.Asymmetric | testkit.Holes | testkit.Tolls | testkit.SharedLocations
	roads := town(t)
	for seed := range testkit.Seeds(8) {
		rules := (testkit.All &^ needMatrices).Some(seed)
		p := plantest.IntoTown(testkit.Problem(seed, 24, rules), seed)
		p.VehicleTypes[0].Profile = []string{p.VehicleTypes[0].Profile, models.Lorry}[seed%2]
		options := pipeline.Options{Iterations: 3000, Workers: 2, Seed: seed}
		plan := plantest.Solve(t, onDemand(t, p, roads), options)
		requireTrueLegs(t, p, plan, roads)
		plantest.RequireNoIdleVehicleCouldHelp(t, p, plan)
		if len(plan.Routes) == 0 {
			continue
		}
		plan.Routes[0].Locked, options.Initial = 1, plan
		again := plantest.Solve(t, p, options)
		requireTrueLegs(t, p, again, roads)
		if first := plan.Routes[0].Stops[0]; !slices.ContainsFunc(again.Routes, func(r models.Route) bool {
			return r.Stops[0].Order == first.Order && r.Stops[0].Start == first.Start
		}) {
			t.Errorf("%s: the locked stop %+v has moved", p.Name, first)
		}
	}
}

func TestAProofOnRoadsAgreesWithBruteForce(t *testing.T) {
	roads := town(t)
	for seed := range uint64(4) {
		p := onDemand(t, plantest.IntoTown(testkit.Problem(seed, 6, testkit.MixedFleet), seed), roads)
		_, want := testkit.Optimum(instance.Compile(p))
		if plan := plantest.Solve(t, p, pipeline.Options{Iterations: 2_000_000, Workers: 1}); plan.Status != models.Optimal || math.Abs(plan.Cost.Total-want.Cost) > 1e-6 {
			t.Errorf("seed %d: the plan is %s at %v, want %v", seed, plan.Status, plan.Cost.Total, want.Cost)
		}
	}
}

func TestALargeProblemOnRoadsIsRepeatableAndSendsNoTable(t *testing.T) {
	roads, p := town(t), plantest.IntoTown(generate.Retail(1100, 1), 1)
	plantest.Must(roads.Fill(t.Context(), p))
	options := pipeline.Options{Iterations: 6000, Workers: 2}
	plan, states := plantest.Checkpoints(t, p, options)
	requireTrueLegs(t, p, plan, roads)
	if first := plan.Stages[0].Cost; plan.Cost.Total >= first || len(plan.Unassigned) > 0 {
		t.Errorf("the plan costs %v after %v, and leaves out %v", plan.Cost.Total, first, plan.Unassigned)
	}
	options.Resume, options.Executor = states[len(states)-3], plantest.Scripted(func(ctx context.Context, round pipeline.Round, i int) pipeline.Result {
		task := plantest.Must(wire.DecodeTask(round.Tasks[i]))
		for _, piece := range task.GetPieces() {
			in := plantest.Must(wire.DecodeInstance(piece.GetInstance()))
			if size := len(piece.GetInstance()); task.GetVersion() != 3 || !in.Travel.OnDemand() || size > 4*in.Nodes()*in.Nodes() {
				t.Errorf("a task of version %d takes %d bytes for %d places", task.GetVersion(), size, in.Nodes())
			}
		}
		return plantest.Honestly(ctx, round, i)
	})
	if resumed := plantest.Solve(t, p, options); plantest.RoutesOf(resumed) != plantest.RoutesOf(plan) {
		t.Error("the resumed run has other routes")
	}
	plantest.Must(plantest.OpenMap(t, maptest.Grid(plantest.TownSide, plantest.TownSide)).Fill(t.Context(), p))
	if _, err := pipeline.Solve(t.Context(), p, options); err == nil {
		t.Error("a state was resumed on another map")
	}
}

func TestAVeryLongRouteOnRoadsIsSearchedInStretches(t *testing.T) {
	roads, p := town(t), plantest.IntoTown(testkit.Problem(1, 1300, 0), 1)
	p.VehicleTypes[0].Capacity, p.VehicleTypes[0].Count = []float64{1e6}, new(1)
	plan := plantest.Solve(t, onDemand(t, p, roads), pipeline.Options{Iterations: 6000, Workers: 2, Skip: []string{"threshold"}})
	requireTrueLegs(t, p, plan, roads)
	if first := plan.Stages[0].Cost; len(plan.Unassigned) > 0 || plan.Cost.Total >= first {
		t.Errorf("the plan costs %v after %v, and leaves out %d orders", plan.Cost.Total, first, len(plan.Unassigned))
	}
}

func TestAnOrderThatRoadsMakeTooLateIsToldSo(t *testing.T) {
	p := plantest.IntoTown(testkit.Problem(1, 8, 0), 1)
	p.Orders[3].Windows = []models.Window{{End: 0.01}}
	plan := plantest.Solve(t, onDemand(t, p, town(t)), pipeline.Options{Iterations: 500})
	if len(plan.Unassigned) != 1 || plan.Unassigned[0].Reason != models.TimeWindow {
		t.Errorf("the plan leaves out %+v", plan.Unassigned)
	}
}

// storedOnRoads is a problem as the service keeps it, whose roads stay as they are whatever becomes of the map's reader.
func storedOnRoads(t *testing.T) *models.Problem {
	return plantest.Must(codec.Decode(bytes.NewReader(plantest.Must(os.ReadFile("../../internal/service/codec/testdata/problem-v2.bin")))))
}

func TestMessagesOfVersion3Open(t *testing.T) {
	p, options := storedOnRoads(t), fixtureOptions
	options.Iterations = 20_000
	want := plantest.Solve(t, p, options).Cost.Total
	task := fixture(t, "task-v3.bin", func() (task []byte) {
		plantest.Solve(t, p, pipeline.Options{Iterations: 2000, Executor: plantest.Scripted(func(_ context.Context, round pipeline.Round, i int) pipeline.Result {
			task = round.Tasks[i]
			return pipeline.Result{}
		})})
		return task
	})
	run := func() []byte { return plantest.Must(pipeline.RunTask(t.Context(), task)) }
	for name, result := range map[string][]byte{"stored": fixture(t, "result-v3.bin", run), "fresh": run()} {
		answers, err := plantest.AnswersTo(task, result)
		if err != nil || math.Abs(answers[0].BestScore.Cost-want) > 1e-6 {
			t.Errorf("the %s result: %+v, %v; want a cost of %v", name, answers, err, want)
		}
	}
	options.Resume = fixture(t, "state-v3.bin", func() []byte {
		_, states := plantest.Checkpoints(t, p, options)
		return states[0]
	})
	if cost := plantest.Solve(t, p, options).Cost.Total; math.Abs(cost-want) > 1e-6 {
		t.Errorf("the resumed run costs %v, want %v", cost, want)
	}
}
