package mip

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/kervan-vrp/kervan/internal/instance"
	"github.com/kervan-vrp/kervan/internal/testkit"
)

// randomRoutes returns routes that may be invalid, with parts of orders where splits are allowed.
func randomRoutes(in *instance.Instance, seed uint64, count int) []instance.Route {
	random := rand.New(rand.NewPCG(seed, 3))
	routes := make([]instance.Route, count)
	for i := range routes {
		routes[i].Type = random.IntN(len(in.Types))
		for _, order := range random.Perm(len(in.Orders))[:1+random.IntN(min(3, len(in.Orders)))] {
			stop := in.Whole(order)
			if o := &in.Orders[order]; o.MaxVisits > 1 && random.IntN(3) == 0 {
				stop.Quantity = o.SplitUnit
			}
			routes[i].Stops = append(routes[i].Stops, stop)
		}
	}
	return routes
}

func TestRecombineFindsTheOptimumAmongOtherRoutes(t *testing.T) {
	for seed := range uint64(120) {
		rules := testkit.All.Some(seed)
		in := testkit.Tiny(seed, rules)
		optimum, want := testkit.Optimum(in)
		if want.Missing > 0 {
			continue
		}
		found, err := Recombine(t.Context(), in, append(randomRoutes(in, seed, 30), optimum...), nil, instance.Budget{})
		got, invalid := in.Evaluate(found)
		if err != nil || invalid != nil || got.Missing > 0 || got.Cost > want.Cost+1e-6 {
			t.Errorf("seed %d %v: got %+v (%v, %v), want %+v", seed, rules, got, err, invalid, want)
		}
	}
}

func TestRecombineIsNeverWorseThanItsStart(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(12) {
		in := testkit.Instance(seed, 20, testkit.All.Some(seed))
		var start instance.Solution
		for round, ctx := range []context.Context{t.Context(), cancelled, t.Context()} {
			before, _ := in.Evaluate(start)
			found, err := Recombine(ctx, in, randomRoutes(in, seed+uint64(round), 80), start, instance.Budget{Work: 10_000})
			after, invalid := in.Evaluate(found)
			if err != nil || invalid != nil || before.Better(after) {
				t.Fatalf("seed %d: from %+v to %+v (%v, %v)", seed, before, after, err, invalid)
			}
			start = found
		}
	}
}
