package search

import (
	"reflect"
	"sync/atomic"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestTheQuickPlanIsTheSameOnAnyNumberOfCores(t *testing.T) {
	for _, in := range []*instance.Instance{
		testkit.Instance(1, 2*savingsChunk+10, testkit.MixedFleet|testkit.Windows),
		testkit.Instance(2, 2000, testkit.MixedFleet|testkit.LimitedFleet|testkit.Shipments|testkit.Splits|testkit.Optional),
	} {
		alone, cutShort := QuickPlan(in, nil, 1, Pace{Cores: 1})
		score(t, in, alone)
		if together, _ := QuickPlan(in, nil, 1, Pace{Cores: 7}); cutShort || !reflect.DeepEqual(alone, together) {
			t.Errorf("%d orders: the plans differ", len(in.Orders))
		}
	}
}

// hasteAfter is calm for so many questions.
func hasteAfter(calls int64, haste Haste) func() Haste {
	var asked atomic.Int64
	return func() Haste {
		if asked.Add(1) > calls {
			return haste
		}
		return Calm
	}
}

func TestAHurriedPlanIsValidAndAnUnlimitedFleetStillServesAll(t *testing.T) {
	for seed := range testkit.Seeds(120) {
		rules := testkit.All.Some(seed)
		in := testkit.Instance(seed, 10+int(seed%30), rules)
		stopped, _ := QuickPlan(in, nil, seed, Pace{Cores: 2, Haste: hasteAfter(int64(seed%20), Stopped)})
		score(t, in, stopped)
		hurried, _ := QuickPlan(in, nil, seed, Pace{Cores: 2, Haste: hasteAfter(int64(seed%20), Hurried)})
		_, visits := in.Delivered(hurried)
		score(t, in, hurried)
		for order, o := range in.Orders {
			for v := 0; v < len(in.Types) && visits[order] == 0 && !o.Optional && rules&testkit.LimitedFleet == 0; v++ {
				if costOf(in, in.Alone(v, order, o.Demand[0])) < inf {
					t.Fatalf("seed %d: order %d is left out", seed, order)
				}
			}
		}
	}
}

func TestWithNoTimeASweepFillsItsVehicles(t *testing.T) {
	in := instance.Compile(line(1000, models.Order{Demand: []float64{1}}, models.VehicleType{Capacity: []float64{10}, Count: new(100)}))
	found, cutShort := QuickPlan(in, nil, 1, Pace{Haste: hasteAfter(0, Stopped)})
	if got, calm := score(t, in, found), score(t, in, Construct(in, nil, 1)); !cutShort || got.Missing > 0 || got.Cost > 1.1*calm.Cost {
		t.Errorf("got %+v, and with time %+v", got, calm)
	}
}

func TestABatchBesideALongRouteTakesOrdersFromAllAlongIt(t *testing.T) {
	in := instance.Compile(line(900, models.Order{Demand: []float64{1}}, models.VehicleType{Capacity: []float64{900}}))
	n := len(in.Orders)
	b := batcher{in: in, near: in.Neighbours(10), solution: instance.Solution{{}}, routeOf: make([]int32, n), waiting: make([]bool, n)}
	for order := range n {
		b.waiting[order] = order%4 == 0
		if !b.waiting[order] {
			b.solution[0].Stops = append(b.solution[0].Stops, in.Whole(order))
		}
	}
	b.register(0)
	if got := len(b.gather(0).Loose); got != n/4 {
		t.Errorf("the batch has %d of the %d waiting orders", got, n/4)
	}
}

func TestAOneWayLoopAmongManyOrdersIsServedBesideADeadEnd(t *testing.T) {
	const orders, loop = 40, 6
	p := line(orders, models.Order{Demand: []float64{1}}, models.VehicleType{Capacity: []float64{9}})
	m := &models.Matrix{Size: orders + 1}
	for from := range m.Size {
		for to := range m.Size {
			// Rows 1 to loop lie on the loop, and the next row can be reached from it but never left.
			switch onLoop := func(row int) bool { return row >= 1 && row <= loop+1 }; {
			case from == to:
				m.Cells = append(m.Cells, 0)
			case !onLoop(from) && !onLoop(to), to == from+1 && from <= loop, from == loop && to == 0:
				m.Cells = append(m.Cells, 1)
			default:
				m.Cells = append(m.Cells, inf)
			}
		}
	}
	p.Travel.Distances = m
	in := instance.Compile(p)
	found, _ := QuickPlan(in, nil, 1, Pace{})
	if got := score(t, in, found); got.Missing != 1 {
		t.Errorf("got %+v, want only the dead end left out", got)
	}
}
