package osrm

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/pkg/models"
)

func TestShipmentsGetRowsAndProfilesKeepTheirTraffic(t *testing.T) {
	p := stores(3)
	p.Shipments = []models.Shipment{{
		ID: "parcel", Quantity: []float64{1}, Pickup: models.Visit{Place: p.Orders[0].Place}, Delivery: models.Visit{Place: models.LatLon(45, 27)},
	}}
	rush := []models.Traffic{{From: 420, To: 540, Factor: 2}}
	p.Travel = models.Travel{Traffic: rush, Profiles: map[string]models.Profile{"lorry": {Speed: 30, Traffic: rush}}}
	p.VehicleTypes[0].Profile = "lorry"
	warnings := strings.Join(mustFill(t, p, serve(t, &osrmtest.Server{})), "\n")
	if !strings.Contains(warnings, `the delivery of shipment "parcel" is 333.6 km`) || !strings.Contains(warnings, `profile "lorry" takes OSRM's`) {
		t.Errorf("the warnings are %q", warnings)
	}
	lorry := p.Travel.For("lorry")
	if err := p.Validate(); err != nil || lorry.Distances.Size != 4 || len(lorry.Traffic) != 1 || len(p.Travel.Traffic) != 1 {
		t.Fatalf("%v, with %+v", err, p.Travel)
	}
	p.Shipments[0].Delivery.Point.Y = 42
	checkEveryCell(t, p)
}

func TestAProfileKeepsItsOwnMatrixAndRows(t *testing.T) {
	p := stores(3)
	p.Depots[0].Location, p.Orders[0].Location, p.Orders[1].Location = new(3), new(0), new(1)
	own := &models.Matrix{Size: 4, Cells: slices.Repeat([]float64{5}, 16)}
	p.Travel = models.Travel{Speed: 15, Profiles: map[string]models.Profile{"bike": {Distances: own}}}
	p.VehicleTypes = append(p.VehicleTypes, models.VehicleType{ID: "bike", Capacity: []float64{1}, Profile: "bike"})
	if !Applies(p) {
		t.Fatal("the van has no roads")
	}
	mustFill(t, p, serve(t, &osrmtest.Server{}))
	checkEveryCell(t, p)
	bike := p.Travel.For("bike")
	if err := p.Validate(); err != nil || *p.Depots[0].Location != 3 || bike.Distances != own || bike.Durations.At(3, 0) != 20 {
		t.Errorf("%v, with %+v", err, bike)
	}
}

func TestALongLineIsAskedForInParts(t *testing.T) {
	var points []models.Point
	for _, s := range stops.Of(stores(12)) {
		points = append(points, *s.Point)
	}
	whole, err := Line(t.Context(), points, serve(t, &osrmtest.Server{}).URL)
	if line, _ := polyline.Decode(whole); err != nil || len(line) != 2*len(points)-1 || line[0] != [2]float64{27.25, 38.5} {
		t.Fatalf("got %v, %v", line, err)
	}
	strict := &osrmtest.Server{MaxRouteSize: 3}
	if joined, err := Line(t.Context(), points, serve(t, strict).URL); err != nil || joined != whole || strict.Refused.Load() == 0 {
		t.Errorf("in parts it is %q, not %q: %v", joined, whole, err)
	}
	island := &osrmtest.Server{Islands: []osrmtest.Position{{27.25, 38.5}}}
	if _, err := Line(t.Context(), points, serve(t, island).URL); err == nil || !strings.Contains(err.Error(), "NoRoute") {
		t.Errorf("a line from an island gives %v", err)
	}
}

func TestEachProfileAsksItsOwnServer(t *testing.T) {
	fleet := func() *models.Problem {
		p := stores(3)
		p.Travel.Profiles = map[string]models.Profile{"lorry": {}, "trailer": {}, "moped": {}}
		for name := range p.Travel.Profiles {
			p.VehicleTypes = append(p.VehicleTypes, models.VehicleType{ID: name, Capacity: []float64{1}, Profile: name})
		}
		return p
	}
	p := fleet()
	cars, lorries := &osrmtest.Server{}, &osrmtest.Server{Islands: []osrmtest.Position{{p.Orders[0].Point.X, p.Orders[0].Point.Y}}}
	opts, heavy := serve(t, cars), serve(t, lorries).URL
	opts.Profiles = map[string]string{"lorry": heavy, "trailer": heavy}
	mustFill(t, p, opts)
	checkEveryCell(t, p)
	for name, cutOff := range map[string]bool{"": false, "moped": false, "lorry": true, "trailer": true} {
		if km := p.Travel.For(name).Distances.At(*p.Depots[0].Location, *p.Orders[0].Location); math.IsInf(km, 1) != cutOff {
			t.Errorf("the profile %q drives %v km", name, km)
		}
	}
	if err := p.Validate(); err != nil || cars.Requests.Load() != 1 || lorries.Requests.Load() != 1 {
		t.Errorf("%v, after %d and %d requests", err, cars.Requests.Load(), lorries.Requests.Load())
	}

	opts.URL, opts.Profiles["car"] = "", opts.URL
	if _, err := Fill(t.Context(), fleet(), opts); !errors.Is(err, ErrUnusable) || !strings.Contains(err.Error(), `"moped" has no matrix and no server`) {
		t.Errorf("a profile with no server gives %v", err)
	}
	if !opts.Serves(stores(2)) || (Options{Profiles: map[string]string{"lorry": heavy}}).Serves(stores(2)) {
		t.Error("a type with no profile should have the server for cars, and no other")
	}
	large := stores(2)
	for i := range MaxPlaces {
		large.Orders = append(large.Orders, models.Order{Place: models.LatLon(38+float64(i)/1e4, 27)})
	}
	if opts.Serves(fleet()) || opts.Serves(large) || !(Options{URL: heavy}).Serves(large) {
		t.Error("only without a server for all should a service estimate what its servers cannot serve")
	}
}
