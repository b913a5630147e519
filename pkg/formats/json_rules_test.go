package formats

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/pkg/models"
)

const rulesProblem = "problem-v1-rules.json"

func assertEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestEveryKeyOfAVehicleTypeIsRead(t *testing.T) {
	assertEqual(t, mustReadProblem(t, "testdata/"+rulesProblem).VehicleTypes, []models.VehicleType{
		{
			ID: "lorry", Count: new(1), Capacity: []float64{10, 1000}, FixedCost: 100, CostPerHour: 30, Shift: &models.Window{Start: 300, End: 1200},
			Reload: &models.Reload{Depots: []string{"hub"}, Duration: 20, MaxTrips: 2},
			Breaks: []models.Break{{ID: "lunch", Duration: 30, Windows: []models.Window{{Start: 660, End: 780}}, MaxLoad: []float64{8, 800}, Always: true}},
			Rest:   &models.Rest{After: 120, Duration: 45}, MaxDriving: new(540.0), Overtime: &models.Overtime{After: 360, CostPerHour: 12},
			CostPerDrivingHour: 6, CostPerServiceHour: 3, Class: "heavy", Profile: "hgv",
		},
		{
			ID: "courier", Capacity: []float64{2, 100}, FixedCost: 20, Shift: &models.Window{Start: 480, End: 1020},
			SpeedFactor: 1.25, OpenStart: true, Skills: []string{"signature"},
		},
	})
}

func TestEveryKeyOfOrdersAndShipmentsIsRead(t *testing.T) {
	p := mustReadProblem(t, "testdata/"+rulesProblem)
	north := models.Place{Point: models.LatLon(38.46, 27.11).Point, Location: new(2)}
	south := models.Place{Point: models.LatLon(38.42, 27.13).Point, Location: new(3)}
	assertEqual(t, p.Orders, []models.Order{
		{
			ID: "market", Place: north, Demand: []float64{16, 800}, Pickup: []float64{4, 80}, Service: 5, ServicePerUnit: 0.5, Priority: 80,
			VisitTerms: models.VisitTerms{SetupByClass: map[string]float64{"heavy": 10}},
		},
		{
			ID: "bakery", Place: south, Demand: []float64{2, 50}, Release: 600, Windows: []models.Window{{Start: 360, End: 630}},
			VisitTerms: models.VisitTerms{LateCostPerHour: new(60.0), MaxLate: new(120.0), ServiceByClass: map[string]float64{"heavy": 8, "courier": 4}},
		},
		{ID: "cages", Place: south, Pickup: []float64{3, 60}},
	})
	assertEqual(t, p.Shipments, []models.Shipment{
		{
			ID: "papers", Quantity: []float64{1, 5}, Skills: []string{"signature"}, Priority: 10, Meta: json.RawMessage(`{"sealed":true}`),
			Pickup:   models.Visit{Place: north, Setup: 2, Service: 3, Windows: []models.Window{{Start: 510, End: 570}}},
			Delivery: models.Visit{Place: south, Windows: []models.Window{{Start: 480, End: 720}}, VisitTerms: models.VisitTerms{LateCostPerHour: new(30.0)}},
		},
		{
			ID: "piano", Quantity: []float64{9, 400}, SkipCost: new(15.0),
			Pickup: models.Visit{Place: models.Place{Location: new(1)}}, Delivery: models.Visit{Place: models.Place{Location: new(2)}},
		},
	})
}

func TestEveryKeyOfTravelIsRead(t *testing.T) {
	matrix := func(cells ...float64) *models.Matrix { return &models.Matrix{Size: 4, Cells: cells} }
	assertEqual(t, mustReadProblem(t, "testdata/"+rulesProblem).Travel, models.Travel{
		Distances: matrix(0, 60, 50, 70, 60, 0, 40, 30, 50, 40, 0, 20, 70, 30, 20, 0),
		Traffic:   []models.Traffic{{From: 450, To: 540, Factor: 1.5}, {From: 1020, To: 1110, Factor: 2}},
		Profiles: map[string]models.Profile{
			"hgv": {
				Durations: matrix(0, 80, 70, 90, 80, 0, 60, 45, 70, 60, 0, 30, 90, 45, 30, 0),
				Costs:     matrix(0, 0, 7, 0, 0, 0, 0, 0, 7, 0, 0, 0, 0, 0, math.Inf(1), 0), Meta: json.RawMessage(`"avoids the old town"`),
			},
			"bike": {Speed: 15, Detour: 1.1, Traffic: []models.Traffic{}},
		},
	})
}

