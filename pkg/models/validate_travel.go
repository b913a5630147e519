package models

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

func (v *validator) travel() {
	t := &v.p.Travel
	for place := range v.p.places() {
		v.namesRows = v.namesRows || place.Location != nil
	}
	switch v.p.Rounding {
	case "", RoundNone, RoundNearest, RoundTrunc1:
	default:
		v.fail("rounding", "%.60q is not none, round or trunc1", v.p.Rounding)
	}
	v.metric(t.Metric)
	v.within("travel", func() {
		v.profile(Profile{t.Speed, t.Detour, t.Distances, t.Durations, t.Costs, t.Traffic, t.Meta, t.RoadVehicle})
	})
	for _, name := range slices.Sorted(maps.Keys(t.Profiles)) {
		if name == "" {
			v.fail("travel.profiles", "a profile has no name")
		}
		v.within("travel.profiles."+name, func() { v.profile(t.Profiles[name]) })
	}
	v.travelInUse()
}

func (v *validator) profile(p Profile) {
	v.rate("speed", p.Speed)
	v.rate("detour", p.Detour)
	v.meta("meta", p.Meta)
	v.matrix("distances", p.Distances)
	v.matrix("durations", p.Durations)
	v.matrix("costs", p.Costs)
	v.traffic(p.Traffic)
	v.roadVehicle(p.RoadVehicle)
}

// travelInUse looks at travel as the vehicle types meet it. What none of them uses need not be whole.
func (v *validator) travelInUse() {
	seen := map[string]bool{}
	for i := range v.p.VehicleTypes {
		t := &v.p.VehicleTypes[i]
		profile, travel := v.p.Travel.Profiles[t.Profile], v.p.Travel.For(t.Profile)
		if travel.matrix() != nil || !v.p.Travel.hasProfile(t.Profile) {
			continue
		}
		v.byCoordinates = cmp.Or(v.byCoordinates, t)
		key := "travel.costs"
		if profile.Costs != nil {
			key = "travel.profiles." + t.Profile + ".costs"
		}
		if travel.Costs != nil && !seen[key] {
			seen[key] = true
			v.fail(key, "it goes by the rows of distances or durations, and vehicle type %.60q travels with neither", t.ID)
		}
	}
}

func (v *validator) traffic(periods []Traffic) {
	v.count("traffic", len(periods), 0, MaxTraffic)
	for i, period := range periods[:min(len(periods), MaxTraffic)] {
		v.within(fmt.Sprintf("traffic[%d]", i), func() {
			v.amount("from", period.From)
			v.finite("to", period.To)
			if period.To < period.From {
				v.fail("to", "it ends at %v, before it starts at %v", period.To, period.From)
			}
			v.positive("factor", period.Factor)
			overlaps := func(other Traffic) bool { return max(period.From, other.From) < min(period.To, other.To) }
			if k := slices.IndexFunc(periods[:i], overlaps); k >= 0 {
				v.fail("", "it overlaps the period from %s to %s", moment(periods[k].From), moment(periods[k].To))
			}
		})
	}
}

// rate checks a number that distances or times are multiplied or divided by. 0 stands for its default.
func (v *validator) rate(key string, x float64) {
	if x != 0 {
		v.positive(key, x)
	}
}

func (v *validator) positive(key string, x float64) {
	v.amount(key, x)
	if x >= 0 && x < Tolerance {
		v.fail(key, "%v is too small: the least is %v", x, Tolerance)
	}
}

func (v *validator) metric(m Metric) {
	point := v.p.Depots[0].Point
	switch m {
	case "":
	case Euclidean, GreatCircle, TSPLIBCeil, TSPLIBAtt, TSPLIBGeo:
		if point != nil && point.Geographic != (m == GreatCircle) {
			v.fail("travel.metric", "%s does not apply to %s", m, point.kind())
		}
	default:
		v.fail("travel.metric", "%.60q is not euclidean, great_circle, tsplib_ceil, tsplib_att or tsplib_geo", m)
	}
}

func (v *validator) matrix(key string, m *Matrix) {
	if m == nil {
		return
	}
	if v.rows == nil {
		v.rows, v.rowsKey = m, v.part[1:]+"."+key
	}
	switch places := len(v.p.Depots) + v.p.Visits(); {
	case m.Size > MaxMatrixSize:
		v.fail(key, "the matrix has %d rows, and the limit is %d", m.Size, MaxMatrixSize)
		return
	case m.Size < 0 || len(m.Cells) != m.Size*m.Size:
		v.fail(key, "the matrix is not square: it has %d rows and %d cells", m.Size, len(m.Cells))
		return
	case m.Size != v.rows.Size && (v.namesRows || m.Size != places):
		v.fail(key, "the matrix has %d rows, but that of %s has %d", m.Size, v.rowsKey, v.rows.Size)
	case m.Size != places && !v.namesRows:
		shipments := ""
		if len(v.p.Shipments) > 0 {
			shipments = fmt.Sprintf(", then two for each shipment (%d)", len(v.p.Shipments))
		}
		v.fail(key, "the matrix has %d rows, but needs %d: one for each depot (%d), then one for each order (%d)%s",
			m.Size, places, len(v.p.Depots), len(v.p.Orders), shipments)
	}
	for i, cell := range m.Cells {
		if !(cell >= 0 && cell <= maxNumber) && cell != inf {
			v.fail(key, "the matrix holds %v in row %d, column %d (from 0); a cell is 0 to %v, or null for no road",
				cell, i/m.Size, i%m.Size, maxNumber)
			return
		}
	}
}
