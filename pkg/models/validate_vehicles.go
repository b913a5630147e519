package models

import (
	"fmt"
	"strings"
)

func (v *validator) vehicleType(t *VehicleType, depots map[string]int) {
	if t.Count != nil && *t.Count < 0 {
		v.fail("count", "%d is negative", *t.Count)
	}
	v.load("capacity", t.Capacity)
	v.amount("fixed_cost", t.FixedCost)
	v.amount("cost_per_distance", valueOr(t.CostPerDistance, 0))
	v.amount("cost_per_hour", t.CostPerHour)
	v.amount("max_duration", valueOr(t.MaxDuration, 0))
	v.amount("max_distance", valueOr(t.MaxDistance, 0))
	v.depot("start", t.Start, depots)
	v.depot("end", t.End, depots)
	if t.Open && t.End != "" {
		v.fail("end", "an open route ends at its last stop, so it cannot also end at %q", t.End)
	}
	if t.Shift != nil {
		v.window("shift", *t.Shift)
	}
	v.skills(t.Skills, MaxSkills)
	v.meta("meta", t.Meta)
	v.reload(t.Reload, depots)
	v.hours(t)
	v.breaks(t.Breaks)
	v.rate("speed_factor", t.SpeedFactor)
	if !v.p.Travel.hasProfile(t.Profile) {
		v.fail("profile", "there is no profile %.60q in travel.profiles", t.Profile)
	}
}

func (v *validator) depot(key, id string, depots map[string]int) {
	if _, known := depots[id]; id != "" && !known {
		v.fail(key, "there is no depot %.60q", id)
	}
}

func (v *validator) reload(r *Reload, depots map[string]int) {
	if r == nil {
		return
	}
	v.count("reload.depots", len(r.Depots), 0, MaxDepots)
	for _, id := range r.Depots {
		if _, known := depots[id]; !known {
			v.fail("reload.depots", "there is no depot %.60q", id)
		}
	}
	v.amount("reload.duration", r.Duration)
	v.amount("reload.max_trips", float64(r.MaxTrips))
}

func (v *validator) hours(t *VehicleType) {
	v.amount("max_stops", float64(valueOr(t.MaxStops, 0)))
	v.amount("max_driving", valueOr(t.MaxDriving, 0))
	v.amount("cost_per_driving_hour", t.CostPerDrivingHour)
	v.amount("cost_per_service_hour", t.CostPerServiceHour)
	if t.Overtime != nil {
		v.amount("overtime.after", t.Overtime.After)
		v.amount("overtime.cost_per_hour", t.Overtime.CostPerHour)
	}
	if t.Rest == nil {
		return
	}
	v.finite("rest.after", t.Rest.After)
	if t.Rest.After < 1 {
		v.fail("rest.after", "%v is too short: the least is 1 minute", t.Rest.After)
	}
	v.positive("rest.duration", t.Rest.Duration)
}

func (v *validator) breaks(breaks []Break) {
	v.count("breaks", len(breaks), 0, MaxBreaks)
	if len(breaks) > MaxBreaks {
		return
	}
	seen := map[string]bool{}
	for i, b := range breaks {
		v.within(fmt.Sprintf("breaks[%d]", i), func() {
			switch {
			case strings.TrimSpace(b.ID) == "":
				v.fail("id", "an id is required")
			case b.ID == RestID:
				v.fail("id", "in a plan, %q names the breaks of the rest rule; give this break another id", RestID)
			case seen[b.ID]:
				v.fail("id", "the id %.60q is repeated; each break of a vehicle type needs its own", b.ID)
			}
			seen[b.ID] = true
			v.amount("duration", b.Duration)
			v.windows(b.Windows)
			if len(b.MaxLoad) > 0 {
				v.load("max_load", b.MaxLoad)
			}
		})
	}
}

// rests refuses a rest rule under which a plan would be mostly rests, and might not fit in memory.
func (v *validator) rests() {
	limit := float64(min(maxLegRests, maxTotalRests/max(1, v.p.Visits())))
	longest := map[string]float64{}
	for i := range v.p.VehicleTypes {
		t := &v.p.VehicleTypes[i]
		if t.Rest == nil {
			continue
		}
		roads := newNetwork(v.p, t.Profile)
		if _, known := longest[t.Profile]; !known {
			longest[t.Profile] = roads.longestDrive(v.p)
		}
		shift := t.shift()
		drive := min(longest[t.Profile]/t.speedFactor(), shift.End-shift.Start, valueOr(t.MaxDuration, inf), valueOr(t.MaxDriving, inf))
		drive = roads.inWorstTraffic(drive)
		if rests := drive / t.Rest.After; rests > limit {
			v.list, v.index, v.id = "vehicle_types", i, t.ID
			v.fail("rest.after", "a leg may take %.0f minutes and so need %.0f rests, and the limit is %.0f; is after in minutes, and each missing road null?",
				drive, rests, limit)
		}
	}
}
