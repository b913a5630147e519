package search

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/internal/engine/parallel"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// fullFleet describes problems that are made by cutting each vehicle's capacity into orders, so that all can be served.
type fullFleet struct {
	vehicles, each int
	capacities     []int
	// spare is left over in each vehicle, and unit scales every load.
	spare, unit float64
	// twoLoads adds a dimension with a tenth to spare, and windows ones that the loading meets.
	twoLoads, windows bool
}

func (f fullFleet) problem(seed uint64) *models.Problem {
	random, p := rand.New(rand.NewPCG(seed, 3)), &models.Problem{Depots: []models.Depot{{ID: "d", Place: models.XY(0, 0)}}}
	for t, capacity := range f.capacities {
		v := models.VehicleType{ID: fmt.Sprint(t), Capacity: []float64{(float64(capacity) + f.spare) * f.unit}, Count: new(f.vehicles / len(f.capacities))}
		if f.twoLoads {
			v.Capacity = append(v.Capacity, 11*float64(f.each))
		}
		p.VehicleTypes = append(p.VehicleTypes, v)
		for range *v.Count {
			for i, size := range cutUp(random, capacity, f.each) {
				o := models.Order{Place: models.XY(100*random.Float64()-50, 100*random.Float64()-50), Demand: []float64{float64(size) * f.unit}}
				if f.twoLoads {
					o.Demand = append(o.Demand, float64(9+random.IntN(3)))
				}
				if f.windows {
					o.Windows = []models.Window{{Start: 150 * float64(i), End: 150*float64(i) + 300}}
				}
				p.Orders = append(p.Orders, o)
			}
		}
	}
	random.Shuffle(len(p.Orders), func(i, j int) { p.Orders[i], p.Orders[j] = p.Orders[j], p.Orders[i] })
	return p
}

// cutUp returns sizes that add up to a capacity, each at least three quarters of their mean, as in Falkenauer's triplets.
func cutUp(random *rand.Rand, capacity, count int) (sizes []int) {
	least := 3 * capacity / (4 * count)
	for left := count - 1; left > 0; left-- {
		size := least + random.IntN(1+min(capacity-least*(left+1), 2*(capacity-least*(left+1))/left))
		sizes, capacity = append(sizes, size), capacity-size
	}
	return append(sizes, capacity)
}

func TestAFullFleetLeavesNoOrderOut(t *testing.T) {
	for name, f := range map[string]fullFleet{
		"pairs":            {vehicles: 40, each: 2, capacities: []int{1000}, unit: 1},
		"few triplets":     {vehicles: 10, each: 3, capacities: []int{1000}, unit: 1},
		"triplets":         {vehicles: 30, each: 3, capacities: []int{1000}, unit: 1},
		"many triplets":    {vehicles: 200, each: 3, capacities: []int{1000}, unit: 1},
		"a little spare":   {vehicles: 30, each: 3, capacities: []int{10_000}, spare: 10, unit: 1},
		"fives":            {vehicles: 20, each: 5, capacities: []int{1000}, unit: 1},
		"long routes":      {vehicles: 8, each: 40, capacities: []int{20_000}, unit: 1},
		"many routes":      {vehicles: 150, each: 12, capacities: []int{2400}, unit: 1},
		"mixed capacities": {vehicles: 30, each: 3, capacities: []int{600, 1000, 1700}, unit: 1},
		"vans and lorries": {vehicles: 30, each: 4, capacities: []int{500, 2000}, unit: 1},
		"fractions":        {vehicles: 20, each: 4, capacities: []int{750}, unit: 0.01},
		"two loads":        {vehicles: 20, each: 4, capacities: []int{1000}, unit: 1, twoLoads: true},
		"windows":          {vehicles: 20, each: 5, capacities: []int{1000}, unit: 1, windows: true},
	} {
		t.Run(name, func(t *testing.T) {
			needed := 0
			for seed := range testkit.Seeds(4) {
				in := instance.Compile(f.problem(seed))
				needed += score(t, in, Construct(in, nil, seed)).Missing
				found, _ := QuickPlan(in, nil, seed, Pace{})
				if got := score(t, in, found); got.Missing > 0 {
					t.Errorf("seed %d leaves out %d", seed, got.Missing)
				}
			}
			if needed == 0 {
				t.Error("insertion serves them all, which leaves nothing to test")
			}
		})
	}
}

func TestRepackingKeepsEveryRuleAndNeverHarms(t *testing.T) {
	for seed := range testkit.Seeds(200) {
		in := testkit.Instance(seed, 5+int(seed%20), testkit.All.Some(seed)|testkit.LimitedFleet)
		first := Construct(in, nil, seed)
		if packed := repack(parallel.Team{}, in, first, seed); packed != nil && !score(t, in, first).ServesLess(score(t, in, packed)) {
			t.Errorf("seed %d: repacking serves no more", seed)
		}
	}
}
