package generate

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/pkg/models"
)

const (
	// A hired van that drives this long each way, and on a transfer between, keeps any window and its shift.
	maxDriveMinutes, maxTransferMinutes = 2 * hour, hour
	depotCandidates                     = 32
	// maxDraws bounds the search for one store on a map of which little is within reach.
	maxDraws = 10_000
)

// OnMap is Retail's day, or RetailWithReturns', with the depot and the stores on a map's streets.
// Every order can be served on that router's roads.
func OnMap(router *roadmap.Router, orders int, seed uint64, returns bool) *models.Problem {
	rng := rand.New(rand.NewPCG(seed, uint64(orders)))
	area := &streets{router: router}
	area.placeDepot(rng)
	p := retail(orders, seed, rng, area.depot.Place, area.drawPlace)
	p.Meta = json.RawMessage(fmt.Sprintf(`{"attribution":"Places are on roads %s"}`, roadmap.Credit))
	if returns {
		addReturns(p, seed, area.nearby)
	}
	return p
}

// site is a place as a problem has it, and as the router will take it.
type site struct {
	models.Place
	road *roadmap.Place
}

type streets struct {
	router *roadmap.Router
	depot  site
}

func (s *streets) draw(rng *rand.Rand) models.Place {
	at := s.router.RandomPoint(rng)
	return models.LatLon(math.Round(at.Lat*1e6)/1e6, math.Round(at.Lon*1e6)/1e6)
}

func (s *streets) snap(place models.Place) site {
	return site{place, s.router.Snap(place.Point.Y, place.Point.X)}
}

// minutes is too great for any limit where there is no road.
func (s *streets) minutes(from, to site) float64 { return s.router.Leg(from.road, to.road).Minutes() }

// placeDepot picks, of a few places, the one that is quickest to all the others.
func (s *streets) placeDepot(rng *rand.Rand) {
	candidates := make([]site, depotCandidates)
	for i := range candidates {
		candidates[i] = s.snap(s.draw(rng))
	}
	s.depot = candidates[0]
	least := math.Inf(1)
	for _, from := range candidates {
		total := 0.0
		for _, to := range candidates {
			total += min(s.minutes(from, to), maxDriveMinutes)
		}
		if total < least {
			s.depot, least = from, total
		}
	}
}

// drawPlace spreads stores evenly along the streets within reach, which gathers them in towns.
func (s *streets) drawPlace(rng *rand.Rand) models.Place {
	for range maxDraws {
		place := s.draw(rng)
		if flatKm(*s.depot.Point, *place.Point, s.depot.Point.Y) > maxReach {
			continue
		}
		if store := s.snap(place); max(s.minutes(s.depot, store), s.minutes(store, s.depot)) <= maxDriveMinutes {
			return place
		}
	}
	return s.depot.Place
}

// nearby returns the nearest of a few stores, or the depot if that store is too far by road.
func (s *streets) nearby(rng *rand.Rand, from models.Place, stores []models.Order) models.Place {
	to := models.Place{Point: new(nearestOfAFew(rng, *from.Point, stores, *s.depot.Point))}
	if s.minutes(s.snap(from), s.snap(to)) > maxTransferMinutes {
		return s.depot.Place
	}
	return to
}
