package network

import "math"

const (
	radiansPerUnit = math.Pi / 180 / 1e7
	// The WGS 84 ellipsoid.
	equatorRadius       = 6378137.0
	eccentricitySquared = 6.69437999014e-3
)

// At returns the point nearest to a latitude and longitude.
func At(lat, lon float64) Point {
	units := func(degrees, limit float64) int32 {
		if math.IsNaN(degrees) {
			return 0
		}
		return int32(math.Round(1e7 * min(max(degrees, -limit), limit)))
	}
	return Point{Lat: units(lat, 90), Lon: units(lon, 180)}
}

// Degrees returns a point's latitude and longitude.
func Degrees(p Point) (lat, lon float64) { return float64(p.Lat) / 1e7, float64(p.Lon) / 1e7 }

// plane is a flat map that is true near one latitude.
type plane struct {
	// north and east are the metres in a unit of latitude and of longitude.
	north, east float64
}

// planeAt returns the plane that touches the ellipsoid at a point.
func planeAt(p Point) plane {
	cos := math.Cos(float64(p.Lat) * radiansPerUnit)
	w := 1 / (1 - eccentricitySquared*(1-cos*cos))
	normal := equatorRadius * radiansPerUnit * math.Sqrt(w)
	return plane{north: normal * w * (1 - eccentricitySquared), east: normal * cos}
}

// offset returns the metres east and north from a to b.
func (p plane) offset(a, b Point) (x, y float64) {
	return (float64(b.Lon) - float64(a.Lon)) * p.east, (float64(b.Lat) - float64(a.Lat)) * p.north
}

// project finds the point of the line from a to b that is nearest to q: its share of the way, and its squared distance from q.
func (p plane) project(q, a, b Point) (share, square float64) {
	x, y := p.offset(a, q)
	dx, dy := p.offset(a, b)
	if a != b {
		share = min(max((x*dx+y*dy)/max(dx*dx+dy*dy, 1e-12), 0), 1)
	}
	x, y = x-share*dx, y-share*dy
	return share, x*x + y*y
}

// Metres returns the distance between two points: on the ellipsoid if they are near, and else on a sphere.
func Metres(a, b Point) float64 {
	const near, meanRadius = 100e3, 6371008.8
	x, y := planeAt(Point{Lat: a.Lat/2 + b.Lat/2}).offset(a, b)
	if flat := math.Sqrt(x*x + y*y); flat < near {
		return flat
	}
	haversine := func(from, to int32) float64 { return (1 - math.Cos((float64(to)-float64(from))*radiansPerUnit)) / 2 }
	h := haversine(a.Lat, b.Lat) + math.Cos(float64(a.Lat)*radiansPerUnit)*math.Cos(float64(b.Lat)*radiansPerUnit)*haversine(a.Lon, b.Lon)
	return 2 * meanRadius * math.Asin(math.Sqrt(min(h, 1)))
}

func between(a, b Point, share float64) Point {
	mix := func(from, to int32) int32 {
		return int32(math.Round(float64(from) + share*(float64(to)-float64(from))))
	}
	return Point{Lat: mix(a.Lat, b.Lat), Lon: mix(a.Lon, b.Lon)}
}

// zOrder interleaves the bits of a point's coordinates.
func zOrder(p Point) uint64 {
	spread := func(coordinate int32) uint64 {
		x := uint64(uint32(coordinate) ^ 1<<31)
		x = (x | x<<16) & 0x0000ffff0000ffff
		x = (x | x<<8) & 0x00ff00ff00ff00ff
		x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
		x = (x | x<<2) & 0x3333333333333333
		return (x | x<<1) & 0x5555555555555555
	}
	return spread(p.Lat)<<1 | spread(p.Lon)
}

// Box is the points from its south-west corner to its north-east one.
type Box struct{ Min, Max Point }

var emptyBox = Box{Point{Lat: math.MaxInt32, Lon: math.MaxInt32}, Point{Lat: math.MinInt32, Lon: math.MinInt32}}

func (b Box) union(c Box) Box {
	return Box{
		Point{Lat: min(b.Min.Lat, c.Min.Lat), Lon: min(b.Min.Lon, c.Min.Lon)},
		Point{Lat: max(b.Max.Lat, c.Max.Lat), Lon: max(b.Max.Lon, c.Max.Lon)},
	}
}

// BoxOf returns the smallest box around some points.
func BoxOf(points []Point) Box {
	box := emptyBox
	for _, p := range points {
		box = box.union(Box{p, p})
	}
	return box
}

// Meets tells whether two boxes share a point.
func (b Box) Meets(c Box) bool {
	return b.Min.Lat <= c.Max.Lat && c.Min.Lat <= b.Max.Lat && b.Min.Lon <= c.Max.Lon && c.Min.Lon <= b.Max.Lon
}

// Nearest returns the point of the box that is nearest to p.
func (b Box) Nearest(p Point) Point {
	return Point{Lat: min(max(p.Lat, b.Min.Lat), b.Max.Lat), Lon: min(max(p.Lon, b.Min.Lon), b.Max.Lon)}
}
