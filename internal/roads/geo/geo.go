// Package geo measures travel between coordinates, for the solver and for the plan's check alike.
package geo

import (
	"cmp"
	"math"
	"slices"
)

// The names of metrics and roundings, as a problem gives them.
const (
	Euclidean, GreatCircle           = "euclidean", "great_circle"
	tsplibCeil, tsplibAtt, tsplibGeo = "tsplib_ceil", "tsplib_att", "tsplib_geo"
	unrounded, nearest, truncated    = "none", "round", "trunc1"
)

const (
	earthRadius  = 6371.0088
	tsplibRadius = 6378.388
	// TSPLIB's published optima depend on this short value.
	tsplibPi = 3.141592
)

// Ruler measures travel between coordinates. Its Detour must not be zero.
type Ruler struct {
	Metric, Rounding string
	Speed, Detour    float64
}

// point has the fields of a problem's points, whose package imports this one.
type point = struct {
	X, Y       float64
	Geographic bool
}

// NewRuler returns the ruler for a problem's travel, or a profile's. The first depot's point, which
// may be nil, tells the kind of coordinates.
func NewRuler[M, R ~string, P ~point](metric M, rounding R, speed, detour float64, depot *P, hasMatrix bool) Ruler {
	return Ruler{string(metric), string(rounding), speed, detour}.WithDefaults(depot != nil && point(*depot).Geographic, hasMatrix)
}

// WithDefaults fills in what a problem leaves out. Only straight lines on the globe stand in for roads.
func (r Ruler) WithDefaults(geographic, hasMatrix bool) Ruler {
	metric, speed, detour := Euclidean, 60.0, 1.0
	if geographic {
		metric = GreatCircle
	}
	if geographic && !hasMatrix {
		speed, detour = 50, 1.3
	}
	return Ruler{cmp.Or(r.Metric, metric), cmp.Or(r.Rounding, unrounded), cmp.Or(r.Speed, speed), cmp.Or(r.Detour, detour)}
}

// Known tells whether the metric and the rounding are among those above.
func (r Ruler) Known() bool {
	return slices.Contains([]string{Euclidean, GreatCircle, tsplibCeil, tsplibAtt, tsplibGeo}, r.Metric) &&
		slices.Contains([]string{unrounded, nearest, truncated}, r.Rounding)
}

// Embed places a point in a space where the straight line between two points grows with their distance.
func (r Ruler) Embed(x, y float64) [3]float64 {
	var lat, lon float64
	switch r.Metric {
	case GreatCircle:
		lat, lon = y*math.Pi/180, x*math.Pi/180
	case tsplibGeo:
		lat, lon = tsplibRadians(x), tsplibRadians(y)
	default:
		return [3]float64{x, y}
	}
	return [3]float64{math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)}
}

// tsplibRadians reads an angle written as degrees.minutes.
func tsplibRadians(angle float64) float64 {
	degrees, minutes := math.Modf(angle)
	return tsplibPi * (degrees + 5*minutes/3) / 180
}

// Distance returns the distance between two embedded points.
func (r Ruler) Distance(a, b [3]float64) float64 {
	dx, dy, dz := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	square := dx*dx + dy*dy + dz*dz
	if square == 0 {
		return 0
	}
	d := math.Sqrt(square)
	switch r.Metric {
	case Euclidean:
	case GreatCircle:
		d = 2 * earthRadius * arcsine(min(1, d/2))
	case tsplibCeil:
		d = math.Ceil(d)
	case tsplibAtt:
		d = math.Ceil(math.Sqrt(square / 10))
	case tsplibGeo:
		d = math.Floor(2*tsplibRadius*math.Asin(min(1, d/2)) + 1)
	}
	d *= r.Detour
	switch r.Rounding {
	case nearest:
		return math.Floor(d + 0.5)
	case truncated:
		return math.Floor(d*10+1e-9) / 10
	default:
		return d
	}
}

// arcsine is math.Asin for x from 0 to 1. On legs of up to about 600 km its series is as exact, and faster.
func arcsine(x float64) float64 {
	if x > 0.05 {
		return math.Asin(x)
	}
	s := x * x
	return x + x*s*(1.0/6+s*(3.0/40+s*(5.0/112+s*(35.0/1152+s*(63.0/2816)))))
}

// Minutes returns the time that a distance takes.
func (r Ruler) Minutes(distance float64) float64 { return distance * (60 / r.Speed) }
