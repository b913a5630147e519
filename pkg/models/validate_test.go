package models_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestValidateNamesThePlaceAndTheCause(t *testing.T) {
	type P = *models.Problem
	for want, spoil := range map[string]func(p P){
		`depots: at least one is required`:                           func(p P) { p.Depots = nil },
		`vehicle_types: there are 1001, and the limit is 1000`:       func(p P) { p.VehicleTypes = make([]models.VehicleType, 1001) },
		`orders[1].id (id "a"): the id "a" is repeated`:              func(p P) { p.Orders[1].ID = "a" },
		`orders[1].id: an id is required`:                            func(p P) { p.Orders[1].ID = "" },
		`orders[0].demand (id "a"): -1 is negative`:                  func(p P) { p.Orders[0].Demand[1] = -1 },
		`orders[0].demand (id "a"): a demand is required`:            func(p P) { p.Orders[0].Demand = nil },
		`orders[0].demand (id "a"): its number of dimensions is 1`:   func(p P) { p.Orders[0].Demand = []float64{1} },
		`orders[0].service (id "a"): NaN is not a number`:            func(p P) { p.Orders[0].Service = math.NaN() },
		`orders[0].windows (id "a"): it ends at 1, before it starts`: func(p P) { p.Orders[0].Windows[0].End = 1 },
		`orders[0].windows (id "a"): NaN`:                            func(p P) { p.Orders[0].Windows[0].End = math.NaN() },
		`orders[0].skills (id "a"): a skill has no name`:             func(p P) { p.Orders[0].Skills[0] = "" },
		`orders[0].meta (id "a"): it is not valid JSON`:              func(p P) { p.Orders[0].Meta = []byte("{") },
		`orders[0].location (id "a"): the matrix has no row 5`:       func(p P) { p.Orders[0].Location = new(5) },
		`orders[0].lat (id "a"): 120 is not a latitude`:              func(p P) { p.Orders[0].Place = models.LatLon(120, 30) },
		`orders[1].split_unit (id "big"): 1e-09 is too fine`:         func(p P) { p.Orders[1].SplitUnit = 1e-9 },
		`fixed_cost (id "van"): +Inf is too large`:                   func(p P) { p.VehicleTypes[0].FixedCost = math.Inf(1) },
		`count (id "van"): -1 is negative`:                           func(p P) { p.VehicleTypes[0].Count = new(-1) },
		`start (id "van"): there is no depot "hq"`:                   func(p P) { p.VehicleTypes[0].Start = "hq" },
		`end (id "van"): an open route ends at its last stop`:        func(p P) { p.VehicleTypes[0].Open, p.VehicleTypes[0].End = true, "dc" },
		`depots[0] (id "dc"): it has no place`:                       func(p P) { p.Travel.Distances = nil },
		`travel.distances: the matrix has 5 rows, but needs 4`:       func(p P) { p.Orders = p.Orders[:3] },
		`travel.distances: the matrix is not square`:                 func(p P) { p.Travel.Distances.Size = 4 },
		`travel.distances: the matrix holds -1 in row 1, column 2`:   func(p P) { p.Travel.Distances.Cells[7] = -1 },
		`travel.durations: the matrix has 0 rows, but that of`:       func(p P) { p.Travel.Durations = &models.Matrix{} },
		`travel.speed: -5 is negative`:                               func(p P) { p.Travel.Speed = -5 },
		`travel.metric: "taxi" is not`:                               func(p P) { p.Travel.Metric = "taxi" },
		`rounding: "up" is not`:                                      func(p P) { p.Rounding = "up" },
		`it has x and y, but earlier places have lat and lon`: func(p P) {
			p.Depots[0].Place, p.Orders[0].Place = models.LatLon(1, 1), models.XY(1, 1)
		},
		`orders[3].location (id "last"): a location is required`: func(p P) {
			p.Depots = append(p.Depots, models.Depot{ID: "hq", Place: models.Place{Location: new(0)}})
		},
		`orders[1].demand (id "big"): it needs 1000000000 vehicle loads`: func(p P) { p.Orders[1].Demand[0] = 2e10 },
		`it needs 14001 vehicle loads`: func(p P) {
			// One large van does not make up for trucks that carry next to nothing.
			p.VehicleTypes[1].Capacity[0], p.Orders[1].Demand[0] = 0.001, 20
		},
		`orders: together they need more than the limit`: func(p P) {
			for i := range 400 {
				p.Orders = append(p.Orders, models.Order{ID: fmt.Sprint(i), Demand: []float64{2e5, 0}, Place: models.Place{Location: new(1)}})
			}
		},
	} {
		p, _ := everyRule()
		spoil(p)
		if bad, ok := errors.AsType[*models.InputError](p.Validate()); !ok || !strings.Contains(bad.Error(), want) {
			t.Errorf("want %s\n got %v", want, p.Validate())
		}
	}
}

