package roadmap

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// street is a segment, with the length of all streets up to its end.
type street struct {
	segment uint32
	end     uint64
}

// RandomPoint returns a point on the largest network's streets, evenly by length.
// Motorways, slip roads, service roads and tunnels count only on a map that has nothing else.
func (r *Router) RandomPoint(random *rand.Rand) Point {
	r.streetsOnce.Do(func() {
		if r.listStreets(false); r.streets == nil {
			r.listStreets(true)
		}
	})
	at := random.Uint64N(r.streets[len(r.streets)-1].end)
	i, _ := slices.BinarySearchFunc(r.streets, at+1, func(s street, end uint64) int { return cmp.Compare(s.end, end) })
	return pointOf(r.net.PointAlong(r.streets[i].segment, random.Float64()))
}

func (r *Router) listStreets(anyRoad bool) {
	var total uint64
	for i, s := range r.net.Segments {
		if s.Island == 0 && (s.Street() || anyRoad && s.Snappable()) {
			total += uint64(s.Length)
			r.streets = append(r.streets, street{uint32(i), total})
		}
	}
}
