// Package generate makes synthetic problems.
package generate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	// The depot is at Ankara, which has land all round it.
	depotLat, depotLon = 39.93, 32.85
	kmPerDegree        = 111.2

	// maxReach is the farthest that a store lies from the depot, in km. At speed, a vehicle
	// gets there before the first window closes and is back long before its shift ends.
	maxReach = 120
	speed    = 60

	hour = 60
)

// storeKinds gives each kind's share of the stores and the range of its orders in crates.
var storeKinds = []struct {
	share       float64
	least, most int
}{{0.70, 5, 20}, {0.25, 21, 50}, {0.05, 51, 100}}

var windows = []models.Window{
	{Start: 6 * hour, End: 10 * hour},
	{Start: 8 * hour, End: 12 * hour},
	{Start: 10 * hour, End: 14 * hour},
	{Start: 6 * hour, End: 14 * hour},
}

// Retail returns a day's deliveries from one depot to stores in towns, with windows and a mixed fleet.
// The same arguments give the same problem. Hired vans are unlimited and one can serve any order
// by itself, so no way of filling the other vehicles leaves an order out.
func Retail(orders int, seed uint64) *models.Problem {
	rng := rand.New(rand.NewPCG(seed, uint64(orders)))
	p := retail(orders, seed, rng, models.LatLon(depotLat, depotLon), newRegion(rng, orders).drawPlace)
	p.Travel.Speed = speed
	return p
}

func retail(orders int, seed uint64, rng *rand.Rand, depot models.Place, drawPlace func(*rand.Rand) models.Place) *models.Problem {
	p := &models.Problem{Name: fmt.Sprintf("retail-%d-seed-%d", orders, seed), Depots: []models.Depot{{ID: "dc", Place: depot}}}
	crates := 0.0
	for i := range orders {
		demand := drawDemand(rng)
		crates += demand
		p.Orders = append(p.Orders, models.Order{
			ID:      "store-" + strconv.Itoa(i+1),
			Place:   drawPlace(rng),
			Demand:  []float64{demand},
			Service: 5 + math.Round(demand/5),
			Windows: []models.Window{windows[rng.IntN(len(windows))]},
		})
	}
	p.VehicleTypes = fleet(crates)
	return p
}

func drawDemand(rng *rand.Rand) float64 {
	kind, draw := 0, rng.Float64()
	for kind < len(storeKinds)-1 && draw >= storeKinds[kind].share {
		draw -= storeKinds[kind].share
		kind++
	}
	k := storeKinds[kind]
	return float64(k.least + rng.IntN(k.most-k.least+1))
}

// fleet returns vehicles that cost less per crate as they grow. The two owned types can carry
// a little more than all the crates between them, so that the choice of vehicle matters.
func fleet(crates float64) []models.VehicleType {
	vehicle := func(id string, capacity, fixed, perKm float64) models.VehicleType {
		return models.VehicleType{
			ID: id, Capacity: []float64{capacity}, FixedCost: fixed, CostPerDistance: &perKm,
			Shift: &models.Window{Start: 5 * hour, End: 17 * hour},
		}
	}
	van := vehicle("hired-van", 120, 90, 0.45)
	rigid := vehicle("rigid", 280, 140, 0.7)
	trailer := vehicle("trailer", 480, 200, 1)
	rigid.Count = new(1 + int(0.7*crates/rigid.Capacity[0]))
	trailer.Count = new(1 + int(0.5*crates/trailer.Capacity[0]))
	return []models.VehicleType{van, rigid, trailer}
}

// town is a cluster of stores, in km east and north of the depot.
type town struct{ east, north, spread float64 }

type region struct {
	reach float64
	towns []town
	// cumulative holds the running total of the towns' sizes.
	cumulative []float64
}

func newRegion(rng *rand.Rand, orders int) region {
	root := math.Sqrt(float64(max(orders, 0)))
	r := region{reach: min(maxReach, 30+2*root)}
	total := 0.0
	for rank := range 3 + int(root/2) {
		// A few large towns and many small ones.
		size := math.Pow(float64(rank+1), -0.7)
		total += size
		east, north := drawInDisc(rng, 0.9*r.reach)
		r.towns = append(r.towns, town{east, north, 1 + 5*math.Sqrt(size)})
		r.cumulative = append(r.cumulative, total)
	}
	return r
}

// drawPlace puts a store in a town or, one time in twenty, in the country.
func (r region) drawPlace(rng *rand.Rand) models.Place {
	i, _ := slices.BinarySearch(r.cumulative, rng.Float64()*r.cumulative[len(r.towns)-1])
	t := r.towns[i]
	east, north := t.east+t.spread*rng.NormFloat64(), t.north+t.spread*rng.NormFloat64()
	if rng.IntN(20) == 0 || math.Hypot(east, north) > r.reach {
		east, north = drawInDisc(rng, r.reach)
	}
	lat := depotLat + north/kmPerDegree
	lon := depotLon + east/(kmPerDegree*math.Cos(depotLat*math.Pi/180))
	return models.LatLon(math.Round(lat*1e5)/1e5, math.Round(lon*1e5)/1e5)
}

func drawInDisc(rng *rand.Rand, radius float64) (east, north float64) {
	distance := radius * math.Sqrt(rng.Float64())
	sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
	return distance * cos, distance * sin
}