func TestOrdersThatCannotBeServedAreNoFault(t *testing.T) {
	for name, change := range map[string]func(p *models.Problem){
		"too large, unsplit": func(p *models.Problem) { p.SplitDeliveries, p.Orders[1].Demand[0] = false, 2e10 },
		"no room at all":     func(p *models.Problem) { p.VehicleTypes[0].Capacity[1], p.VehicleTypes[1].Capacity[1] = 0, 0 },
		"an unknown skill":   func(p *models.Problem) { p.Orders[0].Skills[0] = "crane" },
	} {
		p, _ := everyRule()
		if change(p); p.Validate() != nil {
			t.Errorf("%s: %v", name, p.Validate())
		}
	}
}

func TestValidateCountsTheFaultsThatItDoesNotList(t *testing.T) {
	p, _ := alongALine(make([]models.Order, 250)...)
	for i := range p.Orders {
		p.Orders[i].Setup = -1
	}
	bad, _ := errors.AsType[*models.InputError](p.Validate())
	if bad == nil || len(bad.Faults) != 200 || !strings.HasSuffix(bad.Error(), "and 50 more faults") {
		t.Fatalf("got %v", bad)
	}
	if f := bad.Faults[7]; f.List != "orders" || f.Index != 7 || f.Key != "setup" {
		t.Errorf("got %+v", f)
	}
}

func TestOneLargeTruckIsCountedOnce(t *testing.T) {
	validate := func(demand float64, small *int) error {
		p, _ := alongALine(models.Order{Demand: []float64{demand}}, models.Order{Demand: []float64{demand}})
		p.SplitDeliveries = true
		p.VehicleTypes = []models.VehicleType{{ID: "large", Count: new(1), Capacity: []float64{1e9}}, {ID: "small", Count: small, Capacity: []float64{1}}}
		return p.Validate()
	}
	for want, small := range map[string]*int{"1000000000": nil, "999999999": new(999_999_999)} {
		if err := validate(1e9, small); err == nil || !strings.Contains(err.Error(), `(id "1"): it needs `+want+" vehicle loads") {
			t.Errorf("want %s loads, got %v", want, err)
		}
	}
	if err := validate(5e8, nil); err != nil {
		t.Errorf("orders that share the truck: %v", err)
	}
}

func TestValidateKnowsTheSizeOfTheRules(t *testing.T) {
	type P = *models.Problem
	for want, spoil := range map[string]func(p P){
		`shipments: each counts as two orders, which makes 1000002`: func(p P) { p.Shipments = make([]models.Shipment, 499_999) },
		`needs 7: one for each depot (1), then one for each order (4), then two for each shipment (1)`: func(p P) {
			p.Shipments = []models.Shipment{{ID: "s", Quantity: []float64{1, 1}}}
		},
		`breaks (id "van"): there are 17, and the limit is 16`: func(p P) { p.VehicleTypes[0].Breaks = make([]models.Break, 17) },
		`rest.after (id "truck"): a leg may take 1000000 minutes and so need 3704 rests`: func(p P) {
			// The van's shift is too short for it to set out on such a leg.
			p.Travel.Distances.Cells[1], p.VehicleTypes[0].Rest = 1e6, &models.Rest{After: 270, Duration: 45}
			p.VehicleTypes[1].Rest = p.VehicleTypes[0].Rest
		},
		`rest.after (id "van"): a leg may take 10000000 minutes`: func(p P) {
			p.VehicleTypes[0].Rest, p.Travel.Traffic = &models.Rest{After: 270, Duration: 45}, []models.Traffic{{To: 1e9, Factor: 1e6}}
		},
		`it needs 20000 vehicle loads`: func(p P) {
			// The one large van takes its share of the order, and the small truck comes back for all the rest.
			p.VehicleTypes[1] = models.VehicleType{ID: "truck", Count: new(1), Capacity: []float64{1, 100}, Reload: &models.Reload{}}
			p.Orders[1].Demand[0], p.Orders[0].Demand = 20_008.5, []float64{0, 0}
		},
		`it needs 50000 vehicle loads`: func(p P) { p.Orders[1].Pickup = []float64{1e6, 0} },
	} {
		p, _ := everyRule()
		spoil(p)
		if bad, ok := errors.AsType[*models.InputError](p.Validate()); !ok || len(bad.Faults) != 1 || !strings.Contains(bad.Error(), want) {
			t.Errorf("want %s\n got %v", want, p.Validate())
		}
	}
}
