package models_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func mustSchedule(t testing.TB, p *models.Problem, plan *models.Plan) {
	t.Helper()
	if err := models.Schedule(p, plan); err != nil {
		t.Fatal(err)
	}
}

// alongALine puts orders that have no place 10 minutes apart, and visits them in one route.
func alongALine(orders ...models.Order) (*models.Problem, *models.Plan) {
	route := models.Route{VehicleType: "van"}
	for i := range orders {
		o := &orders[i]
		if o.ID = fmt.Sprint(i); o.Point == nil {
			o.Place = models.XY(float64(10*(i+1)), 0)
		}
		if o.Demand == nil {
			o.Demand = []float64{0}
		}
		route.Stops = append(route.Stops, models.Stop{Order: o.ID})
	}
	return &models.Problem{
		Depots:       []models.Depot{{ID: "dc", Place: models.XY(0, 0)}},
		VehicleTypes: []models.VehicleType{{ID: "van", Capacity: []float64{1}}},
		Orders:       orders,
	}, &models.Plan{Routes: []models.Route{route}}
}

func openAt(times ...float64) (o models.Order) {
	for pair := range slices.Chunk(times, 2) {
		o.Windows = append(o.Windows, models.Window{Start: pair[0], End: pair[1]})
	}
	return o
}

func TestScheduleFillsEveryFigure(t *testing.T) {
	p, plan := everyRule()
	p.Meta, p.VehicleTypes[0].Meta = json.RawMessage(`1`), json.RawMessage(`2`)
	p.Orders[0].Meta, p.Orders[2].Meta = json.RawMessage(`3`), json.RawMessage(`4`)
	mustSchedule(t, p, plan)
	plan.Routes = plan.Routes[:1]
	got, err := json.Marshal(plan)
	want := `{"format_version":1,"status":"feasible","rounding":"none",` +
		`"cost":{"total":192,"fixed":50,"distance":90,"duration":45,"skipped":7,"late":0},"lower_bound":null,` +
		`"routes":[{"vehicle_type":"van","distance":30,"cost":125,"departure":350,"return":395,"stops":[` +
		`{"type":"delivery","order":"a","quantity":[4,40],"arrival":360,"start":360,"departure":375,"meta":3,"load":[6,12]},` +
		`{"type":"delivery","order":"big","quantity":[6,12],"arrival":385,"start":385,"departure":385,"load":[0,0]}],"meta":2}],` +
		`"unassigned":[{"order":"extra","quantity":[2,2],"reason":"skipped","message":"","meta":4}],"stages":[],"meta":1}`
	if err != nil || string(got) != want {
		t.Errorf("%v\n got %s\nwant %s", err, got, want)
	}
}

func TestDepartureAndReturn(t *testing.T) {
	dock := models.Order{Place: models.XY(10, 0), Setup: 10, Service: 2}
	for name, c := range map[string]struct {
		orders          []models.Order
		departure, back float64
	}{
		"no windows":                     {[]models.Order{{}}, 0, 20},
		"just late enough not to wait":   {[]models.Order{openAt(100, 200)}, 90, 110},
		"an early window forces a wait":  {[]models.Order{openAt(0, 30), openAt(100, 200)}, 20, 120},
		"a later window avoids the wait": {[]models.Order{openAt(0, 30, 150, 160), openAt(100, 200)}, 140, 180},
		"a later window would be worse":  {[]models.Order{openAt(0, 80, 300, 310), openAt(100, 110, 400, 500)}, 70, 120},
		"unsorted, overlapping windows":  {[]models.Order{openAt(20, 95, 0, 30), openAt(100, 200)}, 80, 120},
		"a window with no end":           {[]models.Order{openAt(50, math.Inf(1))}, 40, 60},
		"a late visit starts on arrival": {[]models.Order{openAt(100, 200), openAt(0, 50)}, 90, 130},
		"setup is paid once at a place":  {[]models.Order{dock, dock, dock}, 0, 36},
	} {
		p, plan := alongALine(c.orders...)
		mustSchedule(t, p, plan)
		if r := plan.Routes[0]; r.Departure != c.departure || r.Return != c.back {
			t.Errorf("%s: from %v to %v, want %v to %v", name, r.Departure, r.Return, c.departure, c.back)
		}
	}
}

