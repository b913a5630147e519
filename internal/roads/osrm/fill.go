package osrm

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/kervan-vrp/kervan/internal/roads/geo"
	"github.com/kervan-vrp/kervan/internal/roads/stops"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Applies tells whether Fill would ask a server: p has latitudes and longitudes, and a vehicle type with no matrix.
func Applies(p *models.Problem) bool {
	return len(lackingRoads(p)) > 0 && !slices.ContainsFunc(stops.Of(p), stops.Stop.IsOffTheGlobe)
}

// Serves is Applies, for a service. One that has servers only for single profiles estimates the problems that they cannot serve whole.
func (o Options) Serves(p *models.Problem) bool {
	if o.URL != "" {
		return Applies(p)
	}
	if _, err := o.addresses(lackingRoads(p)); err != nil || !Applies(p) {
		return false
	}
	_, err := distinctPoints(stops.Of(p))
	return err == nil
}

// lackingRoads returns the profiles of the vehicle types that have no matrix, sorted, so that "" is first.
func lackingRoads(p *models.Problem) (profiles []string) {
	for _, t := range p.VehicleTypes {
		if travel := p.Travel.For(t.Profile); travel.Distances == nil && travel.Durations == nil {
			profiles = append(profiles, t.Profile)
		}
	}
	slices.Sort(profiles)
	return slices.Compact(profiles)
}

// Fill gives p matrices of road kilometres and minutes, in which stops at one position share a row, and Notes
// on the stops that were moved far, which the warnings repeat. A problem or a profile that has a matrix keeps it, and its rows.
// After an error p is as it was.
func Fill(ctx context.Context, p *models.Problem, opts Options) (warnings []string, err error) {
	if !opts.HasServer() {
		return nil, CheckURL("")
	} else if err := opts.Check(); err != nil {
		return nil, err
	}
	profiles := lackingRoads(p)
	if len(profiles) == 0 {
		return []string{"the problem has its own travel matrix, so OSRM was not asked for one"}, nil
	}
	addresses, err := opts.addresses(profiles)
	if err != nil {
		return nil, err
	}
	all := stops.Of(p)
	found, err := survey(ctx, all, addresses, opts)
	if err != nil {
		return nil, err
	}
	moved := found.moved(all)
	p.Notes = slices.Concat(p.Notes, moved)
	found.place(all, givenRows(&p.Travel))
	warnings = slices.Concat(moved, found.warnings, settleProfiles(&p.Travel))
	p.Travel.Speed, p.Travel.Detour, p.Travel.Metric = 0, 0, ""
	p.Travel.Distances, p.Travel.Durations = found.tables[addresses[0]].matrices()
	for _, name := range profiles {
		if address := opts.Address(name); address != addresses[0] {
			own := p.Travel.Profiles[name]
			own.Distances, own.Durations = found.tables[address].matrices()
			setProfile(&p.Travel, name, own)
		}
	}
	return warnings, nil
}

func setProfile(t *models.Travel, name string, profile models.Profile) {
	if t.Profiles == nil {
		t.Profiles = map[string]models.Profile{}
	}
	t.Profiles[name] = profile
}

// addresses returns the different servers of the profiles, in their order.
func (o Options) addresses(profiles []string) (list []string, err error) {
	for _, profile := range profiles {
		address := o.Address(profile)
		if address == "" {
			return nil, fmt.Errorf("%w: the profile %.40q has no matrix and no server; name one with --osrm-profile, or one for all with --osrm",
				ErrUnusable, cmp.Or(profile, defaultProfile))
		}
		if !slices.Contains(list, address) {
			list = append(list, address)
		}
	}
	return list, nil
}

// place gives the stops their rows or, beside a given matrix of that size, gives the tables the stops' rows.
func (r *roads) place(all []stops.Stop, size int) {
	if size == 0 {
		for i, s := range all {
			s.Location = &r.rows[i]
		}
		return
	}
	// A row that no stop has is never read.
	order := make([]int, size)
	for i, s := range slices.Backward(all) {
		order[*cmp.Or(s.Location, &i)] = r.rows[i]
	}
	for address, t := range r.tables {
		r.tables[address] = t.arranged(order)
	}
}

// givenRows returns the size of the matrices that some profile has, or 0.
func givenRows(t *models.Travel) int {
	for name := range t.Profiles {
		own := t.For(name)
		if m := cmp.Or(own.Distances, own.Durations, own.Costs); m != nil {
			return m.Size
		}
	}
	if t.Costs != nil {
		return t.Costs.Size
	}
	return 0
}

// settleProfiles readies them for roads in Travel. One with a single matrix gets the other that its speed
// gives, which it would else inherit. One with none loses what only straight lines need.
func settleProfiles(t *models.Travel) (warnings []string) {
	t.Profiles = maps.Clone(t.Profiles)
	for _, name := range slices.Sorted(maps.Keys(t.Profiles)) {
		profile := t.Profiles[name]
		ruler := geo.Ruler{Speed: t.For(name).Speed}.WithDefaults(true, true)
		switch {
		case profile.Distances == nil && profile.Durations == nil:
			if profile.Speed != 0 || profile.Detour != 0 {
				warnings = append(warnings, fmt.Sprintf("profile %q takes OSRM's distances and times, so its speed and detour do not apply; "+
					"give its vehicle types a speed_factor to slow them", name))
			}
			profile.Speed, profile.Detour = 0, 0
		case profile.Durations == nil:
			profile.Durations = mapped(profile.Distances, ruler.Minutes)
		case profile.Distances == nil:
			profile.Distances = mapped(profile.Durations, func(minutes float64) float64 { return minutes * (ruler.Speed / 60) })
		}
		t.Profiles[name] = profile
	}
	return warnings
}

func mapped(m *models.Matrix, convert func(float64) float64) *models.Matrix {
	cells := make([]float64, len(m.Cells))
	for i, cell := range m.Cells {
		cells[i] = convert(cell)
	}
	return &models.Matrix{Size: m.Size, Cells: cells}
}
