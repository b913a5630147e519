package models

import "math"

// Rounding says how each computed distance is rounded.
type Rounding string

// The roundings that the benchmark literature uses.
const (
	RoundNone    Rounding = "none"
	RoundNearest Rounding = "round"
	RoundTrunc1  Rounding = "trunc1"
)

// Metric says how a distance follows from two points.
type Metric string

// Euclidean and GreatCircle (in km) are the defaults. The rest are TSPLIB's, and give whole numbers.
const (
	Euclidean   Metric = "euclidean"
	GreatCircle Metric = "great_circle"
	TSPLIBCeil  Metric = "tsplib_ceil"
	TSPLIBAtt   Metric = "tsplib_att"
	TSPLIBGeo   Metric = "tsplib_geo"
)

const (
	earthRadius  = 6371.0088
	tsplibRadius = 6378.388
	// TSPLIB's published optima depend on this short value.
	tsplibPi = 3.141592
)

// Ruler measures travel between coordinates, with every default filled in.
type Ruler struct {
	Metric        Metric
	Rounding      Rounding
	Speed, Detour float64
}

// Ruler returns the problem's way of measuring travel.
func (p *Problem) Ruler() Ruler {
	r := Ruler{Metric: Euclidean, Rounding: RoundNone, Speed: 60, Detour: 1}
	if len(p.Depots) > 0 && p.Depots[0].Point != nil && p.Depots[0].Point.Geographic {
		r.Metric = GreatCircle
		if p.Travel.Distances == nil && p.Travel.Durations == nil {
			r.Speed, r.Detour = 50, 1.3
		}
	}
	if p.Travel.Metric != "" {
		r.Metric = p.Travel.Metric
	}
	if p.Rounding != "" {
		r.Rounding = p.Rounding
	}
	if p.Travel.Speed > 0 {
		r.Speed = p.Travel.Speed
	}
	if p.Travel.Detour > 0 {
		r.Detour = p.Travel.Detour
	}
	return r
}

// Embed places a point in a space where the straight line between two points grows with their distance.
func (r Ruler) Embed(p Point) [3]float64 {
	var lat, lon float64
	switch r.Metric {
	case GreatCircle:
		lat, lon = p.Y*math.Pi/180, p.X*math.Pi/180
	case TSPLIBGeo:
		lat, lon = tsplibRadians(p.X), tsplibRadians(p.Y)
	default:
		return [3]float64{p.X, p.Y}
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
		d = 2 * earthRadius * math.Asin(min(1, d/2))
	case TSPLIBCeil:
		d = math.Ceil(d)
	case TSPLIBAtt:
		d = math.Ceil(math.Sqrt(square / 10))
	case TSPLIBGeo:
		d = math.Floor(2*tsplibRadius*math.Asin(min(1, d/2)) + 1)
	}
	d *= r.Detour
	switch r.Rounding {
	case RoundNearest:
		return math.Floor(d + 0.5)
	case RoundTrunc1:
		return math.Floor(d*10+1e-9) / 10
	default:
		return d
	}
}

// Minutes returns the time that a distance takes.
func (r Ruler) Minutes(distance float64) float64 { return distance * (60 / r.Speed) }