func TestShipmentsNeedNoOrdersAndPassMidnight(t *testing.T) {
	p, _ := mustDecodeProblem(t, `{"depots": [{"id": "dc"}],
		"vehicle_types": [{"id": "van", "capacity": 1, "profile": "a \"fast\" one", "shift": ["22:00", "06:00"],
			"breaks": [{"id": "tea", "duration": 10, "windows": [["02:00", "03:00"]]}]}],
		"shipments": [{"id": "s", "quantity": 1, "pickup": {"windows": [["23:00", "00:30"]]}, "delivery": {"windows": [["01:00", "02:00"]]}}],
		"travel": {"traffic": [{"from": "23:00", "to": "01:00", "factor": 2}],
			"profiles": {"a \"fast\" one": {"durations": [[0, 1, 1], [1, 0, 1], [1, 1, 0]]}}}}`)
	s := p.Shipments[0]
	assertEqual(t, []models.Window{s.Pickup.Windows[0], s.Delivery.Windows[0], p.VehicleTypes[0].Breaks[0].Windows[0]},
		[]models.Window{{Start: 1380, End: 1470}, {Start: 1500, End: 1560}, {Start: 1560, End: 1620}})
	assertEqual(t, p.Travel.Traffic, []models.Traffic{{From: 1380, To: 1500, Factor: 2}})
	assertRoundTrip(t, p)
	assertInputError(t, decodeError(`{"depots": [], "vehicle_types": []}`), `the key "orders" is required, unless there are shipments`)
}

func TestFaultsInTheRulesHaveAPlaceAndACause(t *testing.T) {
	const tea = `{"id": "tea", "duration": 5}, `
	for _, c := range [][3]string{
		{`, "delivery": {"location": 2}`, ``, `line 29, column 5: shipments[1]: the key "delivery" is required`},
		{`"delivery": {"location": 2}`, `"delivery": {"location": 4}`, `line 29, column 112: shipments[1].delivery.location (id "piano"): the matrix has no row 4`},
		{`"piano"`, `"cages"`, `shipments[1].id (id "cages"): the id "cages" is repeated`},
		{`"quantity": [9, 400]`, `"demand": [9, 400]`, `did you mean "quantity"?`},
		{`[9, 400]`, `9`, `shipments[1].quantity (id "piano"): its number of dimensions is 1`},
		{`["08:30", "09:30"]`, `[510, 5]`, `shipments[0].pickup.windows (id "papers"): it ends at 5`},
		{`[4, 80]`, `4`, `orders[0].pickup (id "market"): its number of dimensions is 1`},
		{`[4, 80]`, `[]`, `orders[0].pickup: the list is empty`},
		{`, "pickup": [3, 60]`, ``, `orders[2]: the key "demand" is required, unless there is a pickup`},
		{`"priority": 80`, `"priority": 101`, `orders[0].priority (id "market"): 101 is not from 0 to 100`},
		{`"priority": 10`, `"priority": -1`, `shipments[0].priority (id "papers"): -1 is not from 0 to 100`},
		{`"late_cost_per_hour": 60, `, ``, `orders[1].max_late (id "bakery"): a visit may be late only at a price`},
		{`"heavy": 8`, `"heavy": -8`, `line 22, column 80: orders[1].service_by_class.heavy (id "bakery"): -8 is negative`},
		{`"courier": 4`, `"heavy": 4`, `the key "heavy" is repeated`},
		{`"release": "10:00"`, `"release": -1`, `orders[1].release (id "bakery"): -1 is negative`},
		{`["hub"]`, `["yard"]`, `line 11, column 27: vehicle_types[0].reload.depots (id "lorry"): there is no depot "yard"`},
		{`["hub"]`, `[]`, `vehicle_types[0].reload.depots: it names no depot`},
		{`"max_trips": 2`, `"max_trips": 0`, `reload.max_trips: it must be above 0`},
		{`"max_trips"`, `"colour"`, "the keys here are depots, duration, max_trips"},
		{`"lunch"`, `"rest"`, `line 12, column 24: vehicle_types[0].breaks[0].id (id "lorry"): in a plan, "rest" names`},
		{`"breaks": [`, `"breaks": [` + tea + tea, `line 12, column 54: vehicle_types[0].breaks[1].id (id "lorry"): the id "tea" is repeated`},
		{`"breaks": [`, `"breaks": [` + strings.Repeat(tea, 16), `breaks[16]: the list is longer than the limit of 16`},
		{`[8, 800]`, `8`, `breaks[0].max_load (id "lorry"): its number of dimensions is 1`},
		{`"after": "2h"`, `"after": "4s"`, `rest.after (id "lorry"): 0.06666666666666667 is too short`},
		{`"duration": "45m"`, `"duration": 0`, `rest.duration (id "lorry"): 0 is too small`},
		{`, "cost_per_hour": 12`, ``, `overtime: the key "cost_per_hour" is required`},
		{`"profile": "hgv"`, `"profile": "boat"`, `vehicle_types[0].profile (id "lorry"): there is no profile "boat"`},
		{`1.25`, `0`, `speed_factor: it must be above 0`},
		{`"17:00", "to"`, `"08:59", "to"`, `line 33, column 66: travel.traffic[1]: it overlaps the period from 450 (07:30) to 540 (09:00)`},
		{`"factor": 2`, `"factor": 0`, `travel.traffic[1].factor: 0 is too small`},
		{`"speed": 15`, `"metric": "euclidean"`, `travel.profiles.bike: unknown key "metric"`},
		{`"speed": 15`, `"drives_as": "bike"`, `travel.profiles.bike.drives_as: "bike" is not one of [car lorry]`},
		{`"speed": 15`, `"height": 0`, `travel.profiles.bike.height: it must be above 0`},
		{`"speed": 15`, `"width": 255`, `travel.profiles.bike.width: 255 is over the limit of 20; is it in metres?`},
		{`"speed": 15`, `"weight": 7500`, `travel.profiles.bike.weight: 7500 is over the limit of 500; is it in tonnes?`},
		{`"speed": 15`, `"speed": -15`, `line 37, column 25: travel.profiles.bike.speed: -15 is negative`},
		{`"speed": 15`, `"costs": [[0]]`, `travel.profiles.bike.costs: the matrix has 1 rows, but that of travel.distances has 4`},
		{`"distances"`, `"costs"`, `travel.costs: it goes by the rows of distances or durations, and vehicle type "courier" travels with neither`},
		{`"distances"`, `"meta"`, `shipments[1].pickup (id "piano"): it needs lat and lon, or x and y, as vehicle type "courier" travels without a matrix`},
	} {
		assertInputError(t, decodeError(editedSample(t, rulesProblem, c[0], c[1])), c[2])
	}
}

