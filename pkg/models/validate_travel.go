package models

import "math"

func (v *validator) travel() {
	t := &v.p.Travel
	v.rate("travel.speed", t.Speed)
	v.rate("travel.detour", t.Detour)
	v.meta("travel.meta", t.Meta)
	switch v.p.Rounding {
	case "", RoundNone, RoundNearest, RoundTrunc1:
	default:
		v.fail("rounding", "%.60q is not none, round or trunc1", v.p.Rounding)
	}
	v.metric(t.Metric)
	v.matrix("travel.distances", t.Distances)
	v.matrix("travel.durations", t.Durations)
	if t.Distances != nil && t.Durations != nil && t.Distances.Size != t.Durations.Size {
		v.fail("travel.durations", "the matrix has %d rows, but that of distances has %d", t.Durations.Size, t.Distances.Size)
	}
}

// rate checks a number that distances are multiplied or divided by.
func (v *validator) rate(key string, x float64) {
	if v.amount(key, x); x > 0 && x < Tolerance {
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
	switch places := len(v.p.Depots) + len(v.p.Orders); {
	case m == nil:
		return
	case m.Size > MaxMatrixSize:
		v.fail(key, "the matrix has %d rows, and the limit is %d", m.Size, MaxMatrixSize)
		return
	case m.Size < 0 || len(m.Cells) != m.Size*m.Size:
		v.fail(key, "the matrix is not square: it has %d rows and %d cells", m.Size, len(m.Cells))
		return
	case m.Size != places && !v.namesRows:
		v.fail(key, "the matrix has %d rows, but needs %d: one for each depot (%d), then one for each order (%d)",
			m.Size, places, len(v.p.Depots), len(v.p.Orders))
	}
	for i, cell := range m.Cells {
		if !(cell >= 0 && cell <= maxNumber) && cell != inf {
			v.fail(key, "the matrix holds %v in row %d, column %d (from 0); a cell is 0 to %v, or null for no road",
				cell, i/m.Size, i%m.Size, maxNumber)
			return
		}
	}
}

// namesRows tells whether any depot or order has a Location.
func (p *Problem) namesRows() bool {
	for i := range p.Depots {
		if p.Depots[i].Location != nil {
			return true
		}
	}
	for i := range p.Orders {
		if p.Orders[i].Location != nil {
			return true
		}
	}
	return false
}

func (v *validator) place(place Place, row int) {
	if place.Point != nil {
		v.point(place.Point)
	}
	switch m := v.p.Travel.matrix(); {
	case m == nil && place.Location != nil:
		v.fail("location", "it names a matrix row, but travel has no distances or durations")
	case m == nil && place.Point == nil:
		v.fail("", "it has no place: give lat and lon, x and y, or a travel matrix")
	case m == nil:
	case place.Location != nil && (*place.Location < 0 || *place.Location >= m.Size):
		v.fail("location", "the matrix has no row %d: its %d rows count from 0", *place.Location, m.Size)
	case place.Location == nil && row >= m.Size && v.namesRows:
		v.fail("location", "a location is required, as the matrix has only %d rows", m.Size)
	}
}

func (v *validator) point(point *Point) {
	if v.firstPoint == nil {
		v.firstPoint = point
	}
	if point.Geographic != v.firstPoint.Geographic {
		v.fail("", "it has %s, but earlier places have %s", point.kind(), v.firstPoint.kind())
	}
	if !point.Geographic {
		v.finite("x", point.X)
		v.finite("y", point.Y)
		return
	}
	if !(math.Abs(point.Y) <= 90) {
		v.fail("lat", "%v is not a latitude, which runs from -90 to 90; are lat and lon swapped?", point.Y)
	}
	if !(math.Abs(point.X) <= 180) {
		v.fail("lon", "%v is not a longitude, which runs from -180 to 180", point.X)
	}
}

func (p *Point) kind() string {
	if p.Geographic {
		return "lat and lon"
	}
	return "x and y"
}
