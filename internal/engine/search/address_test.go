package search

import (
	"math"
	"slices"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestMergedOrdersCostWhatTheirMembersDo(t *testing.T) {
	const rules = testkit.Classic &^ (testkit.Splits | testkit.Asymmetric | testkit.Holes | testkit.Rounded | testkit.Optional | testkit.ZeroDemands)
	merges := 0
	for seed := range testkit.Seeds(60) {
		p := testkit.Problem(seed, 4, rules.Some(seed))
		for i := range p.Orders {
			p.Orders[i].Service /= 10
			p.Orders[i].Demand[0] /= 10
		}
		p.Orders = slices.Repeat(p.Orders, 12)
		in := instance.Compile(p)
		start := Construct(in, nil, seed)
		m := mergeOrders(in, start)
		if m == nil {
			continue
		}
		merges++
		found := Improve(t.Context(), m.Instance, m.join(start), Params{Seed: seed, Budget: instance.Budget{Work: 300}, To: 1}).Best
		got, want := score(t, in, m.part(found)), score(t, m.Instance, found)
		if math.Abs(got.Cost-want.Cost) > 1e-6 || got.Missing != want.Missing || got.Cost > score(t, in, start).Cost+1e-6 {
			t.Errorf("seed %d: merged %+v, and parted %+v", seed, want, got)
		}
	}
	if merges < 5 {
		t.Errorf("only %d problems were merged", merges)
	}
}

func TestACrowdedAddressIsSharedOutWhereThatSavesAVehicle(t *testing.T) {
	vehicle := models.VehicleType{Capacity: []float64{90}, FixedCost: 100}
	in := instance.Compile(crowds(60, models.Order{Demand: []float64{1}}, vehicle, models.XY(30, 0), models.XY(30, 40), models.XY(0, 40)))
	found, ok := improveMerged(t.Context(), in, Construct(in, nil, 1), Params{Seed: 1, Budget: instance.Budget{Work: 1000}, To: 1})
	if got := score(t, in, found.Best); !ok || got.Cost != 2*(100+120) {
		t.Errorf("got %+v, want 440", got)
	}
}
