package search

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestGraftsAgreeWithRecomputation(t *testing.T) {
	bettered := 0
	for seed := range testkit.Seeds(200) {
		rules := (testkit.All &^ testkit.Splits).Some(seed)
		in := testkit.Instance(seed, 10+int(seed%30), rules)
		start := Construct(in, nil, seed)
		a := newAnnealer(newMover(in, start, seed), false)
		base := recomputed(t, a.solution)
		a.finish()
		c := newCrosser(a, [][]instance.Route{improve(t, in, seed+1, 300).Best, improve(t, in, seed+2, 100).Current})
		for i := 0; i < 15 && !c.spent(); i++ {
			c.next(func() {})
			if got, want := base+c.cost, recomputed(t, c.solution); math.Abs(got-want) > 1e-6+1e-9*max(want, base) || c.cost > c.tolerance {
				t.Fatalf("seed %d %v: the search has %v, recomputation %v, and the start %v", seed, rules, got, want, base)
			}
		}
		if c.cost < -c.tolerance {
			bettered++
		}
	}
	if 3*bettered < int(testkit.Seeds(200)) {
		t.Errorf("only %d starts were bettered", bettered)
	}
}

func TestCrossingTakesTheBetterDistrictOfEachPlan(t *testing.T) {
	p := &models.Problem{
		Depots:       []models.Depot{{ID: "d", Place: models.XY(0, 0)}},
		VehicleTypes: []models.VehicleType{{ID: "v", Capacity: []float64{2}}},
	}
	// Two districts, each of two pairs of neighbours.
	for i, y := range []float64{20, 21, -20, -21, 20, 21, -20, -21} {
		p.Orders = append(p.Orders, models.Order{ID: fmt.Sprint(i), Place: models.XY(100-200*float64(i/4), y), Demand: []float64{1}})
	}
	in := instance.Compile(p)
	plan := func(orders ...int) (s instance.Solution) {
		for pair := range slices.Chunk(orders, 2) {
			s = append(s, instance.Route{Stops: []instance.Stop{in.Whole(pair[0]), in.Whole(pair[1])}})
		}
		return s
	}
	a := newAnnealer(newMover(in, plan(0, 1, 2, 3, 4, 6, 5, 7), 1), false)
	a.finish()
	// The donor's routes that repeat an order or overload the vehicle must be passed over.
	donor := append(plan(0, 2, 1, 3, 4, 5, 6, 7, 7, 0), instance.Route{Stops: []instance.Stop{in.Whole(0), in.Whole(1), in.Whole(2)}})
	c := newCrosser(a, [][]instance.Route{donor})
	for !c.spent() && c.moves < 20_000 {
		c.next(func() {})
	}
	best, _ := a.finish()
	if got, want := score(t, in, best), score(t, in, plan(0, 1, 2, 3, 4, 5, 6, 7)); want.Better(got) || len(c.donors[0].routes) != 4 {
		t.Errorf("got %+v, want %+v, from %d routes of the donor", got, want, len(c.donors[0].routes))
	}
}
