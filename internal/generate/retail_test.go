package generate

import (
	"reflect"
	"strconv"
	"testing"

	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestSeedDecidesTheProblem(t *testing.T) {
	if !reflect.DeepEqual(Retail(200, 7), Retail(200, 7)) || !reflect.DeepEqual(RetailWithReturns(200, 7), RetailWithReturns(200, 7)) {
		t.Error("one seed gave two problems")
	}
	if reflect.DeepEqual(Retail(200, 7).Orders, Retail(200, 8).Orders) {
		t.Error("two seeds gave the same orders")
	}
}

func TestAnUnlimitedVehicleServesEachOrderAlone(t *testing.T) {
	var problems []*models.Problem
	for _, size := range []int{1, 2, 50, 1000, 20000} {
		plain, returns := Retail(size, uint64(size)), RetailWithReturns(size, uint64(size))
		if len(plain.Orders) != size || len(returns.Shipments) != size/10 || len(returns.Orders) != size-size/10 {
			t.Fatalf("of %d, got %d orders, and %d with %d shipments", size, len(plain.Orders), len(returns.Orders), len(returns.Shipments))
		}
		problems = append(problems, plain, returns)
	}
	for _, p := range problems {
		serveEachAlone(t, p)
	}
}

func serveEachAlone(t *testing.T, p *models.Problem) {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	van := p.VehicleTypes[0]
	if van.Count != nil {
		t.Fatalf("%s is limited to %d", van.ID, *van.Count)
	}
	plan := &models.Plan{Status: models.Feasible}
	for _, o := range p.Orders {
		stop := models.Stop{Type: models.Delivery, Order: o.ID, Quantity: o.Demand}
		plan.Routes = append(plan.Routes, models.Route{VehicleType: van.ID, Stops: []models.Stop{stop}})
	}
	for _, s := range p.Shipments {
		stops := []models.Stop{{Type: models.PickupStop, Order: s.ID}, {Type: models.Delivery, Order: s.ID}}
		plan.Routes = append(plan.Routes, models.Route{VehicleType: van.ID, Stops: stops})
	}
	if err := models.Schedule(p, plan); err != nil {
		t.Fatal(err)
	}
	if err := models.Check(p, plan); err != nil {
		t.Errorf("%s: %v", p.Name, err)
	}
}

func TestStoresGatherInTowns(t *testing.T) {
	// Squares of about 5 km. Evenly spread stores would fill nearly all 1,800 within reach.
	squares := map[[2]int]int{}
	busiest := 0
	for _, o := range Retail(5000, 1).Orders {
		square := [2]int{int(o.Point.X * 17), int(o.Point.Y * 22)}
		squares[square]++
		busiest = max(busiest, squares[square])
	}
	if len(squares) > 900 || busiest < 40 {
		t.Errorf("stores fill %d squares, the busiest with %d", len(squares), busiest)
	}
}

func BenchmarkRetail(b *testing.B) {
	for _, size := range []int{10_000, 100_000} {
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			for b.Loop() {
				Retail(size, 1)
			}
		})
	}
}
