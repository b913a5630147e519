package cluster_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/cluster"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/search"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Whatever each group makes of its subproblem, the results must merge into a valid whole.
func TestGroupsSearchedApartMergeValidly(t *testing.T) {
	for seed := range uint64(100) {
		in := testkit.Instance(seed, 30, testkit.Classic.Some(seed))
		solution := search.Construct(in, nil, seed)
		before, err := in.Evaluate(solution)
		if err != nil {
			t.Fatal(err)
		}
		var merged instance.Solution
		cutter := in.NewCutter(solution)
		for _, group := range cluster.Regroup(in, solution, cutter.Unserved(), 3, rand.New(rand.NewPCG(seed, 0))) {
			sub, start, parts := cutter.Cut(group)
			found := search.Improve(t.Context(), sub, start, search.Params{Seed: seed, Budget: instance.Budget{Work: 200}, To: 1})
			merged = append(merged, instance.Lift(found.Best, parts)...)
		}
		after, err := in.Evaluate(merged)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if before.Missing == 0 && (after.Missing > 0 || after.Cost > before.Cost+1e-6) {
			t.Errorf("seed %d: %+v became %+v", seed, before, after)
		}
	}
}

func TestWedgesReachFromTheDepotOutwards(t *testing.T) {
	p := &models.Problem{
		Depots:       []models.Depot{{ID: "d", Place: models.XY(0, 0)}},
		VehicleTypes: []models.VehicleType{{ID: "v", Capacity: []float64{1}}},
	}
	// Two long rays, so close together that a compact group would take the near or the far half of both.
	var plan instance.Solution
	for i := range 40 {
		far := float64(10 + 10*(i/2))
		p.Orders = append(p.Orders, models.Order{ID: strconv.Itoa(i), Place: models.XY(far, far*0.1*float64(i%2)), Demand: []float64{1}})
		plan = append(plan, instance.Route{Stops: []instance.Stop{{Order: i, Quantity: 1}}})
	}
	in, byRay := instance.Compile(p), 0
	for seed := range uint64(40) {
		routes := cluster.Wedges(in, plan, nil, 2, rand.New(rand.NewPCG(seed, 0)))[0].Routes
		if len(routes) == 20 && !slices.ContainsFunc(routes, func(index int) bool { return index%2 != routes[0]%2 }) {
			byRay++
		}
	}
	// A cut misses where all the orders that it draws for its direction lie on one ray.
	if byRay < 30 {
		t.Errorf("only %d of 40 cuts part the rays", byRay)
	}
}
