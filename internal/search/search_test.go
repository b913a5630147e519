package search

import (
	"math"
	"reflect"
	"testing"

	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/instance"
	"github.com/kervan-vrp/kervan/internal/testkit"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func improve(t *testing.T, in *instance.Instance, seed uint64, work int64) Result {
	t.Helper()
	return Improve(t.Context(), in, Construct(in, nil, seed), Params{Seed: seed, Budget: instance.Budget{Work: work}, To: 1})
}

func score(t *testing.T, in *instance.Instance, s instance.Solution) instance.Score {
	t.Helper()
	got, err := in.Evaluate(s)
	if err != nil {
		t.Fatal(err)
	}
	return got
}

// recomputed prices a state's solution with the reference, as the search counts it.
func recomputed(t *testing.T, s *state) float64 {
	t.Helper()
	got := score(t, s.in, s.export(&s.kept))
	cost := got.Cost + s.visitCost*float64(got.Visits) + s.shortCost*got.Short
	for _, order := range s.absent {
		if !s.in.Orders[order].Optional {
			cost += s.sites[order].absence
			got.Missing--
		}
	}
	if got.Missing != 0 {
		t.Fatalf("the list of absent orders is off by %d", got.Missing)
	}
	return cost
}

func TestIncrementalCostsAgreeWithRecomputation(t *testing.T) {
	for seed := range uint64(400) {
		in := testkit.Instance(seed, 3+int(seed%25), testkit.All.Some(seed))
		a := newAnnealer(newState(newModel(in), Construct(in, nil, seed), seed))
		base := recomputed(t, a.state)
		for range 12 {
			a.run(0)
			if a.excess > 0 {
				a.penalty *= 4
				continue
			}
			if got, want := base+a.cost, recomputed(t, a.state); math.Abs(got-want) > 1e-6+1e-9*max(want, base) {
				t.Fatalf("seed %d: the search has %v, recomputation %v", seed, got, want)
			}
		}
	}
}

func TestFindsTheOptimumOfTinyProblems(t *testing.T) {
	for seed := range uint64(300) {
		rules, orders := testkit.All.Some(seed), 6
		if rules&testkit.Splits != 0 {
			// The search never splits an order just to use it as a stepping stone.
			rules, orders = rules&^(testkit.Asymmetric|testkit.Holes), 4
		}
		in := testkit.Instance(seed, orders, rules)
		if _, want := testkit.Optimum(in); want.Better(score(t, in, improve(t, in, seed, 5000).Best)) {
			t.Errorf("seed %d: got %+v, want %+v %+v", seed, score(t, in, improve(t, in, seed, 5000).Best), want, in.Features())
		}
	}
}

func TestASeedAndWorkRepeatARun(t *testing.T) {
	in := testkit.Instance(1, 40, testkit.All)
	if first, second := improve(t, in, 7, 2000), improve(t, in, 7, 2000); !reflect.DeepEqual(first, second) {
		t.Error("two runs differ")
	}
}

func TestOneVehicleServesMoreOrdersThanASubproblemHolds(t *testing.T) {
	p := generate.Retail(3*instance.LongestRoute, 1)
	p.VehicleTypes = []models.VehicleType{{ID: "v", Count: new(1), Capacity: []float64{1}}}
	for i, o := range p.Orders {
		p.Orders[i] = models.Order{ID: o.ID, Place: o.Place, Demand: []float64{0}}
	}
	in := instance.Compile(p)
	if got := score(t, in, Construct(in, nil, 1)); got.Missing != 0 {
		t.Errorf("%d orders are left out", got.Missing)
	}
}