// With whole minutes throughout, trying every whole departure finds the true best.
func TestDepartureAgreesWithTryingEveryMinute(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(1, 1)), 0
	for range 3000 {
		orders := make([]models.Order, 1+random.IntN(5))
		for i := range orders {
			for range random.IntN(4) {
				start := float64(random.IntN(300))
				orders[i].Windows = append(orders[i].Windows, models.Window{Start: start, End: start + float64(random.IntN(40))})
			}
			orders[i].Service = float64(random.IntN(10))
		}
		p, plan := alongALine(orders...)
		shift := models.Window{Start: float64(random.IntN(30)), End: float64(250 + random.IntN(200))}
		p.VehicleTypes[0].Shift = &shift
		mustSchedule(t, p, plan)
		best, least := 0.0, math.Inf(1)
		for departure := shift.Start; departure <= shift.End; departure++ {
			if back := returnFrom(departure, orders); back <= shift.End && back-departure < least {
				best, least = departure, back-departure
			}
		}
		r, err := plan.Routes[0], models.Check(p, plan)
		if (err == nil) != (least < math.Inf(1)) || err == nil && (r.Departure != best || r.Return != best+least) {
			t.Fatalf("%+v in %v: from %v to %v, want %v to %v; %v", orders, shift, r.Departure, r.Return, best, best+least, err)
		}
		if err == nil {
			compared++
		}
	}
	if compared < 1000 {
		t.Errorf("only %d routes were feasible", compared)
	}
}

func returnFrom(clock float64, line []models.Order) float64 {
	for _, o := range line {
		clock += 10
		start := math.Inf(1)
		for _, w := range o.Windows {
			if clock <= w.End {
				start = min(start, max(clock, w.Start))
			}
		}
		if len(o.Windows) > 0 {
			clock = start
		}
		clock += o.Service
	}
	return clock + float64(10*len(line))
}

func TestVerdictAndCostAgreeWithTheEngines(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(1500) {
		p := testkit.Problem(seed, 6, testkit.Classic.Some(seed))
		if err := p.Validate(); err != nil {
			t.Fatal(p.Name, err)
		}
		in, random := instance.Compile(p), rand.New(rand.NewPCG(seed, 3))
		for range 8 {
			route := instance.Route{Type: random.IntN(len(in.Types))}
			plan := &models.Plan{Routes: []models.Route{{VehicleType: p.VehicleTypes[route.Type].ID}}}
			visits := 1 + random.IntN(4)
			for n, i := range random.Perm(len(p.Orders)) {
				if o := p.Orders[i]; n < visits {
					route.Stops = append(route.Stops, in.Whole(i))
					plan.Routes[0].Stops = append(plan.Routes[0].Stops, models.Stop{Order: o.ID})
				} else {
					plan.Unassigned = append(plan.Unassigned, models.Unassigned{Order: o.ID, Quantity: o.Demand, Reason: models.FleetExhausted})
				}
			}
			err := models.Schedule(p, plan)
			if err == nil {
				err = models.Check(p, plan)
			}
			cost, valid := in.RouteCost(route)
			if verdicts[valid]++; valid != (err == nil) || valid && math.Abs(cost-plan.Routes[0].Cost) > 1e-6 {
				t.Fatalf("%s, %v: the engines say %v at %v, Check says %v at %v", p.Name, route, valid, cost, err, plan.Routes[0].Cost)
			}
		}
	}
	if min(verdicts[true], verdicts[false]) < 2000 {
		t.Errorf("the routes are too one-sided: %v", verdicts)
	}
}

func BenchmarkScheduleAndCheck(b *testing.B) {
	for _, kind := range []string{"windows", "breaks"} {
		b.Run(kind, func(b *testing.B) {
			p, plan := largePlan()
			if v := &p.VehicleTypes[0]; kind == "breaks" {
				v.CostPerHour, v.Rest = 30, &models.Rest{After: 270, Duration: 45}
				v.Breaks = []models.Break{{ID: "lunch", Duration: 30, Windows: openAt(200, 300).Windows, Always: true}}
			}
			b.ReportAllocs()
			for b.Loop() {
				mustSchedule(b, p, plan)
				if err := models.Check(p, plan); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// largePlan has 250,000 orders, 20 to a route.
func largePlan() (*models.Problem, *models.Plan) {
	orders := make([]models.Order, 250_000)
	for i := range orders {
		orders[i] = openAt(100, 900, 1000, 1200)
		orders[i].Place = models.XY(float64(10*(1+i%20)), 0)
	}
	p, plan := alongALine(orders...)
	stops := plan.Routes[0].Stops
	plan.Routes = nil
	for part := range slices.Chunk(stops, 20) {
		plan.Routes = append(plan.Routes, models.Route{VehicleType: "van", Stops: part})
	}
	return p, plan
}
