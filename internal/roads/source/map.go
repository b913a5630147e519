package source

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/legs"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/hierarchy"
	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// ProfileOf returns what a map needs to know of travel as a profile meets it.
func ProfileOf(t models.Travel) roadmap.Profile {
	return roadmap.Profile{Lorry: t.IsLorry(), Height: t.Height, Width: t.Width, Weight: t.Weight}
}

// fleet is the profiles that are one kind of vehicle on a map, and what the map found for it.
type fleet struct {
	vehicle  roadmap.Profile
	profiles []string
	roads    *legs.Roads
	// km is how far each site was moved, and offMap whether it lies outside the map.
	km     []float64
	offMap []bool
}

func withoutMatrix(p *models.Problem) []models.VehicleType {
	return slices.DeleteFunc(slices.Clone(p.VehicleTypes), func(t models.VehicleType) bool {
		travel := p.Travel.For(t.Profile)
		return travel.Distances != nil || travel.Durations != nil
	})
}

// fleetsOf groups the profiles of some vehicle types.
func fleetsOf(p *models.Problem, types []models.VehicleType) (fleets []*fleet) {
	for _, t := range types {
		travel := p.Travel.For(t.Profile)
		at := slices.IndexFunc(fleets, func(f *fleet) bool { return f.vehicle == ProfileOf(travel) })
		if at < 0 {
			at, fleets = len(fleets), append(fleets, &fleet{vehicle: ProfileOf(travel)})
		}
		if !slices.Contains(fleets[at].profiles, t.Profile) {
			fleets[at].profiles = append(fleets[at].profiles, t.Profile)
		}
	}
	return fleets
}

// fillFromMap leaves p as it was after an error.
func fillFromMap(ctx context.Context, p *models.Problem, m *roadmap.Map) (warnings []string, err error) {
	fleets, all := fleetsOf(p, withoutMatrix(p)), stops.Of(p)
	if len(fleets) == 0 {
		return []string{"the problem has its own travel matrix, so its distances and times are not the map's"}, nil
	}
	if len(fleets) > models.MaxRoadVehicles {
		return nil, fmt.Errorf("%w: the profiles make %d kinds of vehicle, and the limit is %d; give like vehicles the same height, width and weight",
			roadmap.ErrUnusable, len(fleets), models.MaxRoadVehicles)
	}
	if i := slices.IndexFunc(all, stops.Stop.IsOffTheGlobe); i >= 0 {
		return nil, fmt.Errorf("%w: %s has no lat and lon", roadmap.ErrUnusable, all[i])
	}
	roads, positions := map[string]*models.Roads{}, distinctPositions(all)
	for _, f := range fleets {
		if err := f.survey(ctx, m, positions); err != nil {
			return nil, err
		}
		for _, profile := range f.profiles {
			roads[profile] = (*models.Roads)(f.roads)
		}
	}
	notes := movedStops(all, fleets)
	p.Roads, p.Notes = roads, slices.Concat(p.Notes, notes)
	return slices.Concat(notes, unusedSpeeds(p), m.Warnings()), nil
}

func distinctPositions(all []stops.Stop) (positions []legs.Position) {
	seen := make(map[legs.Position]bool, len(all))
	for _, s := range all {
		if at := (legs.Position{s.Point.X, s.Point.Y}); !seen[at] {
			seen[at], positions = true, append(positions, at)
		}
	}
	return positions
}

func (f *fleet) survey(ctx context.Context, m *roadmap.Map, positions []legs.Position) error {
	router, err := m.Router(ctx, f.vehicle)
	if err != nil {
		return err
	}
	sites := make([]legs.Site, len(positions))
	for i, at := range positions {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		place := router.Snap(at[1], at[0])
		sites[i] = legs.Site{Exits: router.Exits(place), Entries: router.Entries(place)}
		for _, spot := range place.Spots() {
			sites[i].Lanes = append(sites[i].Lanes, hierarchy.Seed{Vertex: spot.Arc, Cost: spot.Offset})
		}
		f.km, f.offMap = append(f.km, place.Moved/1000), append(f.offMap, place.OffMap)
	}
	f.roads = legs.NewRoads(legs.Extract(router.Hierarchy(), sites), m.Checksum(), positions)
	return nil
}

// movedStops names the stops that are off the map, those that every vehicle stops far from, and then those that only some do.
func movedStops(all []stops.Stop, fleets []*fleet) (notes []string) {
	var outside []int
	sites, least := make([]int, len(all)), make([]float64, len(all))
	for i, s := range all {
		site, _ := fleets[0].roads.Site(s.Point.X, s.Point.Y)
		sites[i], least[i] = site, fleets[0].km[site]
		for _, f := range fleets[1:] {
			least[i] = min(least[i], f.km[site])
		}
		if !slices.ContainsFunc(fleets, func(f *fleet) bool { return !f.offMap[site] }) {
			outside = append(outside, i)
		}
	}
	if outside != nil {
		notes = append(notes, "off the map, and so planned as if at its nearest road: "+stops.Names(all, outside))
	}
	notes = append(notes, stops.Moved(all, func(i int) float64 { return least[i] }, "the map")...)
	for _, f := range fleets {
		var barred []int
		for i, site := range sites {
			if f.km[site] > stops.FarKm && least[i] <= stops.FarKm {
				barred = append(barred, i)
			}
		}
		if barred != nil {
			notes = append(notes, fmt.Sprintf("more than %.1f km from any road that %s may use, whose travel is measured from that road: %s",
				stops.FarKm, f.name(), stops.Names(all, barred)))
		}
	}
	return notes
}

func (f *fleet) name() string {
	if f.profiles[0] == "" {
		return "a vehicle with no profile"
	}
	return fmt.Sprintf("profile %.60q", f.profiles[0])
}

// unusedSpeeds warns of the profiles that set what only straight lines need.
func unusedSpeeds(p *models.Problem) (warnings []string) {
	for _, name := range slices.Sorted(maps.Keys(p.Roads)) {
		if own := p.Travel.Profiles[name]; own.Speed != 0 || own.Detour != 0 {
			warnings = append(warnings, fmt.Sprintf("profile %.60q takes the map's distances and times, so its speed and detour do not apply; "+
				"give its vehicle types a speed_factor to slow them", name))
		}
	}
	return warnings
}