func TestTheKeysForMapsAreReadAndWritten(t *testing.T) {
	const keys = `"drives_as": "lorry", "height": 3.6, "width": 2.4, "weight": 12, `
	want := models.RoadVehicle{DrivesAs: models.Lorry, Height: 3.6, Width: 2.4, Weight: 12}
	for _, before := range []string{`"speed": 15`, `"profiles"`} {
		p, _ := mustDecodeProblem(t, editedSample(t, rulesProblem, before, keys+before))
		var text strings.Builder
		if err := WriteProblem(&text, p); err != nil {
			t.Fatal(err)
		}
		if back, _ := mustDecodeProblem(t, text.String()); back.Travel.For("bike").RoadVehicle != want {
			t.Errorf("before %s the keys gave %+v", before, back.Travel.For("bike").RoadVehicle)
		}
	}
}

func TestRulesWithNoEffectGetAWarning(t *testing.T) {
	_, notes := mustDecodeProblem(t, sampleText(t, rulesProblem))
	assertEqual(t, notes, nil)
	_, notes = mustDecodeProblem(t, `{"depots": [{"id": "dc", "x": 0, "y": 0}],
		"vehicle_types": [{"id": "van", "capacity": 1, "shift": ["22:00", "08:00"], "breaks": [{"id": "tea", "duration": 10}]}],
		"orders": [{"id": "a", "x": 1, "y": 0, "demand": 1, "release": "01:00", "service_by_class": {"van": 1, "Van": 2}},
			{"id": "b", "x": 1, "y": 0, "demand": 1, "release": "21:00"}],
		"travel": {"traffic": [{"from": "07:00", "to": "09:00", "factor": 2}, {"from": "17:00", "to": "19:00", "factor": 2}]}}`)
	for i := range notes {
		notes[i] = notes[i][strings.LastIndex(notes[i], ": ")+2:]
	}
	assertEqual(t, notes, []string{`"Van"`, `"tea"`, `"a", "traffic from 07:00"`})
}
