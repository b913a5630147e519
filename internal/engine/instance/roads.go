package instance

import (
	"slices"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// mostTabulated is the number of places up to which a whole problem on a map gets a full table.
const mostTabulated = 1000

// OnDemand tells whether each leg is found on a map's roads when it is asked for. That is some hundred
// times slower than a table, so nothing may ask for all pairs: Points stand in where only nearness matters.
func (t *Travel) OnDemand() bool { return t.Roads != nil && t.Distances == nil }

// WithTables returns the instance, or a copy in which no leg is found on demand. Its memory is quadratic.
func (in *Instance) WithTables() *Instance {
	if !in.Travel.OnDemand() && !slices.ContainsFunc(in.Profiles, func(t Travel) bool { return t.OnDemand() }) {
		return in
	}
	tabulated := *in
	tabulated.Travel, tabulated.Profiles = in.Travel.withTable(), nil
	for _, t := range in.Profiles {
		tabulated.Profiles = append(tabulated.Profiles, t.withTable())
	}
	return &tabulated
}

func (t Travel) withTable() Travel {
	if !t.OnDemand() {
		return t
	}
	t = t.Compact()
	km, minutes := t.Roads.Table()
	t.Distances, t.Durations = &models.Matrix{Size: t.Roads.Sites(), Cells: km}, &models.Matrix{Size: t.Roads.Sites(), Cells: minutes}
	return t
}

// OnRoads tells whether any vehicle type travels on a map's roads.
func (in *Instance) OnRoads() bool {
	return in.Travel.Roads != nil || slices.ContainsFunc(in.Profiles, func(t Travel) bool { return t.Roads != nil })
}
