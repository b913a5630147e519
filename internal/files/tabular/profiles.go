package tabular

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/kervan-vrp/kervan/internal/files/clock"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// maxTrafficRows leaves room for many profiles.
const maxTrafficRows = 10_000

// profileKeys are those of travel that one cell holds, in the profiles sheet or among the settings.
var profileKeys = []string{"speed", "detour", "drives_as", "height", "width", "weight"}

// profileRole is the role of one profile's matrix.
func profileRole(matrix, profile string) string { return strings.TrimSuffix(matrix+" "+profile, " ") }

// settleProfiles finds the profiles: in their own sheet, in the traffic sheet, and in the names of
// matrices such as "durations_truck". With none, a profile column may be the user's own.
func (r *problemReader) settleProfiles(vehicles *table) {
	var names []string
	add := func(more ...string) {
		for _, name := range more {
			if !slices.ContainsFunc(names, func(other string) bool { return looseID(other) == looseID(name) }) {
				names = append(names, name)
			}
		}
	}
	for _, role := range []string{"profiles", "traffic"} {
		if t := r.tableOf(role); t != nil {
			add(t.textsOf("profile", models.MaxVehicleTypes)...)
		}
	}
	defined := len(names)
	add(vehicles.textsOf("profile", models.MaxVehicleTypes)...)
	for i, name := range names {
		if r.findProfileSheets(name) || i < defined {
			r.changeProfile(name, func(*models.Profile) {})
		}
	}
	// With nothing declared, the column is Kervan's only if all that it names needs no declaring.
	isOwn := len(r.p.Travel.Profiles) == 0 && (names == nil || slices.ContainsFunc(names, func(name string) bool {
		return looseID(name) != models.Car && looseID(name) != models.Lorry
	}))
	names = slices.Sorted(maps.Keys(r.p.Travel.Profiles))
	add(models.Car, models.Lorry)
	r.profiles = newIDIndex(names)
	if isOwn {
		vehicles.release("profile")
	} else {
		vehicles.confirm("profile")
	}
}

func (r *problemReader) changeProfile(name string, change func(*models.Profile)) {
	if r.p.Travel.Profiles == nil {
		r.p.Travel.Profiles = map[string]models.Profile{}
	}
	profile := r.p.Travel.Profiles[name]
	change(&profile)
	r.p.Travel.Profiles[name] = profile
}

func (r *problemReader) readProfiles() {
	t := r.tableOf("profiles")
	if t == nil {
		return
	}
	r.readList(t, models.MaxVehicleTypes, func(row *record) {
		name := r.profiles.respell(row.text("profile"))
		if _, repeated := r.travelPlaces["profiles."+name+".speed"]; repeated || name == "" {
			row.fail(row.column("profile"), "each row needs a name of its own")
			return
		}
		r.changeProfile(name, func(p *models.Profile) {
			for _, key := range profileKeys {
				r.travelPlaces["profiles."+name+"."+key] = t.columnPlace(row.Number, t.column(key))
				row.readProfileKey(p, key, key)
			}
			p.Meta = row.meta()
		})
	})
}

// readProfileKey sets one of profileKeys from the row's cell in a column.
func (r *record) readProfileKey(p *models.Profile, key, column string) {
	if key == "drives_as" {
		p.DrivesAs = strings.Clone(strings.ToLower(r.text(column)))
		return
	}
	numbers := map[string]*float64{"speed": &p.Speed, "detour": &p.Detour, "height": &p.Height, "width": &p.Width, "weight": &p.Weight}
	*numbers[key] = orZero(r.optional(column))
	r.refuseZero(column)
}

// readTraffic gives a profile the rows that name it, in place of those that name none.
func (r *problemReader) readTraffic() {
	t := r.tableOf("traffic")
	if t == nil {
		return
	}
	r.readList(t, maxTrafficRows, func(row *record) {
		periods, name := row.traffic(), r.profiles.respell(row.text("profile"))
		add := func(list *[]models.Traffic, key string) {
			for _, period := range periods {
				r.travelPlaces[indexed(key, len(*list))], *list = t.place(row.Number), append(*list, period)
			}
			r.travelPlaces[key] = t.place(0)
		}
		if name == "" {
			add(&r.p.Travel.Traffic, "traffic")
			return
		}
		r.changeProfile(name, func(p *models.Profile) {
			if add(&p.Traffic, "profiles."+name+".traffic"); p.Traffic == nil {
				p.Traffic = []models.Traffic{}
			}
		})
	})
}

// traffic returns a row's periods. A factor of 1 needs none, and says that a profile has no traffic.
func (r *record) traffic() (periods []models.Traffic) {
	spans, factor := r.ranges(r.column("period")), r.optional("factor")
	if span, given := r.between(r.column("from"), r.column("to")); given {
		spans = append(spans, span)
	}
	if factor == nil || len(spans) == 0 && *factor != 1 {
		r.fail(r.column("factor"), "a period of traffic needs from, to and a factor")
		return nil
	}
	for _, span := range spans {
		if w := clock.Span(span.start, span.end); !math.IsInf(w.End, 1) {
			periods = append(periods, models.Traffic{From: w.Start, To: w.End, Factor: *factor})
		} else if !r.isFilled("to") {
			r.fail(r.column("to"), "a period of traffic needs an end")
		}
	}
	return periods
}
