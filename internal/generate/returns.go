package generate

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	reloadMinutes = 30
	maxTrips      = 3
	// transferCandidates is how many stores are drawn to find a near one for a shipment to go to.
	transferCandidates = 20
	// maxTransferKm is near enough for a hired van to make both calls and be back within its shift.
	maxTransferKm = 25
)

// RetailWithReturns is Retail's day with more to it: most stores hand back empty crates, every vehicle
// may reload at the depot, and each tenth order is a shipment from its store to another nearby.
func RetailWithReturns(orders int, seed uint64) *models.Problem {
	p := Retail(orders, seed)
	addReturns(p, seed, nearby)
	return p
}

func addReturns(p *models.Problem, seed uint64, nearby func(*rand.Rand, models.Place, []models.Order) models.Place) {
	orders := len(p.Orders)
	p.Name = fmt.Sprintf("retail-returns-%d-seed-%d", orders, seed)
	rng := rand.New(rand.NewPCG(seed, ^uint64(orders)))
	stores := p.Orders
	p.Orders = nil
	for i, o := range stores {
		if i%10 == 9 {
			p.Shipments = append(p.Shipments, transfer(o, nearby(rng, o.Place, stores), len(p.Shipments)+1))
			continue
		}
		// Some stores return more than they get, so the order of the visits matters to the load.
		if rng.IntN(4) > 0 {
			o.Pickup = []float64{float64(1 + rng.IntN(int(1.2*o.Demand[0])))}
		}
		p.Orders = append(p.Orders, o)
	}
	for i := range p.VehicleTypes {
		p.VehicleTypes[i].Reload = &models.Reload{Duration: reloadMinutes, MaxTrips: maxTrips}
	}
}

func transfer(from models.Order, to models.Place, number int) models.Shipment {
	return models.Shipment{
		ID: fmt.Sprint("transfer-", number), Quantity: from.Demand,
		Pickup:   models.Visit{Place: from.Place, Service: from.Service, Windows: from.Windows},
		Delivery: models.Visit{Place: to, Service: from.Service, Windows: []models.Window{{Start: 6 * hour, End: 15 * hour}}},
	}
}

// nearby returns the nearest of a few stores, or a place on the way to it if that is too far.
func nearby(rng *rand.Rand, from models.Place, stores []models.Order) models.Place {
	to := nearestOfAFew(rng, *from.Point, stores, *models.LatLon(depotLat, depotLon).Point)
	share := min(1, maxTransferKm/flatKm(*from.Point, to, depotLat))
	along := func(a, b float64) float64 { return math.Round((a+share*(b-a))*1e5) / 1e5 }
	return models.LatLon(along(from.Point.Y, to.Y), along(from.Point.X, to.X))
}

// nearestOfAFew returns the depot if it draws no store but the one at from.
func nearestOfAFew(rng *rand.Rand, from models.Point, stores []models.Order, depot models.Point) models.Point {
	to, least := depot, math.Inf(1)
	for range transferCandidates {
		other := *stores[rng.IntN(len(stores))].Point
		if km := flatKm(from, other, depot.Y); other != from && km < least {
			to, least = other, km
		}
	}
	return to
}

// flatKm takes the earth to be flat around a latitude.
func flatKm(a, b models.Point, lat float64) float64 {
	return kmPerDegree * math.Hypot(b.Y-a.Y, (b.X-a.X)*math.Cos(lat*math.Pi/180))
}
